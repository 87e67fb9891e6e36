"""Move picks from the onset to a peak or a trough, the same one along the whole spread."""

from dataclasses import replace

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals import alignment
from seisproc.core.arrivals.alignment import FINE
from seisproc.core.arrivals.first_look import by_trace, wavelet_rows
from seisproc.core.arrivals.records import Record, Shots
from seisproc.core.numerics.resample import vertex
from seisproc.core.picking.picks import Picks
from seisproc.tasks import Run

SEARCHED = 2.25  # periods after the onset in which the lobe may peak
WEAK_LOBE = 0.3  # of the strongest lobe of its sign; the first that reaches this is taken
REACH = FINE // 4  # samples by which a trace's own lobe may lie off the survey's


def at_phase(shots: Shots, picks: Picks, sign: Array, phase: str, run: Run) -> Picks:
    """`sign` is -1 for traces of reversed polarity, whose troughs are the others' peaks."""
    spread, period = shots.spread, picks.period
    upward = sign * (1 if phase == "peak" else -1)
    onset = np.nan_to_num(picks.time)
    stack = np.zeros(round(SEARCHED * FINE) + 2)
    for rows in wavelet_rows(shots):
        lobes = _cut(shots.record(rows), onset[rows], period, len(stack))
        stack += (picks.confidence * upward)[rows] @ (lobes - lobes[:, :1] * (not picks.two_sided))
    centre = onset + _lobe(stack, picks.two_sided) * period / FINE
    tasks = ((shots.later(rows), centre[rows], upward[rows], period) for rows in spread.records)
    (time,) = by_trace(spread, run, f"Finding each {phase}", _crests, tasks)
    return replace(picks, time=np.where(np.isnan(picks.time), np.nan, time))


def _cut(record: Record, begin: Array, period: float, count: int) -> Samples:
    traces = record.cut(begin, period / FINE, count, alignment.HIGH_CUT / period)
    return traces / np.maximum(np.abs(traces).max(axis=1, keepdims=True), 1e-37)


def _lobe(stack: Array, two_sided: bool) -> int:
    """The sample of the first sound crest, or of a two-sided wavelet's highest."""
    inner = stack[1:-1]
    bar = inner.max() * (1 if two_sided else WEAK_LOBE)
    crests = (inner >= stack[:-2]) & (inner >= stack[2:]) & (inner >= bar)
    return 1 + int(np.argmax(crests if crests.any() else inner))


def _crests(record: Record, centre: Array, upward: Array, period: float) -> list[Array]:
    """Each trace's own crest near `centre`; `centre` itself where it has none."""
    step = period / FINE
    traces = _cut(record, centre - REACH * step, period, 2 * REACH + 1) * upward[:, None]
    top = traces.argmax(axis=1)
    inside = (top > 0) & (top < 2 * REACH)
    return [centre + inside * (vertex(traces, top) - REACH) * step]
