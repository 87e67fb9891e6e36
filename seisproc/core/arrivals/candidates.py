"""Candidate picks: the few times at which a network says that each first arrival may be."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, groups
from seisproc.core.arrivals.network import Network, Outputs, infer
from seisproc.core.arrivals.network_input import CELLS, network_input
from seisproc.core.arrivals.records import Record

CANDIDATES = 3  # a trace: the right lobe, and the one on either side of it
LIKELY = 0.5  # probability from which a pick is used to predict others
PEAK_ODDS = 4.0  # log odds that a lobe as high as its envelope is upward
_NEAR = np.arange(-CELLS // 4, CELLS // 4 + 1)  # cells within a quarter period


class Candidates(NamedTuple):
    """(trace, candidate), or one for each trace. The probability is 0 on a dead trace."""

    time: Array
    probability: Array  # that the arrival is within a quarter period of it
    deviation: Array  # of the arrival's time, if so
    upward: Array  # the probability that its first lobe, or its centre, is positive
    snr: Array  # in amplitude
    period: Array
    two_sided: Array  # the probability

    @classmethod
    def none(cls, traces: int) -> "Candidates":
        return cls(*np.zeros((len(cls._fields), traces, CANDIDATES), np.float32))

    def best(self, odds: Array | None = None) -> "Candidates":
        """On each trace, the one with the highest `odds`, or else the likeliest."""
        chosen = (self.probability if odds is None else odds).argmax(axis=1)
        flat = chosen + CANDIDATES * np.arange(len(chosen))
        return Candidates(*(column.take(flat) for column in self))

    @property
    def signal_share(self) -> Array:
        """Of the power. The rest of the probability is borrowed from the traces beside it."""
        return np.asarray(self.snr**2 / (self.snr**2 + 1))

    @property
    def clear(self) -> Array:
        return np.asarray((self.probability > LIKELY) & (self.snr > 1))


def candidates(
    network: Network, record: Record, first: Array, period: float, cells: int, centre: bool
) -> Candidates:
    """In `cells` cells from each trace's time `first`: of the wavelet's onset, or its `centre`."""
    image, step = network_input(record, first, period, cells), period / CELLS
    found = _by_line(network, record, image)
    evidence, upward = found.onset, found.upward
    if centre:  # it lies on a peak, whose sign the trace itself shows
        upward = PEAK_ODDS * image[..., 0]
        evidence = found.centre + np.abs(upward) / 2
    odds = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    cell, share = _peaks(odds / odds.sum(axis=1, keepdims=True))
    probability = share.sum(axis=-1)
    share /= probability[..., None]

    def mean(output: Array) -> Array:
        return np.asarray(np.vecdot(share, output[np.arange(len(cell))[:, None, None], cell]))

    middle = np.vecdot(share, cell)
    return Candidates(
        time=first[:, None] + step * middle,
        probability=probability * record.live[:, None],
        deviation=step * np.sqrt(np.vecdot(share, (cell - middle[..., None]) ** 2)),
        upward=0.5 + np.tanh(mean(upward) / 2) / 2,
        snr=np.exp(mean(found.log_snr)),
        period=period * np.exp(mean(found.log_period)),
        two_sided=0.5 + np.tanh(mean(found.two_sided) / 2) / 2,
    )


def _peaks(probability: Array) -> tuple[Array, Array]:
    """The cells round the highest peaks, and their probabilities: (trace, candidate, cell)."""
    trace, cells, shares = np.arange(len(probability))[:, None], [], []
    for _ in range(CANDIDATES):
        top = probability.argmax(axis=1).clip(_NEAR[-1], probability.shape[1] - 1 - _NEAR[-1])
        cells.append(top[:, None] + _NEAR)
        shares.append(probability[trace, cells[-1]] + np.float32(1e-12))
        probability[trace, cells[-1]] = 0
    return np.stack(cells, axis=1), np.stack(shares, axis=1)


def _by_line(network: Network, record: Record, image: Array) -> Outputs:
    """One picture for each receiver line, with its louder end first so that direction is moot."""
    outputs = np.empty((*image.shape[:2], len(Outputs._fields)), np.float32)
    loudness = np.sqrt(np.abs(record.samples[:, :: record.samples.shape[1] // 64 + 1]).mean(axis=1))
    for line in groups(record.line):
        rows = line[np.argsort(record.place[line], kind="stable")]
        if loudness[rows] @ np.linspace(-1, 1, len(rows)) > 0:
            rows = rows[::-1]
        outputs[rows] = infer(network, image[rows])
    return Outputs(*np.moveaxis(outputs, -1, 0))
