"""How much each moment of a trace looks like a start, on a grid scaled to the dominant period."""

import numpy as np

from seisproc.arrays import Array, Samples, occurrence
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.compiled import compiled, index

CELLS = 12  # grid cells a period
HIGH_CUT = 2.5  # times the dominant frequency: keeps an onset sharp and drops most of an air wave
VISIBLE = 0.12  # of what follows within a period; less is a precursor, such as an air wave


def onset_evidence(record: Record, period: float, times: Array) -> Array:
    """Log ratio of the energy just after each of `times` to the energy before it, (trace, cell)."""
    step = period / CELLS
    traces = record.cut(np.full(len(record.start), times[0]), step, len(times), HIGH_CUT / period)
    traces /= max(np.abs(traces).max(), 1e-38)
    begin = np.clip(np.ceil((record.start - times[0]) / step - 1e-6), 0, len(times) - 1).astype(
        np.int64
    )
    energy = _energy(traces, begin)
    opening = np.take_along_axis(
        energy, np.minimum(begin[:, None] + np.arange(CELLS // 2), len(times) - 1), 1
    ).mean(1)
    # Beside the source the arrival is there at once, so the other traces tell what quiet is.
    beside = (occurrence(record.branch) < 2) & (record.start > -period / 2) & (opening > 0)
    if beside.any():
        opening[beside] = np.minimum(opening[beside], 100 * np.median(opening[opening > 0]))
    seen = (
        np.arange(len(times), dtype=np.float32)
        - np.where(beside, -CELLS, begin).astype(np.float32)[:, None]
    )
    return np.log(_ratios(energy, begin, opening)) * np.clip(seen / CELLS, 0, 1)


def time_grid(first: float, last: float, period: float) -> Array:
    return first + period / CELLS * np.arange(max(int((last - first) / period * CELLS) + 1, 2))


@compiled
def _energy(traces: Samples, begin: Array) -> Array:
    """Squared envelope after a causal low cut, which removes drift and does not move onsets."""
    energy = np.zeros_like(traces)
    for i in range(len(traces)):
        level, previous = traces[i, begin[i] : begin[i] + CELLS // 2].mean(), 0.0
        for j in range(index(begin[i]), index(traces.shape[1])):
            value = traces[i, j] - level
            level += value * (1.5 / CELLS)
            energy[i, j] = value**2 + ((value - previous) * CELLS / (4 * np.pi)) ** 2
            previous = value
    return energy


@compiled
def _ratios(energy: Array, begin: Array, quiet: Array) -> Array:
    cells, short, long = energy.shape[1], CELLS // 3, 3 * CELLS
    ratio, sums = np.ones_like(energy), np.zeros(long + cells + CELLS)
    # Views of the running sum at fixed lags, so that the inner loop vectorises.
    far, near, total = sums, sums[long - CELLS // 2 :], sums[long:]
    soon, later = total[short:], total[CELLS:]
    for i in range(len(energy)):
        running, first = 0.0, begin[i]
        for j in range(cells + CELLS - 1):
            running += energy[i, j] if j < cells else 0
            total[j + 1] = running
        for j in range(cells - short):
            before = (total[j] - far[j] + short * quiet[i]) / (min(max(j - first, 0), long) + short)
            floor = VISIBLE**2 * (later[j] - total[j]) / CELLS + 1e-30
            after = (soon[j] - total[j]) / short
            ratio[i, j] = (after + floor) / (
                max(before, (total[j] - near[j]) / (CELLS // 2)) + floor
            )
        ratio[i, :first] = 1
    return ratio
