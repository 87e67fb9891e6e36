"""Hold each rebuilt arrival against what was recorded, so that no false one is passed on."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.medians import group_medians
from seisproc.survey.spread import Spread

SAME_ONSET = 0.25  # periods
UNLIKE = 0.4  # correlation under which two such windows are different events
NEIGHBOURS = 6  # on either side, along the shot and along the receiver
OUTVOTED = 0.5  # share of the audible neighbours, whose disagreement speaks for a noisy trace too
CERTAIN_LIKENESS = 0.6  # mean of the neighbours; noise gives 0, with a scatter of about 0.1
LEAST_INTERCEPT = 1 / 3  # periods
SLOWER = 1.2  # times the least time a metre of any nearer offset: first arrivals only get faster
WITNESSES = 0.25  # share of the neighbours that must be audible; a few seem so by chance
NO_SUPPORT = 0.2  # quality under which a rebuilt arrival is not worth passing on

AUDIBLE = 4  # energy over the noise's, from which a rebuilt first lobe must show on its trace


def is_head_wave(spread: Spread, arrival: Array, period: float) -> Array:
    """A head wave's line passes above the shot. That of a direct wave or ground roll does not."""
    offset = group_medians(spread.offset, spread.offset_bin)
    time = group_medians(arrival, spread.offset_bin)
    far = np.minimum(offset * np.sqrt(2), offset[-1])
    near = np.maximum(far / 2, offset[0])
    slope = (np.interp(far, offset, time) - np.interp(near, offset, time)) / (far - near + 1e-9)
    fastest = np.minimum.accumulate((time + period) / (offset + 1e-9))
    refracted = time - slope * offset > LEAST_INTERCEPT * period
    return (refracted & (time < SLOWER * fastest * offset))[spread.offset_bin]


def contradiction(
    onset: Array, heard: Array, likeness: Array, lobe_snr: Array, spread: Spread, period: float
) -> Array:
    """From 0 to 1, how far a trace or its neighbours show another arrival than the rebuilt one.

    `heard` is the recorded onset, NaN where noise hides it. It may come later than the rebuilt one
    where the rebuilt first lobe is too weak for the noise, as `lobe_snr` tells in energy.
    """
    too_late = onset > heard + SAME_ONSET * period
    witness = too_late | (np.isfinite(heard) & (lobe_snr > AUDIBLE))
    wrong = witness & ((np.abs(onset - heard) > SAME_ONSET * period) | (likeness < UNLIKE))
    against = _nearby_mean(wrong, witness, spread.branch, spread.shot_order)
    witnesses = _nearby_mean(witness, np.ones_like(witness), spread.branch, spread.shot_order)
    return np.maximum(wrong & (lobe_snr > AUDIBLE), against * np.minimum(witnesses / WITNESSES, 1))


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
