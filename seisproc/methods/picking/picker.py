"""Pick a whole survey by any of the methods."""

from dataclasses import replace

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import triggers
from seisproc.core.arrivals.confidence import OK, confidence, delay
from seisproc.core.arrivals.guide import moveout_guide
from seisproc.core.arrivals.network_input import FASTEST
from seisproc.core.arrivals.pipeline import first_arrivals
from seisproc.core.arrivals.records import Record, Shots, Wavelet, by_trace
from seisproc.core.arrivals.wavelet import survey_wavelet
from seisproc.methods.picking import classic
from seisproc.methods.picking.phase import at_phase
from seisproc.methods.picking.picks import Picks
from seisproc.parallel.tasks import Run, run_here
from seisproc.settings import PickSettings

WRONG_BY = 1 / 3  # periods: the usual error of a wrong pick is one lobe
LONGEST_LEAD = 5e-4  # seconds by which a pick on top of the source may precede the shot
CLASSIC_ERROR = 1 / 8  # periods, of a single-trace pick in no noise
OFF_THE_GUIDE = 1 / 4  # periods, from which a pick counts as wrong
CLASSIC_SNR = 5  # in amplitude, at which half of such picks are right


def pick_survey(
    shots: Shots,
    settings: PickSettings,
    guide: Array | None = None,
    run: Run = run_here,
    pilot: Picks | None = None,
) -> Picks:
    """A `pilot`, of other shots of the same survey, gives the wavelet."""
    if settings.wavelet != "auto":
        shots = replace(shots, two_sided=settings.wavelet == "two-sided")
    quiet = shots.without_hum()
    wavelet = (pilot and pilot.habits) or survey_wavelet(quiet, settings.period, run)
    if settings.method in ("learned", "survey"):
        shots = quiet
        picks, sign = _together(shots, wavelet, guide, run)
    else:
        picks = _each_trace(shots, settings.method, wavelet, guide, run)
        sign = np.ones(len(shots.start))
    if settings.phase != "onset":
        picks = at_phase(shots, picks, sign, settings.phase, run)
    picks = _with_triggers(picks, settings.fix_triggers)
    return picks.at_most(_possible(picks.time, shots))


def _together(shots: Shots, wavelet: Wavelet, guide: Array | None, run: Run) -> tuple[Picks, Array]:
    """The picks, and -1 for each trace whose polarity is opposite to the survey's."""
    spread, period = shots.spread, wavelet.period
    found = first_arrivals(shots, wavelet, guide, run)
    trust = confidence(found.evidence) * found.live
    time = found.time + delay() * period * (not wavelet.two_sided) * np.isnan(found.support)
    variance = found.deviation**2 + (1 - trust) * (WRONG_BY * period) ** 2
    shift = triggers.trigger_shifts(np.where(trust >= OK, found.time, np.nan), spread, period)
    picks = Picks(
        time=np.where(found.live, time, np.nan),
        uncertainty=np.where(found.live, 2 * np.sqrt(variance), np.nan),
        confidence=trust,
        status=_status(found.live, trust),
        reversed=(found.receiver_sign < 0) & found.live,
        trigger_shift=shift[spread.shot],
        period=period,
        two_sided=wavelet.two_sided,
        habits=wavelet,
    )
    return picks, found.shot_sign * found.receiver_sign


def _status(live: Array, trust: Array) -> Array:
    return np.select([~live, trust >= OK], ["dead", "ok"], "weak").astype("U7")


def _with_triggers(picks: Picks, fix: bool) -> Picks:
    """Mistimed shots corrected, or else marked."""
    if fix:
        return replace(picks, time=picks.time - picks.trigger_shift)
    mistimed = (picks.trigger_shift != 0) & (picks.status != "dead")
    status = np.where(mistimed, "trigger", picks.status)
    return replace(picks, status=status, confidence=picks.confidence * ~mistimed)


def _possible(time: Array, shots: Shots) -> Array:
    """No wave comes before the shot, or crosses the spread at twice the fastest rock's speed."""
    soonest, live = shots.spread.in_metres * shots.spread.offset / FASTEST / 2, np.isfinite(time)
    spare = time - soonest + min(shots.interval, LONGEST_LEAD)
    near, far = np.array_split(spare[live][np.argsort(soonest[live], kind="stable")], 2)
    level = len(far) and soonest.any() and np.median(far) <= np.median(near) - shots.interval
    return np.asarray((spare > 0) & (not level))


def _each_trace(
    shots: Shots, method: str, wavelet: Wavelet, guide: Array | None, run: Run
) -> Picks:
    """One trace cannot tell a first arrival from ground roll, so the moveout guide judges that."""
    period = wavelet.period
    guide = moveout_guide(shots.without_hum(), wavelet, run) if guide is None else guide
    tasks = ((shots.later(rows), method, period) for rows in shots.spread.records)
    time, snr, live = by_trace(shots.spread, run, "Picking", _classically, tasks)
    trust = snr**2 / (snr**2 + CLASSIC_SNR**2) * (np.abs(time - guide) < OFF_THE_GUIDE * period)
    uncertainty = period * (CLASSIC_ERROR + 1 / np.maximum(snr, 1)) + 0 * time
    none, status = np.zeros(len(time)), _status(live, trust)
    return Picks(time, uncertainty, trust, status, none.astype(bool), none, period, habits=wavelet)


def _classically(record: Record, method: str, period: float) -> tuple[Array, Array, Array]:
    picker = classic.pick_aic if method == "aic" else classic.pick_sta_lta
    time = record.start + record.interval * picker(record.samples, period / record.interval)
    return time, record.snr(np.nan_to_num(time), period), record.live
