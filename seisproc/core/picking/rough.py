"""Rough first-arrival times: each record's own path, drawn towards what the whole survey or a guide suggests."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, spaced
from seisproc.core.picking.evidence import Record, onset_evidence, time_grid
from seisproc.core.picking.path import first_arrival_path
from seisproc.core.picking.period import dominant_period
from seisproc.core.picking.trend import stacked_trend
from seisproc.core.spread import Spread
from seisproc.core.tasks import Read

SURVEY_PULL, GUIDE_PULL = 0.8, 8.0  # evidence given up far from the expected time; clear data outbid the first


@dataclass(frozen=True)
class Shots:
    """A refraction survey as the core sees it."""

    read: Read
    interval: float
    start: Array
    spread: Spread

    def record(self, rows: Array) -> Record:
        return Record(
            self.read(rows), self.interval, self.start[rows], self.spread.offset[rows], self.spread.branch[rows]
        )

    def some_rows(self, most: int) -> list[Array]:
        return [self.spread.records[n] for n in spaced(len(self.spread.records), most)]

    def period(self) -> float:
        return dominant_period([self.record(rows[:300]) for rows in self.some_rows(7)])


class Expectation(NamedTuple):
    time: Array
    pull: float

    def at(self, rows: Array) -> "Expectation":
        return Expectation(self.time[rows], self.pull)


def expectation(shots: Shots, period: float, guide: Array | None) -> Expectation:
    if guide is not None:
        return Expectation(guide, GUIDE_PULL)
    records = (shots.record(rows) for rows in shots.some_rows(max(6000 // len(shots.spread.records[0]), 8)))
    return Expectation(stacked_trend(records, shots.spread, float(shots.start.min()), period), SURVEY_PULL)


def rough_times(record: Record, period: float, expected: Expectation) -> Array:
    """The time of each first arrival, to within a fraction of a period."""
    times = time_grid(record.start.min(), record.end.max(), period)
    evidence = onset_evidence(record, period, times)
    away = np.abs(times.astype(np.float32) - expected.time.astype(np.float32)[:, None]) / np.float32(period)
    bias = -expected.pull * np.clip(away / 2 - 0.375, 0, 1)
    cell = first_arrival_path(evidence, times, record.offset, record.branch, bias)
    return times[cell]
