"""For each trace, how likely each moment is to be its first arrival."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array, groups
from seisproc.core.arrivals.network import Network, Outputs, infer
from seisproc.core.arrivals.picture import CELLS, picture
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.filters import ramp

LIKELY = 0.5  # probability from which a pick is used to predict others
TAILS = 3  # degrees of freedom of a prior: few, so that a clear trace can overrule it
FAR = 1e4  # cells from a window, past which a prior is as good as flat in it
BESIDE = 4  # traces on either side
NOISY = (1.3, 1.6)  # a peak's width over the narrowest beside it, over which its clarity fades
NARROWEST = 0.5  # cells: the networks are trained to give no narrower peak
_NEAR = np.arange(-CELLS // 4, CELLS // 4 + 1)  # cells within a quarter period


class Peak(NamedTuple):
    """The part of a probability map that lies within a quarter period of some time."""

    time: Array  # its mean
    deviation: Array
    probability: Array


def clarity(width: Array, branch: Array) -> Array:
    """From 0 to 1, for the peaks of a record in order; their `width` is in cells.

    On a noisy trace the network only echoes the traces beside it, with a wider peak than theirs.
    """
    widths, branches = (
        sliding_window_view(np.pad(x, BESIDE, "edge"), 2 * BESIDE + 1) for x in (width, branch)
    )
    narrowest = widths.min(axis=1, where=branches == branch[:, None], initial=np.inf)
    ratio = width / np.maximum(narrowest, NARROWEST)
    return 1 - ramp((ratio - NOISY[0]) / (NOISY[1] - NOISY[0]))


@dataclass(frozen=True)
class ProbabilityMap:
    values: Array  # (trace, cell); each trace's sum is 1, or 0 if it is dead
    first: Array  # time of each trace's first cell
    step: float

    @property
    def live(self) -> Array:
        return np.asarray(self.values @ np.ones(self.values.shape[1], np.float32) > 0)

    def near(self, time: Array) -> Peak:
        middle = np.rint(np.nan_to_num((time - self.first) / self.step)).astype(np.int32)
        cell = middle[:, None] + _NEAR
        inside = (cell >= 0) & (cell < self.values.shape[1])
        share = np.take_along_axis(self.values, cell * inside, 1) * inside + np.float32(1e-12)
        total, moment, square = (share @ _NEAR[:, None].astype(np.float32) ** np.arange(3)).T
        mean = moment / total
        deviation = np.sqrt(np.maximum(square / total - mean**2, 0))
        return Peak(self.first + self.step * (middle + mean), self.step * deviation, total)

    def likeliest(self) -> Peak:
        return self.near(self.first + self.step * self.values.argmax(axis=1))

    def given(self, expected: Array, scatter: Array | float) -> "ProbabilityMap":
        """By Bayes' rule, with Student's distribution about the `expected` times as the prior."""
        middle = np.clip((expected - self.first) / self.step, -FAR, FAR).astype(np.float32)
        away = np.arange(self.values.shape[1], dtype=np.float32) - middle[:, None]
        away *= np.reshape(self.step / scatter, (-1, 1)).astype(np.float32)
        values = self.values / (TAILS + away * away) ** ((TAILS + 1) // 2)
        return replace(self, values=values / (values.sum(axis=1, keepdims=True) + 1e-37))


class View(NamedTuple):
    """What a network makes of a record. The last three are as in `Outputs`, for each trace."""

    map: ProbabilityMap
    log_period: Array
    two_sided: Array
    upward: Array


def view(
    network: Network, record: Record, first: Array, period: float, cells: int, centre: bool
) -> View:
    """Of `cells` cells from each trace's `first`: the wavelet's onset, or its `centre`."""
    image = picture(record, first, period, cells)
    found = _by_line(network, record, image)
    evidence = found.centre if centre else found.onset
    odds = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    odds *= record.live[:, None] / odds.sum(axis=1, keepdims=True)
    means = (np.vecdot(odds, output) for output in found[2:])
    return View(ProbabilityMap(odds, first, period / CELLS), *means)


def _by_line(network: Network, record: Record, image: Array) -> Outputs:
    """One picture for each receiver line, with its louder end first so that direction is moot."""
    outputs = np.empty((len(Outputs._fields), *image.shape[:2]), np.float32)
    loudness = np.sqrt(np.abs(record.samples[:, :: record.samples.shape[1] // 64 + 1]).mean(axis=1))
    for line in groups(record.line):
        rows = line[np.argsort(record.place[line], kind="stable")]
        if loudness[rows] @ np.linspace(-1, 1, len(rows)) > 0:
            rows = rows[::-1]
        outputs[:, rows] = np.moveaxis(infer(network, image[rows]), -1, 0)
    return Outputs(*outputs)
