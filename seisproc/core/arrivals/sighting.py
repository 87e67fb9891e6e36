"""What the network makes of one record."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seisproc.arrays import Array, groups
from seisproc.core.arrivals.network import CELL_MULTIPLE, OUTPUTS, infer
from seisproc.core.arrivals.picture import CELLS, picture
from seisproc.core.arrivals.records import Record, Stand

BEFORE_SHOT = 4  # periods shown, to tell the noise, and for a trigger that fired late
# The picture is this many times as long as the expected arrivals, and at least so many periods.
ROOM, SHORTEST = 1.6, 12
LONGER = 3  # times, if it proves too short
MOST_CELLS = 2048
CONVINCED = 0.5  # mean belief, under which a longer picture is tried
CLOSER = 0.75  # of the period, for a second picture: what two views agree on is less often chance


@dataclass(frozen=True)
class Sighting:
    probability: Array  # (trace, cell) of the onset
    first: float  # time of the first cell
    step: float
    log_period: Array  # for each trace, over the period that the picture assumed
    two_sided: Array  # log odds, for each trace

    def near(self, time: Array, reach: float = 1 / 4) -> tuple[Array, Array]:
        """The mean onset within `reach` periods of each time, and the belief that it is there."""
        count = self.probability.shape[1]
        middle = np.rint((time - self.first) / self.step).astype(int)
        cell = middle[:, None] + np.arange(-round(reach * CELLS), round(reach * CELLS) + 1)
        inside = (cell >= 0) & (cell < count)
        share = np.take_along_axis(self.probability, cell * inside, 1) * inside + 1e-9
        belief = share.sum(axis=1)
        return self.first + self.step * (share * cell).sum(axis=1) / belief, belief

    @cached_property
    def likeliest(self) -> tuple[Array, Array]:
        return self.near(self.first + self.step * self.probability.argmax(axis=1))

    def at(self, times: Array) -> Array:
        """The probability at the same `times` on every trace; 0 beyond the picture."""
        place = (times - self.first) / self.step
        padded = np.pad(self.probability, ((0, 0), (1, 2)))
        whole, part = np.divmod(np.clip(place + 1, 0, padded.shape[1] - 2), 1)
        below, share = whole.astype(int), part.astype(np.float32)
        return (1 - share) * padded[:, below] + share * padded[:, below + 1]

    @property
    def end(self) -> float:
        return self.first + self.step * (self.probability.shape[1] - 1)


def sight(record: Record, stand: Stand, period: float, latest: float) -> Sighting:
    """`latest` is when the last arrival is thought to come; it may be wrong."""
    first = max(record.start.min(), -BEFORE_SHOT * period)
    whole = record.end.max() - first
    length = min(max(ROOM * (latest - first), SHORTEST * period), whole)
    seen = _sight(record, stand, period, first, length)
    live = record.samples.any(axis=1)
    while seen.end < record.end.max() and live.any() and length < MOST_CELLS * period / CELLS:
        time, belief = (column[live] for column in seen.likeliest)
        if belief.mean() > CONVINCED and time[belief > CONVINCED].max() < seen.end - 2 * period:
            break
        length = min(LONGER * length, whole)
        longer = _sight(record, stand, period, first, length)
        if longer.likeliest[1][live].mean() < belief.mean():
            break
        seen = longer
        if length == whole:
            break
    return seen


def _sight(record: Record, stand: Stand, period: float, first: float, length: float) -> Sighting:
    """The mean of two views: as it is, and closer, mirrored and with its polarity reversed."""
    plain = _view(record, stand, period, first, length)
    mirrored = replace(record, samples=-record.samples), stand._replace(place=-stand.place)
    closer = _view(*mirrored, CLOSER * period, first, length)
    other = closer.at(first + plain.step * np.arange(plain.probability.shape[1]))
    other /= other.sum(axis=1, keepdims=True) + 1e-9
    log_period = (plain.log_period + closer.log_period + np.log(CLOSER)) / 2
    two_sided = (plain.two_sided + closer.two_sided) / 2
    return Sighting((plain.probability + other) / 2, first, plain.step, log_period, two_sided)


def _view(record: Record, stand: Stand, period: float, first: float, length: float) -> Sighting:
    """One picture for each receiver line."""
    step = period / CELLS
    cells = max(math.ceil(min(length / step, MOST_CELLS) / CELL_MULTIPLE), 1) * CELL_MULTIPLE
    outputs = np.empty((len(stand.place), cells, OUTPUTS), np.float32)
    for line in groups(stand.line):
        rows = line[np.argsort(stand.place[line], kind="stable")]
        place = stand.place[rows] if stand.in_metres else np.full(len(rows), np.nan)
        outputs[rows] = infer(picture(record.take(rows), place, first, period, cells))
    odds = np.exp(outputs[..., 0] - outputs[..., 0].max(axis=1, keepdims=True))
    probability = odds / odds.sum(axis=1, keepdims=True)
    log_period, two_sided = np.einsum("tc,tco->ot", probability, outputs[..., 1:])
    return Sighting(probability, first, step, log_period, two_sided)
