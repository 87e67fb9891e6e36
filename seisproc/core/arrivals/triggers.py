"""Mistimed triggers, as the picks reveal them."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import surface
from seisproc.core.numerics.medians import group_medians
from seisproc.survey.spread import Spread

MISTIMED, UNKNOWN_GROUND = 0.2, 4  # periods; and times that, for a shot far from its receivers
PROOF = 4  # times the usual difference between its two measures, that an error must exceed
NEAR_TRACES = 3
MOSTLY = 0.5  # share of a shot's traces that must be picked, beside the usual shot


def trigger_shifts(time: Array, spread: Spread, period: float) -> Array:
    """For each record, how much too late all its times are; 0 where the trigger is sound.

    Slow ground under a shot delays it too. But that also delays the receivers beside it, and it
    spares the direct wave on the nearest traces. So the error is measured in both ways.
    """
    shifts, picked = np.zeros(len(spread.records)), np.isfinite(time)
    share = np.bincount(spread.shot, picked) / np.bincount(spread.shot)
    timed = np.flatnonzero(share > MOSTLY * np.median(share))
    if surface.stands_alone(spread) or len(timed) < surface.FEWEST_SHOTS:
        return shifts
    delays, nearest = surface.fit(time, spread).delays, _nearest(picked, spread)
    measures = delays.shot - delays.receiver, time - delays.curve
    beyond_receivers, at_source = (_by_shot(x, nearest, spread)[timed] for x in measures)
    errors = np.array([beyond_receivers, at_source])
    errors -= np.median(errors, axis=1, keepdims=True)
    agreed = np.abs(errors).min(axis=0) * (errors.prod(axis=0) > 0)
    # The farther a shot is from its receivers, the less they tell of its ground.
    away = _by_shot(spread.offset, nearest, spread)[timed] / spread.spacing / NEAR_TRACES
    least = max(MISTIMED * period, PROOF * np.median(np.abs(errors[0] - errors[1])))
    # A trigger moves a whole record. If only the nearest traces are off, the shot is misplaced.
    whole = group_medians(time - delays.curve - delays.receiver, spread.shot)[timed]
    uneven = group_medians(np.abs(time - delays.time), spread.shot)[timed]
    agreed *= uneven < np.abs(whole - np.median(whole)) / PROOF + PROOF * np.median(uneven)
    shifts[timed] = errors[0] * (agreed > least * np.clip(away, 1, UNKNOWN_GROUND))
    return shifts


def _nearest(picked: Array, spread: Spread) -> Array:
    """Whether each trace is among the picked ones nearest its source."""
    offset = np.where(picked, spread.offset, np.inf)
    limits = np.array([np.sort(offset[rows])[:NEAR_TRACES].max() for rows in spread.records])
    return np.asarray(picked & (offset <= limits[spread.shot]))


def _by_shot(values: Array, chosen: Array, spread: Spread) -> Array:
    return group_medians(np.where(chosen, values, np.nan), spread.shot)
