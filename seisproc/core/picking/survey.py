"""Pick a whole survey: rough paths, agreement between shots, then the onset on each trace."""

from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import consistency
from seisproc.core.arrivals.alignment import cut_windows
from seisproc.core.arrivals.first_look import AUDIBLE, FirstLook, by_trace, first_look, heard
from seisproc.core.arrivals.onsets import Onsets, refine
from seisproc.core.arrivals.period import survey_period
from seisproc.core.arrivals.records import Record, Shots
from seisproc.core.arrivals.rough import expectation
from seisproc.core.numerics.tasks import Run, run_here
from seisproc.core.picking import classic
from seisproc.settings import PickSettings
from seisproc.survey.spread import Spread


@dataclass(frozen=True)
class Picks:
    """One value for each trace; times are seconds after the shot, and NaN where there is none."""

    time: Array
    uncertainty: Array
    confidence: Array
    status: Array  # "ok", "weak", "dead" or "trigger"
    reversed: Array  # recorded with the wrong polarity
    trigger_shift: Array  # how much too late the trace's whole record is
    period: float


def pick_survey(
    shots: Shots, settings: PickSettings, guide: Array | None = None, run: Run = run_here
) -> Picks:
    period = settings.period or survey_period(shots, run)
    if settings.method != "survey":
        return _pick_each_trace(shots, settings.method, period, run)
    spread = shots.spread
    first = first_look(shots, period, expectation(shots, period, guide, run), run)
    centre, sign = _second_guess(first, spread, period), first.sign * first.shot_sign
    tasks = (
        (shots.record(rows), centre[rows], period, first.wavelet, sign[rows])
        for rows in spread.records
    )
    onsets = Onsets(*by_trace(spread, run, "Timing onsets", refine, tasks))
    return _judge(onsets, centre, first, spread, period, settings.fix_triggers)


def _second_guess(first: FirstLook, spread: Spread, period: float) -> Array:
    """The first onset where the rest of the survey bears it out, else the forecast."""
    if not np.isfinite(first.time).any():
        return first.rough
    forecast, scatter = consistency.predict(
        first.time, spread, consistency.decompose(first.time, spread)
    )
    leeway = np.maximum(period * np.where(first.clear, 1 / 2, 1 / 6), 3 * scatter)
    return np.where(np.abs(first.time - forecast) < leeway, first.time, forecast)


def _judge(
    onsets: Onsets, centre: Array, first: FirstLook, spread: Spread, period: float, fix: bool
) -> Picks:
    audible, live = heard(onsets, spread), onsets.snr > 0
    measured, variance = _measure(onsets, period)
    seen = np.where(audible, measured, np.nan)
    delays = consistency.decompose(seen, spread)
    shift = consistency.trigger_shifts(seen, spread, delays, period)[spread.shot]
    forecast, scatter = consistency.predict(seen, spread, delays)
    misfit = np.nan_to_num(measured - forecast)
    scatter = np.maximum(scatter, period / 100)
    trust = (
        np.nan_to_num(scatter**2 / (scatter**2 + variance)) if audible.any() else np.ones(len(live))
    )
    time = np.where(audible.any(), forecast + trust * misfit, centre)
    # An onset that moved when its window did is no sharper than that move.
    moved = np.minimum(np.nan_to_num(np.abs(time - first.time)), period / 2)
    error = (
        trust * np.nan_to_num(variance)
        + ((1 - trust) * np.minimum(np.abs(misfit), period) / 2) ** 2
    )
    error = np.sqrt(
        error + (moved / 2) ** 2 + (np.minimum(scatter, period / 6) / 2) ** 2 + (period / 20) ** 2
    )
    uncertainty = np.where(live, 2 * error + ~audible * period / 3, np.nan)
    mistimed, time = (shift != 0) & (not fix), np.where(live, time - shift * fix, np.nan)
    possible = ~mistimed & (time > -period / 2)  # nothing arrives before the shot
    confidence = np.where(possible, 1 / (1 + (uncertainty / (period / 3)) ** 2), 0)
    status = np.select([~live, mistimed, confidence >= 0.5], ["dead", "trigger", "ok"], "weak")
    return Picks(time, uncertainty, confidence, status, (first.sign < 0) & live, shift, period)


def _measure(onsets: Onsets, period: float) -> tuple[Array, Array]:
    """The onset that the trace and its neighbours' stack give together, and its variance."""
    snr = np.maximum(onsets.snr, 0.1)
    own = (period / 2 / snr) ** 2 + (period / 60) ** 2
    stack = (
        (period / 8 / snr) ** 2
        + (period / 60) ** 2
        + period**2 * (1 - onsets.likeness.clip(0, 1)) ** 2 / 2
    )
    time = np.where(np.isnan(onsets.time), onsets.pilot_time, onsets.time)
    gap = np.nan_to_num(onsets.pilot_time - time)
    return time + gap * own / (own + stack), own * stack / (own + stack) + (gap / 4) ** 2


def _pick_each_trace(shots: Shots, method: str, period: float, run: Run) -> Picks:
    tasks = ((shots.record(rows), method, period) for rows in shots.spread.records)
    time, snr = by_trace(shots.spread, run, "Picking", _pick_classically, tasks)
    confidence = snr**2 / (snr**2 + (2 * AUDIBLE) ** 2) * np.isfinite(time)
    status = np.select([snr == 0, confidence >= 0.5], ["dead", "ok"], "weak")
    uncertainty = period * (1 / 8 + 1 / np.maximum(snr, 1)) + 0 * time
    return Picks(
        time,
        uncertainty,
        confidence,
        status,
        np.zeros(len(time), bool),
        np.zeros(len(time)),
        period,
    )


def _pick_classically(record: Record, method: str, period: float) -> tuple[Array, Array]:
    picker = classic.pick_aic if method == "aic" else classic.pick_sta_lta
    time = record.start + record.interval * picker(record.samples, period / record.interval)
    return time, cut_windows(record, np.where(np.isnan(time), record.start, time), period)[1]
