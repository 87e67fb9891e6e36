"""Rough first arrivals: each record's own path, drawn towards the survey's trend or a guide."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import trend
from seisproc.core.arrivals.evidence import onset_evidence, time_grid
from seisproc.core.arrivals.path import NOISE, first_arrival_path
from seisproc.core.arrivals.records import Record, Shots
from seisproc.tasks import Run

MARGIN = 4  # periods past the latest expected arrival that are searched first
# Evidence given up far from the expected time; clear data outbid the first.
SURVEY_PULL, GUIDE_PULL = 0.8, 8.0
TREND_TRACES, TREND_RECORDS = 6000, 8  # at least, for the fold to lift a faint arrival
STACKS = 4  # tasks that share those records: few, since each sends back a record's worth of sums

FREE, FULL_PULL = 0.75, 2.75  # periods from the expected time at which the pull begins, and is full


class Expectation(NamedTuple):
    time: Array
    pull: float

    def at(self, rows: Array) -> "Expectation":
        return Expectation(self.time[rows], self.pull)

    def bias(self, times: Array, period: float) -> Array:
        """What each of `times` gives up on each trace for being far from its expected time."""
        away = np.abs(times.astype(np.float32) - self.time.astype(np.float32)[:, None])
        return -self.pull * np.clip((away / np.float32(period) - FREE) / (FULL_PULL - FREE), 0, 1)


def expectation(shots: Shots, period: float, guide: Array | None, run: Run) -> Expectation:
    if guide is not None:
        return Expectation(guide, GUIDE_PULL)
    spread, start = shots.spread, float(shots.start.min())
    chosen = shots.some_rows(max(TREND_TRACES // len(spread.records[0]), TREND_RECORDS))
    size = trend.bin_size(spread)
    count = round(spread.offset.max() / size) + 1
    shares = [chosen[n::STACKS] for n in range(min(STACKS, len(chosen)))]
    tasks = (([*map(shots.later, share)], start, period, size, count) for share in shares)
    sums = sum(run("Stacking by offset", _stacked, tasks, len(shares)))
    return Expectation(trend.stacked_trend(np.asarray(sums), spread, start, period), SURVEY_PULL)


def _stacked(records: list[Record], start: float, period: float, size: float, count: int) -> Array:
    return np.asarray(sum(trend.binned(record, start, period, size, count) for record in records))


def rough_times(record: Record, period: float, expected: Expectation) -> Array:
    """The time of each first arrival, to within a fraction of a period."""
    early_end = expected.time.max() + MARGIN * period
    if record.start.max() + period < early_end < record.end.min() / 1.5:
        time, evidence = _search(record, early_end, period, expected)
        if np.median(evidence) > 2 * NOISE:  # nothing later can outbid a plain arrival
            return time
    return _search(record, record.end.max(), period, expected)[0]


def _search(
    record: Record, end: float, period: float, expected: Expectation
) -> tuple[Array, Array]:
    times = time_grid(record.start.min(), end, period)
    evidence = onset_evidence(record, period, times)
    bias = expected.bias(times, period)
    cell = first_arrival_path(evidence, times, record.offset, record.branch, bias)
    return times[cell], evidence[np.arange(len(cell)), cell]
