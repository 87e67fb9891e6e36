"""Shot records as the core sees them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples, spaced
from seisproc.core.hum import mains_frequency, without_hum
from seisproc.core.numerics.resample import windows
from seisproc.parallel.tasks import Later, Run
from seisproc.survey.spread import Spread

FINE, FINE_CUT = 32, 4.0  # samples a period; and their high cut, times the dominant frequency
BEST_SNR = 1e3
HUM_RECORDS, HUM_TRACES = 5, 60  # looked at to tell whether a survey hums


class Wavelet(NamedTuple):
    """What a few records show of a survey's first arrivals."""

    period: float
    two_sided: bool  # as a correlated sweep is; it is then timed at its centre
    polarity: float  # the sign of its first lobe, or of that centre
    offset: float  # some offset at which it is clear, and its time there
    time: float


@dataclass(frozen=True)
class Record:
    """One shot's traces, branch by branch and outward from the source."""

    samples: Samples
    interval: float
    start: Array
    place: Array  # offset, negative behind the source
    line: Array  # of receivers
    in_metres: bool = True  # false if places only count channels

    @property
    def offset(self) -> Array:
        return np.abs(self.place)

    @property
    def branch(self) -> Array:
        return 2 * self.line + (self.place >= 0)

    @property
    def live(self) -> Array:
        return np.asarray(self.samples.any(axis=1))

    @property
    def end(self) -> Array:
        return self.start + self.interval * (self.samples.shape[1] - 1)

    def cut(self, first: Array, step: float, count: int, high_cut: float) -> Samples:
        """Each trace from its own time `first`, every `step` seconds, below `high_cut` hertz."""
        position, stride = (first - self.start) / self.interval, step / self.interval
        return windows(self.samples, position, stride, count, high_cut * self.interval)

    def finely(self, first: Array, period: float, count: int) -> Samples:
        """The same, with `FINE` samples a period."""
        return self.cut(first, period / FINE, count, FINE_CUT / period)

    def snr(self, arrival: Array, period: float) -> Array:
        """The amplitude of the period after each arrival, over that of the two periods before."""
        traces = self.finely(arrival - 2.25 * period, period, 13 * FINE // 4).astype(float)
        before, after = traces[:, : 2 * FINE], traces[:, -FINE:]
        recorded = before != 0
        count = np.maximum(recorded.sum(axis=1, keepdims=True), 1)
        bias = before.sum(axis=1, keepdims=True) / count
        noise = np.sum(recorded * (before - bias) ** 2 / count, axis=1)
        signal = np.mean((after - bias) ** 2, axis=1)
        return np.sqrt(signal / (noise + signal / BEST_SNR**2 + 1e-300))


def _read(samples: Samples, mains: float | None, empty: Record) -> Record:
    samples = without_hum(samples, empty.interval, mains) if mains else samples
    return replace(empty, samples=samples)


@dataclass(frozen=True)
class Shots:
    """A refraction survey as the core sees it."""

    fetch: Callable[[Array], Later[Samples]]  # rows to their samples, with dead traces as zeros
    interval: float
    start: Array
    spread: Spread
    mains: float | None = None  # hertz of a hum to subtract
    two_sided: bool | None = None  # if the headers or the user tell of the wavelet

    def read(self, rows: Array) -> Samples:
        return self.fetch(rows).now()

    def record(self, rows: Array) -> Record:
        return self.later(rows).now()

    def later(self, rows: Array) -> Later[Record]:
        """A record that the task itself reads."""
        spread, start = self.spread, self.start[rows]
        place = np.where(spread.forward[rows], spread.offset[rows], -spread.offset[rows])
        empty = Record(start[:0], self.interval, start, place, spread.line[rows], spread.in_metres)
        return Later(_read, self.fetch(rows), self.mains, empty)

    def without_hum(self) -> "Shots":
        """The same shots, less the hum of the mains if they have any."""
        some = [rows[spaced(len(rows), HUM_TRACES)] for rows in self.some_rows(HUM_RECORDS)]
        return replace(self, mains=mains_frequency(self.read(np.concatenate(some)), self.interval))

    def without_positions(self) -> "Shots":
        """The same shots, with offsets that tell the networks nothing."""
        return replace(self, spread=replace(self.spread, in_metres=False))

    def some_rows(self, most: int) -> list[Array]:
        return [self.spread.records[n] for n in spaced(len(self.spread.records), most)]


def by_trace(
    spread: Spread,
    run: Run,
    label: str,
    work: Callable[..., Sequence[Array]],
    tasks: Iterable[tuple[object, ...]],
    records: list[Array] | None = None,
) -> list[Array]:
    """Gather the columns that `work` gives for each record. Other rows than `records` hold 0."""
    columns, records = list[Array](), records or spread.records
    for rows, result in zip(records, run(label, work, tasks, len(records)), strict=True):
        columns = columns or [np.zeros((len(spread.shot), *x.shape[1:]), x.dtype) for x in result]
        for column, values in zip(columns, result):
            column[rows] = values
    return columns
