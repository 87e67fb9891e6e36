"""Enhance a whole survey: cut windows from each block of shots, and make a patch for each shot."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.records import Record, Shots
from seisproc.core.svi.block import Arrivals, Rebuilt, enhance_block
from seisproc.core.svi.panel import BAND
from seisproc.core.svi.plan import Block, Plan, blocks
from seisproc.settings import SviSettings
from seisproc.survey.spread import Spread
from seisproc.tasks import Later

FEWEST_SAMPLES = 4  # in a window
# Noise is measured over five periods that end safely before the arrival.
QUIET_FROM, QUIET_PERIODS, QUIET_CELLS = 5.75, 5, 12
BIAS_PERIODS = 2  # the mean of a shorter stretch is no bias, but part of a wave


class Windows(NamedTuple):
    """Where the windows of a record's eligible traces lie."""

    rows: Array
    first: Array  # sample of each, which may be beyond the trace
    length: int
    sign: Array  # makes each first motion upward

    def columns(self, count: int) -> tuple[Array, Array]:
        """Their sample numbers, and which of those a trace of `count` samples has."""
        column = self.first[:, None] + np.arange(self.length)
        return column, (column >= 0) & (column < count)


class Patch(NamedTuple):
    """The change to one record's eligible traces."""

    where: Windows
    result: Rebuilt

    def applied(self, recorded: Samples) -> Samples:
        """`recorded` holds those traces, with zeros for dead ones."""
        kept = self.result.kept
        samples = recorded * kept[:, None].astype(np.float32)
        column, inside = self.where.columns(samples.shape[1])
        trace, lag = np.nonzero(inside & (kept[:, None] < 1))
        share = ((1 - kept) * self.where.sign)[trace]
        samples[trace, column[trace, lag]] += self.result.windows[trace, lag] * share
        return samples


class BlockTask(NamedTuple):
    arrivals: Later[Arrivals]
    windows: tuple[Windows, ...]  # of every shot in them
    wanted: Array  # which of those shots are this block's own, and no mere helpers


def block_task(shots: Shots, plan: Plan, block: Block) -> BlockTask:
    whole = [shots.spread.records[shot] for shot in block.helpers]
    windows = tuple(_windows(shots, plan, rows[plan.eligible[rows]]) for rows in whole)
    cut = [
        Later(_cut, shots.later(own.rows), own, plan.arrival[own.rows], plan.period)
        for own in windows
    ]
    rows = np.concatenate([own.rows for own in windows])
    known = plan.arrival[rows], plan.heard[rows], plan.plain[rows]
    arrivals = Later(_joined, cut, shots.interval, known, shots.spread.take(rows))
    return BlockTask(arrivals, windows, np.isin(block.helpers, block.shots))


def patches(
    arrivals: Arrivals,
    windows: tuple[Windows, ...],
    wanted: Array,
    period: float,
    window: tuple[float, float],
    settings: SviSettings,
) -> list[Patch]:
    """Do a `BlockTask`."""
    result = enhance_block(arrivals, period, window, settings)
    return [
        Patch(windows[place], Rebuilt(*(column[arrivals.place == place] for column in result)))
        for place in np.flatnonzero(wanted)
    ]


def survey_patches(shots: Shots, plan: Plan, settings: SviSettings) -> Iterator[Patch]:
    for block in blocks(shots.spread, plan.eligible):
        task = block_task(shots, plan, block)
        yield from Later(patches, *task, plan.period, plan.window, settings).now()


def _windows(shots: Shots, plan: Plan, rows: Array) -> Windows:
    begin = plan.arrival[rows] - plan.window[0] - shots.start[rows]
    length = max(round(sum(plan.window) / shots.interval), FEWEST_SAMPLES)
    return Windows(rows, np.rint(begin / shots.interval).astype(np.int32), length, plan.sign[rows])


def _cut(
    record: Record, where: Windows, arrival: Array, period: float
) -> tuple[Samples, Array, Array]:
    """Windows without their bias and with first motions upward; their start times; their noise."""
    (column, inside), sign = where.columns(record.samples.shape[1]), where.sign
    windows = np.take_along_axis(record.samples, column * inside, 1) * inside * sign[:, None]
    bias, noise = _before_arrival(record, arrival, period)
    windows = (windows - inside * (bias * sign)[:, None]).astype(np.float32)
    return windows, record.start + where.first * record.interval, noise


def _before_arrival(record: Record, arrival: Array, period: float) -> tuple[Array, Array]:
    """The bias and the variance of what was recorded before each arrival."""
    begin, count = arrival - QUIET_FROM * period, QUIET_PERIODS * QUIET_CELLS
    quiet = record.cut(begin, period / QUIET_CELLS, count, BAND / period)
    recorded = quiet != 0
    cells = np.maximum(recorded.sum(axis=1), 1)
    mean = quiet.sum(axis=1, dtype=float) / cells
    variance = np.sum(((quiet - mean[:, None]) * recorded) ** 2, axis=1) / cells
    return mean * (cells > BIAS_PERIODS * QUIET_CELLS), variance


def _joined(
    cut: list[tuple[Samples, Array, Array]],
    interval: float,
    known: tuple[Array, Array, Array],
    spread: Spread,
) -> Arrivals:
    windows, start, noise = map(np.concatenate, zip(*cut))
    place = np.repeat(np.arange(len(cut)), [len(own) for own, _, _ in cut])
    return Arrivals(windows, interval, start, *known, noise, spread, place)
