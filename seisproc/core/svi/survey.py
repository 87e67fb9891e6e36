"""Enhance a whole survey: cut windows from each block of shots, and paste the results back."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.records import Record, Shots
from seisproc.core.numerics.tasks import Run
from seisproc.core.svi.block import Arrivals, Rebuilt, enhance_block
from seisproc.core.svi.panel import BAND
from seisproc.core.svi.plan import Block, Plan, blocks
from seisproc.settings import SviSettings

FEWEST_SAMPLES = 4  # in a window
# Noise is measured over five periods that end safely before the arrival.
QUIET_FROM, QUIET_PERIODS, QUIET_CELLS = 5.75, 5, 12
BIAS_PERIODS = 2  # the mean of a shorter stretch is no bias, but part of a wave


class EnhancedRecord(NamedTuple):
    rows: Array
    samples: Samples
    kept: Array  # the rest as in `Rebuilt`
    fold: Array
    likeness: Array
    contradicted: Array
    quality: Array


def enhance_survey(
    shots: Shots, plan: Plan, settings: SviSettings, run: Run
) -> Iterator[EnhancedRecord]:
    """Every record once, with its first arrivals enhanced where they can be."""
    for rows in shots.spread.records:
        if not plan.eligible[rows].any():
            yield _unchanged(shots, rows)
    work = blocks(shots.spread, plan.eligible)
    tasks = ((_cut(shots, plan, block), plan.period, plan.window, settings) for block in work)
    for block, result in zip(work, run("Enhancing", enhance_block, tasks, len(work)), strict=True):
        yield from _paste(shots, plan, block, result)


def _unchanged(shots: Shots, rows: Array) -> EnhancedRecord:
    return EnhancedRecord(rows, shots.read(rows), np.ones(len(rows)), *np.zeros((4, len(rows))))


def _columns(shots: Shots, plan: Plan, rows: Array) -> Array:
    """The sample numbers of each trace's window, which may overhang the trace."""
    begin = plan.arrival[rows] - plan.window[0] - shots.start[rows]
    count = max(round(sum(plan.window) / shots.interval), FEWEST_SAMPLES)
    return np.rint(begin / shots.interval).astype(int)[:, None] + np.arange(count)


def _cut(shots: Shots, plan: Plan, block: Block) -> Arrivals:
    whole = [shots.spread.records[shot] for shot in block.helpers]
    records = [rows[plan.eligible[rows]] for rows in whole]
    parts = [_cut_record(shots, plan, rows) for rows in records]
    windows, start, noise = map(np.concatenate, zip(*parts))
    rows = np.concatenate(records)
    place = np.repeat(np.arange(len(records)), [len(own) for own in records])
    known = plan.arrival[rows], plan.heard[rows], plan.plain[rows]
    return Arrivals(windows, shots.interval, start, *known, noise, shots.spread.take(rows), place)


def _cut_record(shots: Shots, plan: Plan, rows: Array) -> tuple[Samples, Array, Array]:
    """Windows without their bias and with first motions upward; their start times; their noise."""
    record, column, sign = shots.record(rows), _columns(shots, plan, rows), plan.sign[rows]
    inside = (column >= 0) & (column < record.samples.shape[1])
    windows = np.take_along_axis(record.samples, column * inside, 1) * inside * sign[:, None]
    bias, noise = _before_arrival(record, plan.arrival[rows], plan.period)
    windows = (windows - inside * (bias * sign)[:, None]).astype(np.float32)
    return windows, record.start + column[:, 0] * record.interval, noise


def _before_arrival(record: Record, arrival: Array, period: float) -> tuple[Array, Array]:
    """The bias and the variance of what was recorded before each arrival."""
    begin, count = arrival - QUIET_FROM * period, QUIET_PERIODS * QUIET_CELLS
    quiet = record.cut(begin, period / QUIET_CELLS, count, BAND / period)
    recorded = quiet != 0
    cells = np.maximum(recorded.sum(axis=1), 1)
    mean = quiet.sum(axis=1, dtype=float) / cells
    variance = np.sum(((quiet - mean[:, None]) * recorded) ** 2, axis=1) / cells
    return mean * (cells > BIAS_PERIODS * QUIET_CELLS), variance


def _paste(shots: Shots, plan: Plan, block: Block, result: Rebuilt) -> Iterator[EnhancedRecord]:
    end = 0
    for shot in block.helpers:
        rows = shots.spread.records[shot]
        begin, end = end, end + int(plan.eligible[rows].sum())
        if shot in block.shots:
            own = Rebuilt(*(column[begin:end] for column in result))
            yield _paste_record(shots, plan, rows, own)


def _paste_record(shots: Shots, plan: Plan, rows: Array, result: Rebuilt) -> EnhancedRecord:
    record, used = _unchanged(shots, rows), np.flatnonzero(plan.eligible[rows])
    for whole, part in zip(record[2:], result[1:]):
        whole[used] = part
    samples, kept = record.samples, record.kept
    samples *= kept[:, None].astype(np.float32)
    column = _columns(shots, plan, rows[used])
    inside = (column >= 0) & (column < samples.shape[1])
    trace, lag = np.nonzero(inside & (kept[used, None] < 1))
    share = ((1 - kept) * plan.sign[rows])[used[trace]]
    samples[used[trace], column[trace, lag]] += result.windows[trace, lag] * share
    return record
