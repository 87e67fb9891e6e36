"""Enhance a whole survey, a block of neighbouring shots at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples, groups, labels, occurrence
from seisproc.core.filters import ramp
from seisproc.core.picking.evidence import Record
from seisproc.core.picking.rough import Shots
from seisproc.core.spread import Spread
from seisproc.core.svi.causal import made_causal
from seisproc.core.svi.panel import BAND, Enhanced, Panel, adaptive, published
from seisproc.core.svi.plan import Block, Plan, blocks
from seisproc.core.tasks import Run
from seisproc.settings import SviSettings


class EnhancedRecord(NamedTuple):
    rows: Array
    samples: Samples
    kept: Array  # the recorded trace's share of the output: 1 if unchanged
    fold: Array
    likeness: Array


@dataclass(frozen=True)
class Arrivals:
    """The windowed head waves of one block."""

    windows: Samples
    interval: float
    start: Array  # of each window
    arrival: Array
    noise: Array
    spread: Spread
    place: Array  # of each trace's shot along the line


def enhance_survey(shots: Shots, plan: Plan, settings: SviSettings, run: Run) -> Iterator[EnhancedRecord]:
    """Every record once, with its first arrivals enhanced where they can be."""
    spread, work = shots.spread, blocks(shots.spread, plan.eligible)
    first = np.rint((plan.arrival - plan.window[0] - shots.start) / shots.interval).astype(np.int32)
    used = [rows[plan.eligible[rows]] for rows in spread.records]
    tasks = ((_cut(shots, plan, first, [used[n] for n in b.helpers]), plan.period, plan.window, settings) for b in work)
    for shot, rows in enumerate(spread.records):
        if not len(used[shot]):
            yield EnhancedRecord(rows, shots.read(rows), np.ones(len(rows)), *np.zeros((2, len(rows))))
    for block, result in zip(work, run("Enhancing", enhance_block, tasks, len(work)), strict=True):
        yield from _paste(shots, plan, first, block, result)


def _cut(shots: Shots, plan: Plan, first: Array, records: list[Array]) -> Arrivals:
    count, windows, noise = max(round(sum(plan.window) / shots.interval), 4), [], []
    for rows in records:
        record = shots.record(rows)
        column = first[rows, None] + np.arange(count)
        inside = (column >= 0) & (column < record.samples.shape[1])
        windows.append(np.take_along_axis(record.samples, column * inside, 1) * inside * plan.sign[rows, None])
        before = record.cut(plan.arrival[rows] - 5.75 * plan.period, plan.period / 12, 60, BAND / plan.period)
        seen = before != 0
        bias = before.sum(axis=1, dtype=float) / np.maximum(seen.sum(axis=1), 1)
        windows[-1] = (windows[-1] - inside * (bias * plan.sign[rows] * (seen.sum(axis=1) > 24))[:, None]).astype(
            np.float32
        )
        noise.append(np.sum(((before - bias[:, None]) * seen) ** 2, axis=1) / np.maximum(seen.sum(axis=1), 1))
    rows, place = np.concatenate(records), np.repeat(np.arange(len(records)), [len(rows) for rows in records])
    start = shots.start[rows] + first[rows] * shots.interval
    spread = shots.spread.take(rows)
    return Arrivals(
        np.concatenate(windows), shots.interval, start, plan.arrival[rows], np.concatenate(noise), spread, place
    )


def enhance_block(block: Arrivals, period: float, window: tuple[float, float], settings: SviSettings) -> Enhanced:
    spread, count = block.spread, len(block.start)
    time = block.interval * np.arange(block.windows.shape[1])
    taper = (ramp(time / (window[0] / 3)) * ramp((time[-1] - time) / (window[1] / 3))).astype(np.float32)
    result = Enhanced(np.zeros_like(block.windows), np.ones(count), *np.zeros((3, count)))
    # With the moveout taken out along true offsets, stations off the straight line still add in phase.
    slowness = np.sum((spread.offset - spread.offset.mean()) * block.arrival) / (count * spread.offset.var() + 1e-30)
    single = np.flatnonzero(occurrence(labels(spread.shot, spread.station)) == 0)
    for rows in (single[side] for side in groups(spread.forward[single])):
        delay = block.start[rows] - slowness * spread.offset[rows]
        outward = spread.station[rows] * (1 if spread.forward[rows[0]] else -1)
        panel = Panel(
            block.windows[rows], taper, block.interval, period, delay, block.noise[rows],
            block.place[rows], outward, spread.offset[rows],
        )  # fmt: skip
        if settings.method == "adaptive":
            side = adaptive(panel, settings.iterations + 1)
        else:
            side = published(panel, settings.method == "similarity", settings.iterations)
        for whole, part in zip(result, side):
            whole[rows] = part
    if settings.method == "adaptive" and result.fold.any():
        recorded = Record(block.windows, block.interval, block.start, spread.offset, spread.branch)
        result.windows[:] = made_causal(recorded, result.windows, block.arrival, result.weight, taper, period)
    return result


def _paste(shots: Shots, plan: Plan, first: Array, block: Block, result: Enhanced) -> Iterator[EnhancedRecord]:
    end = 0
    for shot in block.helpers:
        rows = shots.spread.records[shot]
        used = np.flatnonzero(plan.eligible[rows])
        own, end = slice(end, end + len(used)), end + len(used)
        if shot not in block.shots:
            continue
        kept, fold, likeness = np.ones(len(rows)), np.zeros(len(rows)), np.zeros(len(rows))
        kept[used], fold[used], likeness[used] = result.kept[own], result.fold[own], result.likeness[own]
        samples = shots.read(rows) * kept[:, None].astype(np.float32)
        column = first[rows[used], None] + np.arange(result.windows.shape[1])
        trace, lag = np.nonzero((column >= 0) & (column < samples.shape[1]) & (kept[used, None] < 1))
        share = ((1 - kept) * plan.sign[rows])[used[trace]]
        samples[used[trace], column[trace, lag]] += result.windows[own][trace, lag] * share
        yield EnhancedRecord(rows, samples, kept, fold, likeness)
