"""Weigh each measured onset against what the rest of the survey foretells.

Constants are in parts of a period: `FLOOR = 20` is a twentieth of one.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import consistency
from seisproc.core.arrivals.first_look import FirstLook, heard
from seisproc.core.arrivals.onsets import Onsets
from seisproc.core.picking.picks import OK, Picks
from seisproc.survey.spread import Spread

CLEAR_LEEWAY, LEEWAY = 2, 6  # by which a clear trace, and any other, may contradict its forecast
SCATTERS = 3  # or by this many standard deviations of the forecast
OWN_NOISE, STACK_NOISE = 2, 8  # errors of a trace and of its neighbours' stack, at equal noise
SHARPEST, SUREST_FORECAST = 60, 100  # the least error of an onset, and of a forecast
WIDEST_SCATTER = 6
FLOOR = 20  # people differ by this much on where an onset is
UNHEARD = 3  # added to the uncertainty where no arrival is heard
HALF_CONFIDENT = 3  # the uncertainty at which confidence is a half


class Measured(NamedTuple):
    time: Array
    variance: Array
    audible: Array
    live: Array
    sure: Array | bool = False  # so plain, by two kinds of evidence, that no forecast moves it


def second_guess(first: FirstLook, spread: Spread, period: float) -> Array:
    """The first onset where the rest of the survey bears it out, else the forecast."""
    if not np.isfinite(first.time).any():
        return first.rough
    delays = consistency.decompose(first.time, spread)
    forecast, scatter = consistency.predict(first.time, spread, delays)
    leeway = period * np.where(first.clear, 1 / CLEAR_LEEWAY, 1 / LEEWAY)
    agrees = np.abs(first.time - forecast) < np.maximum(leeway, SCATTERS * scatter)
    return np.where(agrees, first.time, forecast)


def measure(onsets: Onsets, spread: Spread, period: float) -> Measured:
    """The onset that the trace and its neighbours' stack give together."""
    snr, least = np.maximum(onsets.snr, 0.1), (period / SHARPEST) ** 2
    own = (period / OWN_NOISE / snr) ** 2 + least
    unlike = period**2 * (1 - onsets.likeness.clip(0, 1)) ** 2 / 2
    stack = (period / STACK_NOISE / snr) ** 2 + least + unlike
    time = np.where(np.isnan(onsets.time), onsets.pilot_time, onsets.time)
    gap = np.nan_to_num(onsets.pilot_time - time)
    variance = own * stack / (own + stack) + (gap / 4) ** 2
    return Measured(
        time + gap * own / (own + stack), variance, heard(onsets, spread), onsets.snr > 0
    )


def judge(
    measured: Measured, centre: Array, first: FirstLook, spread: Spread, period: float
) -> Picks:
    """Picks as recorded: mistimed shots are found, and neither marked nor corrected."""
    audible, live = measured.audible, measured.live
    seen = np.where(audible, measured.time, np.nan)
    delays = consistency.decompose(seen, spread)
    shift = consistency.trigger_shifts(seen, spread, delays, period)[spread.shot]
    forecast, scatter = consistency.predict(seen, spread, delays)
    misfit = np.nan_to_num(measured.time - forecast)
    scatter = np.maximum(scatter, period / SUREST_FORECAST)
    trust, time = np.ones(len(live)), centre.astype(float)
    if audible.any():
        doubt = scatter**2 + measured.sure * misfit**2
        trust = np.nan_to_num(doubt / (doubt + measured.variance))
        time = forecast + trust * misfit
    variance = trust * np.nan_to_num(measured.variance)
    variance += ((1 - trust) * np.minimum(np.abs(misfit), period) / 2) ** 2
    error = _error(variance, np.nan_to_num(np.abs(time - first.time)), scatter, period)
    uncertainty = np.where(live, 2 * error + ~audible * period / UNHEARD, np.nan)
    confidence = np.nan_to_num(1 / (1 + (uncertainty / (period / HALF_CONFIDENT)) ** 2))
    status = np.select([~live, confidence >= OK], ["dead", "ok"], "weak").astype("U7")
    time, is_reversed = np.where(live, time, np.nan), (first.sign < 0) & live
    return Picks(time, uncertainty, confidence, status, is_reversed, shift, period)


def _error(variance: Array, moved: Array, scatter: Array, period: float) -> Array:
    """A standard error. An onset that moved when its window did is no sharper than that move."""
    variance = variance + (np.minimum(moved, period / 2) / 2) ** 2
    variance = variance + (np.minimum(scatter, period / WIDEST_SCATTER) / 2) ** 2
    return np.sqrt(variance + (period / FLOOR) ** 2)


def with_triggers(picks: Picks, fix: bool) -> Picks:
    """Mistimed shots corrected, or else marked."""
    if fix:
        return replace(picks, time=picks.time - picks.trigger_shift)
    mistimed = (picks.trigger_shift != 0) & (picks.status != "dead")
    status = np.where(mistimed, "trigger", picks.status)
    return replace(picks, status=status, confidence=picks.confidence * ~mistimed)
