"""Faults of the recording that picks reveal: mistimed triggers, and reversed polarity."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import surface
from seisproc.core.numerics.medians import group_medians
from seisproc.survey.spread import Spread

MISTIMED, UNKNOWN_GROUND = 0.3, 4  # periods; and times that, for a shot far from its receivers
PROOF = 4  # times the median misfit of its picks, that a shot's error must exceed
NEAR_TRACES, NEAR_SHOTS = 4, 9
MOSTLY = 0.5  # share of a shot's traces that must be picked
REVERSED = -0.4  # mean vote, from -1 to 1
DOUBT = 1.0  # votes for the usual polarity that any shot or station begins with


def trigger_shifts(time: Array, spread: Spread, period: float) -> Array:
    """For each record, how much too late all its times are; 0 where the trigger is sound.

    Slow ground under a shot delays it too. But that also delays the receivers beside it, and it
    spares the direct wave on the nearest traces.
    """
    shifts, picked = np.zeros(len(spread.records)), np.isfinite(time)
    timed = np.flatnonzero(np.bincount(spread.shot, picked) > MOSTLY * np.bincount(spread.shot))
    if surface.stands_alone(spread) or len(timed) < surface.FEWEST_SHOTS:
        return shifts
    delays = surface.decompose(time, spread)
    near = [_nearest(spread, rows[picked[rows]]) for rows in (spread.records[n] for n in timed)]
    nearest = [rows[0] for rows in near]
    excess = np.array([np.median(delays.shot[rows] - delays.receiver[rows]) for rows in near])
    excess -= _local_median(excess, spread.source[nearest])
    misfit = np.abs(time - delays.time)
    near_misfit = [np.median(misfit[rows]) for rows in near]
    scatter = np.maximum(group_medians(misfit, spread.shot)[timed], near_misfit)
    # The farther a shot is from its receivers, the less they tell of its ground.
    least = MISTIMED * period * np.clip(spread.offset[nearest] / spread.spacing, 1, UNKNOWN_GROUND)
    shifts[timed] = excess * (np.abs(excess) > np.maximum(least, PROOF * scatter))
    return shifts


def _local_median(values: Array, places: Array) -> Array:
    around = [np.argsort(np.hypot(*(places - place).T))[:NEAR_SHOTS] for place in places]
    return np.asarray(np.median(values[around], axis=1))


def _nearest(spread: Spread, rows: Array) -> Array:
    return rows[np.argsort(spread.offset[rows], kind="stable")[:NEAR_TRACES]]


def polarities(upward: Array, confidence: Array, spread: Spread) -> tuple[Array, Array]:
    """For each trace, -1 if its shot is turned over; and the same for its receiver."""
    by_shot = _vote(upward, confidence, spread.shot)
    return by_shot, _vote(upward * by_shot, confidence, spread.station)


def _vote(ballot: Array, say: Array, label: Array) -> Array:
    mean = (np.bincount(label, ballot * say) + DOUBT) / (np.bincount(label, say) + DOUBT)
    return np.where(mean < REVERSED, np.float32(-1), np.float32(1))[label]
