"""Move picks to a peak or a trough, the same one along the whole spread."""

from dataclasses import replace

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.records import FINE, Record, Shots, by_trace
from seisproc.core.numerics.filters import vertex
from seisproc.methods.picking.picks import Picks
from seisproc.parallel.tasks import Run

RECORDS = 12  # stacked to choose the lobe
SEARCHED = 2.25  # periods in which the lobe may peak: from the onset, or about a centre
WEAK_LOBE = 0.3  # of the strongest lobe of its sign; the first that reaches this is taken
REACH = FINE // 4  # samples by which a trace's own lobe may lie off the survey's
CLEAR = 4  # signal over noise at which the trace's own crest and the survey's lag count alike


def at_phase(shots: Shots, picks: Picks, sign: Array, phase: str, run: Run) -> Picks:
    """`sign` is -1 for traces of reversed polarity, whose troughs are the others' peaks."""
    spread, period = shots.spread, picks.period
    upward, picked = sign * (1 if phase == "peak" else -1), np.nan_to_num(picks.time)
    begin = picked - picks.two_sided * SEARCHED / 2 * period
    stack = np.zeros(round(SEARCHED * FINE) + 2)
    for rows in shots.some_rows(RECORDS):
        lobes = _cut(shots.record(rows), begin[rows], period, len(stack))
        stack += (picks.confidence * upward)[rows] @ (lobes - lobes[:, :1] * (not picks.two_sided))
    crest = begin + _lobe(stack, picks.two_sided) * period / FINE
    columns = picked, crest, upward
    tasks = ((shots.later(rows), *(x[rows] for x in columns), period) for rows in spread.records)
    (time,) = by_trace(spread, run, f"Finding each {phase}", _crests, tasks)
    return replace(picks, time=np.where(np.isnan(picks.time), np.nan, time))


def _cut(record: Record, begin: Array, period: float, count: int) -> Samples:
    traces = record.finely(begin, period, count)
    return traces / np.maximum(np.abs(traces).max(axis=1, keepdims=True), 1e-37)


def _lobe(stack: Array, two_sided: bool) -> float:
    """The place of the first sound crest, or of a two-sided wavelet's highest."""
    inner = stack[1:-1]
    bar = inner.max() * (1 if two_sided else WEAK_LOBE)
    crests = (inner >= stack[:-2]) & (inner >= stack[2:]) & (inner >= bar)
    top = 1 + np.argmax(crests if crests.any() else inner, keepdims=True)
    return float(vertex(stack[None], top)[0])


def _crests(
    record: Record, picked: Array, crest: Array, upward: Array, period: float
) -> list[Array]:
    """Each trace's own crest near that time, as far as its noise allows."""
    step = period / FINE
    traces = _cut(record, crest - REACH * step, period, 2 * REACH + 1) * upward[:, None]
    top, snr = traces.argmax(axis=1), record.snr(picked, period)
    say = (top > 0) * (top < 2 * REACH) * snr**2 / (snr**2 + CLEAR**2)
    return [crest + say * (vertex(traces, top) - REACH) * step]
