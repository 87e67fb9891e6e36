"""The windows round a survey's first arrivals, and what a method makes of them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.records import Record, Shots, by_trace
from seisproc.core.numerics.filters import ramp
from seisproc.methods.supervirtual.plan import Plan
from seisproc.parallel.tasks import Run
from seisproc.survey.spread import Spread

CELLS = 16  # a period
BAND = 5.0  # highest frequency used, over the dominant one
TAPER_PARTS = 3  # the outer third of each side of a window is tapered
QUIET_FROM, QUIET_PERIODS = 6, 5  # periods ahead of the arrival, over which noise is measured
BIAS_PERIODS = 2  # the mean of a shorter stretch is no bias, but part of a wave
FEWEST_CELLS = 4


@dataclass(frozen=True)
class Windows:
    """Those of the eligible traces. Each has its first motion upward, and is zeros if dead."""

    samples: Samples
    noise: Array  # mean square of what precedes each arrival
    arrival: Array
    spread: Spread
    period: float
    lead: float  # seconds from the first cell to the arrival

    @property
    def step(self) -> float:
        return self.period / CELLS

    @cached_property
    def time(self) -> Array:
        """Of each cell, after the arrival."""
        return self.step * np.arange(self.samples.shape[1]) - self.lead

    @cached_property
    def taper(self) -> Samples:
        first, last = self.time[[0, -1]]
        rising = ramp(TAPER_PARTS * (self.time - first) / self.lead)
        falling = ramp(TAPER_PARTS * (last - self.time) / max(last, self.step))
        return (rising * falling).astype(np.float32)


class Rebuilt(NamedTuple):
    """For each trace."""

    windows: Samples
    kept: Array  # the recorded trace's share of the output: 1 if it is unchanged
    fold: Array  # how many other traces it is made from
    likeness: Array  # correlation of recorded and rebuilt window
    snr_before: Array  # in energy; NaN if the method does not estimate them
    snr_after: Array

    @classmethod
    def nothing(cls, count: int, cells: int) -> "Rebuilt":
        zeros, unknown = np.zeros((2, count), np.float32), np.full((2, count), np.nan, np.float32)
        return cls(np.zeros((count, cells), "f4"), np.ones(count, "f4"), *zeros, *unknown)


def cell_count(plan: Plan) -> int:
    return max(round(sum(plan.window) * CELLS / plan.period) + 1, FEWEST_CELLS)


def cut_windows(shots: Shots, plan: Plan, run: Run) -> Windows:
    spread, lead = shots.spread, plan.window[0]
    records = [rows[plan.eligible[rows]] for rows in spread.records if plan.eligible[rows].any()]
    shape = lead, cell_count(plan), plan.period
    tasks = ((shots.later(rows), plan.arrival[rows], *shape) for rows in records)
    samples, noise = by_trace(spread, run, "Cutting windows", _cut, tasks, records)
    samples *= plan.sign[:, None]
    rows = np.flatnonzero(plan.eligible)
    columns = samples[rows], noise[rows], plan.arrival[rows]
    return Windows(*columns, spread.take(rows), plan.period, lead)


def _cut(record: Record, arrival: Array, lead: float, cells: int, period: float) -> list[Array]:
    """Windows without their bias, and their noise."""
    step, band = period / CELLS, BAND / period
    quiet = record.cut(arrival - QUIET_FROM * period, step, QUIET_PERIODS * CELLS, band)
    recorded = quiet != 0
    count = np.maximum(recorded.sum(axis=1, keepdims=True), 1)
    mean = quiet.sum(axis=1, dtype=float, keepdims=True) / count
    noise = np.sum(((quiet - mean) * recorded) ** 2 / count, axis=1)
    windows = record.cut(arrival - lead, step, cells, band)
    windows -= (windows != 0) * mean * (count > BIAS_PERIODS * CELLS)
    return [windows, noise]
