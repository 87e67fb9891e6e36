"""How much each moment of a trace looks like a start, on a grid scaled to the dominant period."""

import numpy as np

from seisproc.arrays import Array, Samples, occurrence
from seisproc.core.arrivals.drift import without_drift
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.compiled import (
    Doubles,
    Floats,
    Floats2,
    Ints,
    compiled,
    index,
    integer,
    single,
)

CELLS = 12  # grid cells a period
HIGH_CUT = 2.5  # times the dominant frequency: keeps an onset sharp and drops most of an air wave
LOW_CUT = 1.5 / CELLS  # share of the way that the baseline follows the trace in one cell
VISIBLE = 0.12  # of what follows within a period; less is a precursor, such as an air wave
AFTER, JUST_BEFORE, LONG_BEFORE = CELLS // 3, CELLS // 2, 3 * CELLS  # cells of mean energy
LOUDEST_QUIET = 100  # times the usual energy at the start of a trace


def onset_evidence(record: Record, period: float, times: Array) -> Array:
    """Log ratio of the energy just after each of `times` to the energy before it, (trace, cell)."""
    step, cells = period / CELLS, len(times)
    traces = record.cut(np.full(len(record.start), times[0]), step, cells, HIGH_CUT / period)
    traces /= max(traces.max(), -traces.min(), 1e-38)
    begin = np.ceil((record.start - times[0]) / step - 1e-6).clip(0, cells - 1).astype(np.int32)
    energy = _energy(traces, begin)
    quiet = _opening(energy, begin)
    # Beside the source the arrival is there at once, so the other traces tell what quiet is.
    beside = (occurrence(record.branch) < 2) & (record.start > -period / 2) & (quiet > 0)
    if beside.any():
        quiet[beside] = np.minimum(quiet[beside], LOUDEST_QUIET * np.median(quiet[quiet > 0]))
    ratio = np.ones_like(energy)
    _ratios(energy, begin, quiet, np.zeros(LONG_BEFORE + cells + CELLS), ratio)
    evidence = np.log(ratio, out=ratio)
    # Evidence fades in over the first period of a trace.
    first, settled = np.where(beside, -CELLS, begin), begin.max() + CELLS
    seen = np.arange(cells)[:settled] - first[:, None]
    evidence[:, :settled] *= np.clip(seen / CELLS, 0, 1)
    return evidence


def time_grid(first: float, last: float, period: float) -> Array:
    return first + period / CELLS * np.arange(max(int((last - first) / period * CELLS) + 1, 2))


def _opening(values: Samples, begin: Array) -> Array:
    """The mean of each trace's first half period."""
    cell = np.minimum(begin[:, None] + np.arange(CELLS // 2), values.shape[1] - 1)
    return values[np.arange(len(values))[:, None], cell].mean(axis=1)


def _energy(traces: Samples, begin: Array) -> Array:
    """The squared envelope, from the trace and its slope."""
    wave = without_drift(traces, begin, _opening(traces, begin), LOW_CUT)
    slope = wave.copy()
    slope[:, 1:] -= wave[:, :-1]
    return wave**2 + (CELLS / (4 * np.pi)) ** 2 * slope**2


@compiled
def _ratios(energy: Floats2, begin: Ints, quiet: Floats, sums: Doubles, ratio: Floats2) -> None:
    """`sums` is room for a trace's running sum, after `LONG_BEFORE` zeros."""
    cells = energy.shape[1]
    for i in range(len(energy)):
        running, first = 0.0, integer(begin[i])
        for j in range(cells + CELLS - 1):
            running += energy[i, j] if j < cells else single(0)
            sums[LONG_BEFORE + j + 1] = running
        for k in range(index(first), index(max(cells - AFTER, 0))):
            now, known = sums[k + index(LONG_BEFORE)], min(integer(k) - first, LONG_BEFORE)
            before = (now - sums[k] + AFTER * quiet[i]) / np.int32(known + AFTER)
            just = (now - sums[k + index(LONG_BEFORE - JUST_BEFORE)]) / JUST_BEFORE
            after = (sums[k + index(LONG_BEFORE + AFTER)] - now) / AFTER
            later = (sums[k + index(LONG_BEFORE + CELLS)] - now) / CELLS
            floor = VISIBLE * VISIBLE * later + 1e-30
            ratio[i, k] = (after + floor) / (max(before, just) + floor)
