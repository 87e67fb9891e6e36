"""Where the first lobe of an aligned window begins, in samples of that window."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.alignment import BEFORE, FINE, LAGS
from seisproc.core.numerics.compiled import (
    Doubles,
    Floats2,
    Ints,
    compiled,
    integer,
    single,
)

SWING = FINE // 6  # a lobe shows as the change over this many samples
VISIBLE = 0.06  # at the onset a trace has left its baseline by this share of the first cycle,
VISIBLE_IN_LOBE = 0.3  # or by this share of a first lobe that is much weaker than the second
ABOVE_NOISE = 4  # standard deviations of the swings in the window's first period
ABOVE_FLOOR = 5  # times the noise that the caller knows of
QUIETEST = 0.02  # of the greatest swing: no past counts as quieter
FOOT_SLOPE = 0.2  # of a lobe's slope in its middle

# Where a lobe may rise, how likely each place is, and the mean over the period before each.
_RISES = slice(BEFORE - FINE // 2, BEFORE + FINE // 2)
_PLACE = np.arange(BEFORE + FINE)
_LIKELY = np.exp(-0.5 * ((_PLACE[_RISES] - BEFORE) / (FINE / 6)) ** 2).astype(np.float32)
_AGO = _PLACE[_RISES] - SWING - _PLACE[:, None]
_PAST = ((_AGO > 0) & (_AGO <= FINE)) / np.float32(FINE)


def first_lobe(stack: Samples, noise: float = 0.0) -> tuple[float, float]:
    """Samples from the middle of a stack to its onset, and its polarity; `noise` is a floor."""
    rise, polarity = first_motions(stack[None, LAGS:], noise)
    onset = _departures(polarity * stack[None, LAGS:], rise)[0]
    return float(np.nan_to_num(onset - BEFORE)), float(polarity[0] or 1)


def _swings(traces: Samples) -> Samples:
    count = BEFORE + FINE + 1
    return traces[:, SWING : SWING + count] - traces[:, :count]


def first_motions(traces: Samples, noise: float = 0.0) -> tuple[Array, Array]:
    """The middle and sign of each trace's earliest swing that is neither noise nor negligible."""
    swing, first = _swings(traces), BEFORE - 3 * FINE // 4
    size = np.abs(swing)
    chance = np.maximum(ABOVE_NOISE * swing[:, :FINE].std(axis=1), ABOVE_FLOOR * noise)
    bar = np.maximum(VISIBLE * size[:, : BEFORE + 3 * FINE // 4].max(axis=1), chance)
    crest = size[:, first:-1] > np.maximum(bar[:, None], size[:, first + 1 :])
    found, place = crest.any(axis=1), first + crest.argmax(axis=1)
    sign = np.sign(swing[np.arange(len(swing)), place]) * found
    return np.where(found, place + SWING // 2, BEFORE), sign


def onsets_of(traces: Samples, polarity: float) -> Array:
    """The start of the lobe of that sign, near the middle, that stands out most from its past."""
    traces = np.float32(polarity) * traces
    swing = _swings(traces)[:, :-1]
    energy, own = swing * swing, swing[:, _RISES]
    before, after = (swing[:, _RISES.start + step : _RISES.stop + step] for step in (-1, 1))
    crest = (own > np.maximum(before, 0)) & (own >= after)
    floor = QUIETEST**2 * energy.max(axis=1, keepdims=True) + 1e-30
    merit = energy[:, _RISES] / (energy @ _PAST + floor) * _LIKELY * crest
    onset = _departures(traces, _RISES.start + merit.argmax(axis=1) + SWING // 2)
    return np.where(merit.any(axis=1), onset, np.nan)


def _departures(traces: Samples, rise: Array) -> Array:
    """Where the upward lobe through each trace's `rise` has visibly left its baseline."""
    onset = np.empty(len(traces))
    traces = np.ascontiguousarray(traces, np.float32)
    _depart(traces, np.diff(traces), rise.astype(np.int32), onset)
    return onset


@compiled
def _depart(traces: Floats2, slope: Floats2, rise: Ints, onset: Doubles) -> None:
    for i in range(len(traces)):
        top = foot = middle = integer(rise[i])
        while top < slope.shape[1] - 1 and slope[i, top] > 0:
            top += 1
        while foot > middle - FINE // 2 and slope[i, foot - 1] > FOOT_SLOPE * slope[i, middle]:
            foot -= 1
        base, cycle = traces[i, foot], single(0)
        for k in range(foot, min(foot + FINE, traces.shape[1])):
            cycle = max(cycle, abs(traces[i, k] - base))
        level = base + min(VISIBLE * cycle, VISIBLE_IN_LOBE * (traces[i, top] - base))
        while foot < top - 1 and traces[i, foot + 1] < level:
            foot += 1
        rest = (level - traces[i, foot]) / slope[i, foot]
        onset[i] = foot + rest if slope[i, foot] > 0 else np.nan
