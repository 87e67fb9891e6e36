"""What a pick must show to be `ok`: a second kind of evidence, and a time that a wave can have."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array
from seisproc.core.arrivals import consistency
from seisproc.core.arrivals.crosstalk import FASTEST
from seisproc.core.arrivals.learned import SAME_PICK, LearnedLook, energy_agrees
from seisproc.core.arrivals.sighting import CONVINCED
from seisproc.core.numerics.medians import group_medians
from seisproc.core.picking.picks import Picks
from seisproc.survey.spread import Spread

# Log odds that a pick is right: to begin with; for each unit of the network's own; if the energy
# agrees; and if the reciprocal pick does, or against it if not.
DOUBT, NETWORK, ENERGY, RECIPROCAL = -1.0, 1.0, 2.0, 1.0
SUREST = 0.9  # field records surprise the network more often than its belief allows
LEAST_BELIEF = 0.15
TRIGGER_ERROR = 0.25  # periods by which a sound trigger may be off
RUN, FLAT = 10, 1 / 24  # so many traces within this share of a period have no moveout
MOSTLY = 0.6  # share of a shot's or a station's traces, that must bear out a warning


def earned(time: Array, look: LearnedLook, spread: Spread, period: float) -> Array:
    """The confidence that the network, the energy and the reciprocal trace give each time."""
    belief = look.belief * (np.abs(time - look.network) < SAME_PICK * period)
    belief = np.clip(_with_neighbours(belief, spread), LEAST_BELIEF, SUREST)
    energy = _with_neighbours(1.0 * energy_agrees(look.energy, time, period), spread)
    odds = DOUBT + NETWORK * np.log(belief / (1 - belief)) + ENERGY * energy
    odds += RECIPROCAL * _reciprocity(time, spread, period)
    return 1 / (1 + np.exp(-odds))


def _with_neighbours(values: Array, spread: Spread) -> Array:
    around = consistency.along_shot(values, spread)
    return (values + np.where(np.isnan(around), values, around)) / 2


def _reciprocity(time: Array, spread: Spread, period: float) -> Array:
    """1 where the reciprocal picks round about agree, -1 where they do not, and else 0."""
    apart = np.abs(time - np.append(time, np.nan)[spread.reciprocal])
    if not np.isfinite(apart).any() or np.nanmedian(apart) > period:  # as with buried shots
        return np.zeros(len(time))
    verdict = np.where(np.isnan(apart), np.nan, np.sign(SAME_PICK * period - apart))
    return np.nan_to_num(
        np.where(np.isnan(verdict), consistency.along_shot(verdict, spread), verdict)
    )


def possible(time: Array, spread: Spread, period: float) -> Array:
    """False for times that no wave in the ground could have."""
    soonest = spread.offset / FASTEST if spread.in_metres else 0 * spread.offset
    slack = np.minimum(TRIGGER_ERROR * period, soonest / 2)
    return (time >= soonest - slack) & ~_without_moveout(time, spread, period)


def _without_moveout(time: Array, spread: Spread, period: float) -> Array:
    """Runs of traces that are reached at once, though even the fastest wave would take a while."""
    flat, order = np.zeros(len(time), bool), spread.shot_order
    order = order[np.isfinite(time[order])]
    if len(order) < RUN:
        return flat
    times = sliding_window_view(time[order], RUN)
    first, last = order[: len(times)], order[RUN - 1 :]
    at_once = (np.ptp(times, axis=1) < FLAT * period) & (
        spread.branch[first] == spread.branch[last]
    )
    if spread.in_metres:
        at_once &= (spread.offset[last] - spread.offset[first]) / FASTEST > 2 * FLAT * period
    flat[order] = np.convolve(at_once, np.ones(RUN)) > 0
    return flat


def with_real_faults(picks: Picks, look: LearnedLook, spread: Spread) -> Picks:
    """Only the mistimed shots and reversed channels that clear arrivals bear out."""
    seen = (look.belief > CONVINCED) & (
        np.abs(picks.time - look.network) < SAME_PICK * picks.period
    )
    believed = _share(seen, spread.shot) > MOSTLY
    shift = picks.trigger_shift * (believed & spread.located & _by_reciprocals(picks, spread))
    trusted = _share(picks.status == "ok", spread.station) > MOSTLY
    repeated = np.bincount(spread.station)[spread.station] > 1
    return replace(picks, trigger_shift=shift, reversed=picks.reversed & trusted & repeated)


def _by_reciprocals(picks: Picks, spread: Spread) -> Array:
    """False on shots whose shift the reciprocal traces contradict."""
    sound = np.where((picks.status == "ok") & (picks.trigger_shift == 0), picks.time, np.nan)
    later = picks.time - np.append(sound, np.nan)[spread.reciprocal]
    lateness = group_medians(later, spread.shot)[spread.shot]
    return ~(np.abs(lateness - picks.trigger_shift) > np.abs(picks.trigger_shift) / 2)


def _share(holds: Array, label: Array) -> Array:
    return (np.bincount(label, holds) / np.maximum(np.bincount(label), 1))[label]
