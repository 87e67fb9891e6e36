"""Pick a whole survey: rough paths, agreement between shots, then the onset on each trace."""

from dataclasses import replace

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.alignment import cut_windows
from seisproc.core.arrivals.first_look import (
    AUDIBLE,
    FirstLook,
    by_trace,
    energy_wavelet,
    first_look,
)
from seisproc.core.arrivals.learned import (
    BELIEVED,
    Habits,
    LearnedLook,
    learned_look,
    survey_habits,
)
from seisproc.core.arrivals.period import survey_period
from seisproc.core.arrivals.records import Record, Shots
from seisproc.core.arrivals.rough import expectation
from seisproc.core.arrivals.scale import checked_period
from seisproc.core.arrivals.sources import with_sources_found
from seisproc.core.picking import classic, trust
from seisproc.core.picking.judgement import Measured, judge, measure, second_guess, with_triggers
from seisproc.core.picking.phase import at_phase
from seisproc.core.picking.picks import OK, Picks
from seisproc.core.picking.second_look import in_doubt, look_again
from seisproc.settings import PickSettings
from seisproc.tasks import Run, run_here

ONSET_ERROR = 1 / 16  # periods: in the field neither the network nor the lobe's foot does better
NEAR_CENTRE = 1 / 3  # periods; beyond that the network is speaking of another lobe
LONGEST_LEAD = 5e-4  # seconds
CLASSIC_ERROR = 1 / 8  # periods, of a single-trace pick in no noise


def pick_survey(
    shots: Shots,
    settings: PickSettings,
    guide: Array | None = None,
    run: Run = run_here,
    pilot: Picks | None = None,
) -> Picks:
    """A `pilot`, of other shots of the same survey, gives the period and the wavelet."""
    period, habits = (pilot.period, pilot.habits) if pilot else (settings.period, None)
    sign = np.ones(len(shots.start))
    if settings.method == "learned":
        shots = shots.without_hum()
        period = period or checked_period(shots, run)
        shots = shots if guide is not None else with_sources_found(shots, period, run)
        picks, sign = _by_both(shots, period, habits, guide, run)
    elif settings.method == "survey":
        picks, sign = _by_energy(shots, period or survey_period(shots, run), habits, guide, run)
    else:
        picks = _each_trace(shots, settings.method, period or survey_period(shots, run), run)
    if settings.phase != "onset":
        picks = at_phase(shots, picks, sign, settings.phase, run)
    picks = with_triggers(picks, settings.fix_triggers)
    if settings.method == "learned":
        picks = picks.at_most(trust.possible(picks.time, shots.spread, picks.period))
    return _after_the_shot(picks, shots.interval)


def _after_the_shot(picks: Picks, interval: float) -> Picks:
    """Nothing arrives before the shot, though on top of the source it may seem to by a sample."""
    return picks.at_most(picks.time > -min(interval, LONGEST_LEAD))


def _by_energy(
    shots: Shots, period: float, habits: Habits | None, guide: Array | None, run: Run
) -> tuple[Picks, Array]:
    expected = expectation(shots, period, guide, run)
    habits = habits or Habits(energy_wavelet(shots, period, expected, run))
    first = first_look(shots, period, expected, habits.wavelet, run)
    centre = second_guess(first, shots.spread, period)
    look_again(shots, np.ones(len(centre), bool), first, centre, period, run)
    measured = measure(first.onsets, shots.spread, period)
    picks = judge(measured, centre, first, shots.spread, period)
    return replace(picks, habits=habits), first.sign * first.shot_sign


def _by_both(
    shots: Shots, period: float, habits: Habits | None, guide: Array | None, run: Run
) -> tuple[Picks, Array]:
    spread, expected = shots.spread, expectation(shots, period, guide, run)
    habits = habits or survey_habits(shots, period, expected, run)
    look = learned_look(shots, period, expected, habits, run)
    first = _with_network(look, period)
    centre = second_guess(first, spread, period)
    doubtful = in_doubt(first, centre, spread, period) | (not habits.unanimous)
    look_again(shots, doubtful, first, centre, period, run)
    measured = _fused(measure(first.onsets, spread, period), look, centre, period)
    picks = judge(measured, centre, first, spread, period)
    picks = trust.with_real_faults(picks, look, spread)
    if guide is None:  # or else the user has said which event it is
        picks = picks.at_most(trust.earned(picks.time, look, spread, period))
    picks = replace(picks, two_sided=first.wavelet.two_sided, habits=habits)
    return picks, first.sign * first.shot_sign


def _with_network(look: LearnedLook, period: float) -> FirstLook:
    """The network's onset stands in where a trace seems silent, and vouches where it agrees."""
    first = look.first
    time = np.where(np.isnan(first.time) & (look.belief > BELIEVED), look.network, first.time)
    return first._replace(time=time, clear=first.clear | look.agreed(period))


def _fused(measured: Measured, look: LearnedLook, centre: Array, period: float) -> Measured:
    """The trace's own onset and the network's, weighted by their variances."""
    near = np.abs(look.network - centre) < NEAR_CENTRE * period
    weight = near * measured.live * look.belief**4 / (ONSET_ERROR * period) ** 2
    own = np.where(
        np.isnan(measured.time), 0, 1 / (measured.variance + (ONSET_ERROR * period) ** 2)
    )
    total = np.where(weight + own > 0, weight + own, np.nan)
    time = (weight * look.network + own * np.nan_to_num(measured.time)) / total
    audible = measured.audible | (near & measured.live & (look.belief > BELIEVED))
    sure = near & look.first.clear & look.agreed(period)
    return Measured(time, 1 / total, audible, measured.live, sure)


def _each_trace(shots: Shots, method: str, period: float, run: Run) -> Picks:
    tasks = ((shots.later(rows), method, period) for rows in shots.spread.records)
    time, snr = by_trace(shots.spread, run, "Picking", _classically, tasks)
    confidence = snr**2 / (snr**2 + (2 * AUDIBLE) ** 2) * np.isfinite(time)
    status = np.select([snr == 0, confidence >= OK], ["dead", "ok"], "weak")
    uncertainty = period * (CLASSIC_ERROR + 1 / np.maximum(snr, 1)) + 0 * time
    none = np.zeros(len(time))
    return Picks(time, uncertainty, confidence, status, none.astype(bool), none, period)


def _classically(record: Record, method: str, period: float) -> tuple[Array, Array]:
    picker = classic.pick_aic if method == "aic" else classic.pick_sta_lta
    time = record.start + record.interval * picker(record.samples, period / record.interval)
    return time, cut_windows(record, np.where(np.isnan(time), record.start, time), period)[1]
