"""Shot records as the core sees them."""

from dataclasses import dataclass

from seisproc.arrays import Array, Samples, spaced
from seisproc.core.arrivals.crosstalk import without_crosstalk
from seisproc.core.numerics.resample import windows
from seisproc.core.numerics.tasks import Read
from seisproc.survey.spread import Spread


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


@dataclass(frozen=True)
class Shots:
    """A refraction survey as the core sees it."""

    read: Read
    interval: float
    start: Array
    spread: Spread

    def record(self, rows: Array) -> Record:
        start, offset = self.start[rows], self.spread.offset[rows]
        samples = without_crosstalk(self.read(rows), self.interval, start, offset)
        return Record(samples, self.interval, start, offset, self.spread.branch[rows])

    def some_rows(self, most: int) -> list[Array]:
        return [self.spread.records[n] for n in spaced(len(self.spread.records), most)]
