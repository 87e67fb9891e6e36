"""Shot records as the core sees them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples, spaced
from seisproc.core.arrivals import crosstalk
from seisproc.core.arrivals.hum import mains_frequency, without_hum
from seisproc.core.numerics.resample import windows
from seisproc.survey.spread import Spread
from seisproc.tasks import Later

HUM_RECORDS, HUM_TRACES = 5, 60  # looked at to tell whether a survey hums


@dataclass(frozen=True)
class Record:
    """One shot's traces, branch by branch and outward from the source."""

    samples: Samples
    interval: float
    start: Array
    offset: Array
    branch: Array

    @property
    def end(self) -> Array:
        return self.start + self.interval * (self.samples.shape[1] - 1)

    def cut(self, first: Array, step: float, count: int, high_cut: float) -> Samples:
        """Each trace from its own time `first`, every `step` seconds, below `high_cut` hertz."""
        position = (first - self.start) / self.interval
        return windows(
            self.samples, position, step / self.interval, count, high_cut * self.interval
        )

    def take(self, rows: Array) -> "Record":
        columns = self.start[rows], self.offset[rows], self.branch[rows]
        return Record(self.samples[rows], self.interval, *columns)


def _cleaned(
    samples: Samples,
    interval: float,
    start: Array,
    offset: Array,
    branch: Array,
    mains: float | None,
) -> Record:
    if mains:
        samples = without_hum(samples, interval, mains)
    samples = crosstalk.without_crosstalk(samples, interval, start, offset)
    return Record(samples, interval, start, offset, branch)


class Stand(NamedTuple):
    """Where one record's traces stand on the ground."""

    place: Array  # offset, negative behind the source
    line: Array
    in_metres: bool
    rebuilt: Array | bool = False  # as in `Shots`


@dataclass(frozen=True)
class Shots:
    """A refraction survey as the core sees it."""

    # Rows to their samples, with dead traces as zeros: all samples, or at least so many.
    fetch: Callable[[Array, int | None], Later[Samples]]
    interval: float
    start: Array
    spread: Spread
    mains: float | None = None  # hertz of a hum to subtract
    rebuilt: Array | None = None  # which traces a command made, and no geophone recorded

    def read(self, rows: Array) -> Samples:
        return self.fetch(rows, None).now()

    def record(self, rows: Array) -> Record:
        return self.later(rows).now()

    def later(self, rows: Array, until: float | None = None) -> Later[Record]:
        """A record for a task, which may end soon after `until` seconds."""
        start, count = self.start[rows], None
        if until is not None and not self.mains:  # hum is fitted to a longer stretch
            latest = max(until, crosstalk.SEARCHED * self.interval)
            count = max(math.ceil((latest - start.min()) / self.interval), 0) + 2
        columns = start, self.spread.offset[rows], self.spread.branch[rows]
        return Later(_cleaned, self.fetch(rows, count), self.interval, *columns, self.mains)

    def without_hum(self) -> "Shots":
        """The same shots, less the hum of the mains if they have any."""
        some = [rows[spaced(len(rows), HUM_TRACES)] for rows in self.some_rows(HUM_RECORDS)]
        return replace(self, mains=mains_frequency(self.read(np.concatenate(some)), self.interval))

    def stand(self, rows: Array) -> Stand:
        spread = self.spread
        place = spread.offset[rows] * np.where(spread.forward[rows], 1, -1)
        rebuilt = False if self.rebuilt is None else self.rebuilt[rows]
        return Stand(place, spread.line[rows], spread.in_metres, rebuilt)

    def some_rows(self, most: int) -> list[Array]:
        return [self.spread.records[n] for n in spaced(len(self.spread.records), most)]
