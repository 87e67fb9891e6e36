"""Hold each rebuilt arrival against what was recorded, so that no false one is passed on."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.medians import group_medians
from seisproc.survey.spread import Spread

SAME_ONSET = 0.25  # periods
AUDIBLE_SHARE = 0.7  # of a window's energy above its noise, from which its shape can be judged
UNLIKE = 0.4  # correlation under which two such windows are different events
NEIGHBOURS = 6  # on either side, along the shot and along the receiver
OUTVOTED = 0.5  # share of the audible neighbours, whose disagreement speaks for a noisy trace too
CERTAIN_LIKENESS = 0.6  # mean of the neighbours; noise gives 0, with a scatter of about 0.1
LEAST_INTERCEPT = 0.25  # periods


def is_head_wave(spread: Spread, arrival: Array, period: float) -> Array:
    """A head wave's line passes above the shot. That of a direct wave or ground roll does not."""
    offset = group_medians(spread.offset, spread.offset_bin)
    time = group_medians(arrival, spread.offset_bin)
    near, far = offset / np.sqrt(2), np.minimum(offset * np.sqrt(2), offset[-1])
    near = np.maximum(near, offset[0])
    slope = (np.interp(far, offset, time) - np.interp(near, offset, time)) / (far - near + 1e-9)
    return (time - slope * offset > LEAST_INTERCEPT * period)[spread.offset_bin]


def contradicted(
    onset: Array, heard: Array, likeness: Array, signal: Array, spread: Spread, period: float
) -> Array:
    """Traces on which the rebuilt arrival is not the one that they, or their neighbours, show.

    `heard` is the recorded onset, NaN where noise hides it; `signal` its share of the energy.
    """
    audible = np.isfinite(heard)
    mistimed = np.abs(onset - heard) > SAME_ONSET * period
    wrong = mistimed | (audible & (signal > AUDIBLE_SHARE) & (likeness < UNLIKE))
    around = _nearby_mean(wrong, audible, spread.branch, spread.shot_order)
    return (wrong & (signal > AUDIBLE_SHARE)) | (around > OUTVOTED)


def quality(likeness: Array, live: Array, spread: Spread) -> Array:
    """From 0 to 1: how far the recorded traces round each one bear out the rebuilt arrivals.

    No trace helps to rebuild itself, so arrivals made from noise are not like their traces.
    """
    by_shot = _nearby_mean(likeness, live, spread.branch, spread.shot_order)
    side = 2 * spread.station + spread.forward
    by_receiver = _nearby_mean(likeness, live, side, spread.receiver_order)
    # A noisy geophone can be rebuilt from the rest of its shot, but a misfire from nothing.
    support = (by_shot + np.maximum(by_shot, by_receiver)) / 2
    return np.clip(support / CERTAIN_LIKENESS, 0, 1)


def _nearby_mean(values: Array, counted: Array, label: Array, order: Array) -> Array:
    """Of the counted values under the same label, within `NEIGHBOURS` in `order`; 0 of none."""
    place, labelled = np.arange(len(order)), label[order]
    begins = np.r_[True, labelled[1:] != labelled[:-1]]
    run = np.cumsum(begins) - 1
    edges = np.r_[place[begins], len(order)]
    low = np.maximum(place - NEIGHBOURS, edges[run])
    high = np.minimum(place + NEIGHBOURS + 1, edges[run + 1])
    total, count = (np.r_[0, np.cumsum(part[order])] for part in (values * counted, counted))
    means = np.empty(len(order))
    means[order] = (total[high] - total[low]) / np.maximum(count[high] - count[low], 1)
    return means
