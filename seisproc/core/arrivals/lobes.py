"""Where the first lobe of an aligned window begins, in samples of that window."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.alignment import BEFORE, FINE, LAGS, moments, peak
from seisproc.core.numerics.compiled import compiled

SWING = FINE // 6  # a lobe shows as the change over this many samples
VISIBLE = 0.06  # at the onset a trace has left its baseline by this share of the first cycle,
VISIBLE_IN_LOBE = 0.3  # or by this share of a first lobe that is much weaker than the second


def first_lobe(stack: Samples, noise: float) -> tuple[float, float]:
    """Samples from the middle of a stack to its onset, and its polarity; `noise` is a floor."""
    (rise,), (polarity,) = first_motions(stack[None, LAGS:].copy(), noise)
    return float(
        np.nan_to_num(_departure(np.float32(polarity) * stack[LAGS:], rise) - BEFORE)
    ), float(polarity or 1)


@compiled
def first_motions(traces: Samples, noise: float) -> tuple[Array, Array]:
    """The middle and sign of each trace's earliest swing that is neither noise nor negligible."""
    rise, sign = np.full(len(traces), BEFORE), np.zeros(len(traces))
    for i in range(len(traces)):
        swing = traces[i, SWING:] - traces[i, :-SWING]
        bar = max(
            VISIBLE * peak(swing[: BEFORE + 3 * FINE // 4]),
            4 * np.sqrt(moments(swing[:FINE])[1]),
            5 * noise,
        )
        for j in range(BEFORE - 3 * FINE // 4, BEFORE + FINE):
            if abs(swing[j]) > max(bar, abs(swing[j + 1])):
                rise[i], sign[i] = j + SWING // 2, np.sign(swing[j])
                break
    return rise, sign


@compiled
def onsets_of(traces: Samples, polarity: float) -> Array:
    """The start of the lobe of that sign, near the middle, that stands out most from its past."""
    onset = np.full(len(traces), np.nan)
    for i in range(len(traces)):
        trace = np.float32(polarity) * traces[i]
        swing = trace[SWING:] - trace[:-SWING]
        best, rise, floor = 0.0, 0, (0.02 * peak(swing[: BEFORE + FINE])) ** 2 + 1e-30
        for j in range(BEFORE - FINE // 2, BEFORE + FINE // 2):
            if swing[j] > max(swing[j - 1], 0) and swing[j] >= swing[j + 1]:
                merit = swing[j] ** 2 / (moments(swing[j - SWING - FINE : j - SWING])[0] + floor)
                merit *= np.exp(-0.5 * ((j - BEFORE) / (FINE / 6)) ** 2)
                if merit > best:
                    best, rise = merit, j + SWING // 2
        if rise:
            onset[i] = _departure(trace, rise)
    return onset


@compiled
def _departure(trace: Samples, rise: int) -> float:
    """Where the upward lobe through `rise` has visibly left its baseline."""
    slope = trace[1:] - trace[:-1]
    top, foot = rise, rise
    while top < len(slope) - 1 and slope[top] > 0:
        top += 1
    while foot > rise - FINE // 2 and slope[foot - 1] > 0.2 * slope[rise]:
        foot -= 1
    height, cycle = trace[top] - trace[foot], peak(trace[foot : foot + FINE] - trace[foot])
    level = trace[foot] + min(VISIBLE * cycle, VISIBLE_IN_LOBE * height)
    while foot < top - 1 and trace[foot + 1] < level:
        foot += 1
    return foot + (level - trace[foot]) / slope[foot] if slope[foot] > 0 else np.nan
