"""Pick a whole survey: rough paths, agreement between shots, then the onset on each trace."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.picking import classic, consistency
from seisproc.core.picking.alignment import cut_windows
from seisproc.core.picking.evidence import Record
from seisproc.core.picking.onsets import Onsets, Wavelet, refine, typical_wavelet
from seisproc.core.picking.rough import Expectation, Shots, expectation, rough_times
from seisproc.core.spread import Spread
from seisproc.core.tasks import Run, run_here
from seisproc.settings import PickSettings

AUDIBLE = 2.5  # signal-to-noise ratio that noise reaches on single traces, but not on a run of them


@dataclass(frozen=True)
class Picks:
    """One value for each trace; times are in seconds after the shot, and NaN where there is none."""

    time: Array
    uncertainty: Array
    confidence: Array
    status: Array  # "ok", "weak", "dead" or "trigger"
    reversed: Array  # recorded with the wrong polarity
    trigger_shift: Array  # how much too late the trace's whole record is
    period: float


def pick_survey(shots: Shots, settings: PickSettings, guide: Array | None = None, run: Run = run_here) -> Picks:
    period = settings.period or shots.period(run)
    if settings.method != "survey":
        return _pick_each_trace(shots, settings.method, period, run)
    spread = shots.spread
    first = first_look(shots, period, expectation(shots, period, guide, run), run)
    centre, sign = _second_guess(first, spread, period), first.sign * first.shot_sign
    tasks = ((shots.record(rows), centre[rows], period, first.wavelet, sign[rows]) for rows in spread.records)
    onsets = Onsets(*by_trace(spread, run, "Timing onsets", refine, tasks))
    return _judge(onsets, centre, first, spread, period, settings.fix_triggers)


def by_trace(spread: Spread, run: Run, label: str, work: Callable[..., Any], tasks: Iterable[tuple[Any, ...]]) -> Array:
    """Gather the columns that `work` gives for each record into (column, trace)."""
    columns = np.empty((0, 0))
    for rows, result in zip(spread.records, run(label, work, tasks, len(spread.records)), strict=True):
        columns = columns if columns.size else np.empty((len(result), len(spread.shot)), np.float32)
        columns[:, rows] = result
    return columns


class FirstLook(NamedTuple):
    time: Array  # NaN where no arrival is heard
    rough: Array
    clear: Array  # strong, and very like its neighbours
    sign: Array  # -1 for a reversed channel
    shot_sign: Array  # -1 for a record whose first motion is opposite to the survey's
    wavelet: Wavelet


def first_look(shots: Shots, period: float, expected: Expectation, run: Run) -> FirstLook:
    spread, chosen = shots.spread, shots.some_rows(max(2000 // len(shots.spread.records[0]), 4))
    some = ((shots.record(rows), period, expected.at(rows)) for rows in chosen)
    wide, snr = map(np.concatenate, zip(*run("Measuring the wavelet", _rough_windows, some, len(chosen))))
    wavelet = typical_wavelet(wide, snr, period)
    tasks = ((shots.record(rows), period, expected.at(rows), wavelet) for rows in spread.records)
    *columns, rough, shot_sign = by_trace(spread, run, "Finding first arrivals", _look, tasks)
    onsets = Onsets(*columns)
    sign = np.where(_vote(-onsets.likeness, onsets.snr, spread.station) > 0.3, np.float32(-1), np.float32(1))
    time = np.where(_audible(onsets, spread), onsets.pilot_time, np.nan)
    return FirstLook(time, rough, (onsets.snr > 4 * AUDIBLE) & (onsets.likeness > 0.9), sign, shot_sign, wavelet)


def _rough_windows(record: Record, period: float, expected: Expectation) -> tuple[Array, Array]:
    return cut_windows(record, rough_times(record, period, expected), period)


def _look(record: Record, period: float, expected: Expectation, wavelet: Wavelet) -> tuple[Array, ...]:
    rough = rough_times(record, period, expected) + wavelet.lead
    onsets = refine(record, rough, period, wavelet)
    # In noise a weak first lobe is missed and the sign seems opposite, so only clean traces may say that it is.
    opposite = _vote(-onsets.polarity * wavelet.polarity, onsets.snr / 8, np.zeros(len(rough), int)) > 0.7
    if opposite[0]:
        onsets = refine(record, rough, period, wavelet.flipped())
    return *onsets, rough, np.where(opposite, -1.0, 1.0)


def _vote(ballot: Array, snr: Array, label: Array) -> Array:
    """Mean ballot of the audible traces under each trace's label."""
    clear = np.clip(snr / AUDIBLE - 1, 0, 1)
    return (np.bincount(label, ballot * clear) / (np.bincount(label, clear + 0.1) + 0.5))[label]


def _audible(onsets: Onsets, spread: Spread) -> Array:
    """Traces that show an arrival, among neighbours that mostly do."""
    around = consistency.along_shot(np.where(onsets.snr > 0, onsets.snr, np.nan), spread)
    return (onsets.snr > AUDIBLE) & ((around > AUDIBLE) | (onsets.snr > 3 * AUDIBLE))


def _second_guess(first: FirstLook, spread: Spread, period: float) -> Array:
    """The first onset where the rest of the survey bears it out, else the forecast."""
    if not np.isfinite(first.time).any():
        return first.rough
    forecast, scatter = consistency.predict(first.time, spread, consistency.decompose(first.time, spread))
    leeway = np.maximum(period * np.where(first.clear, 1 / 2, 1 / 6), 3 * scatter)
    return np.where(np.abs(first.time - forecast) < leeway, first.time, forecast)


def _judge(onsets: Onsets, centre: Array, first: FirstLook, spread: Spread, period: float, fix: bool) -> Picks:
    audible, live = _audible(onsets, spread), onsets.snr > 0
    measured, variance = _measure(onsets, period)
    heard = np.where(audible, measured, np.nan)
    delays = consistency.decompose(heard, spread)
    shift = consistency.trigger_shifts(heard, spread, delays, period)[spread.shot]
    forecast, scatter = consistency.predict(heard, spread, delays)
    misfit = np.nan_to_num(measured - forecast)
    scatter = np.maximum(scatter, period / 100)
    trust = np.nan_to_num(scatter**2 / (scatter**2 + variance)) if audible.any() else np.ones(len(live))
    time = np.where(audible.any(), forecast + trust * misfit, centre)
    # An onset that moved when its window did is no sharper than that move.
    moved = np.minimum(np.nan_to_num(np.abs(time - first.time)), period / 2)
    error = trust * np.nan_to_num(variance) + ((1 - trust) * np.minimum(np.abs(misfit), period) / 2) ** 2
    error = np.sqrt(error + (moved / 2) ** 2 + (np.minimum(scatter, period / 6) / 2) ** 2 + (period / 20) ** 2)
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
    stack = (period / 8 / snr) ** 2 + (period / 60) ** 2 + period**2 * (1 - onsets.likeness.clip(0, 1)) ** 2 / 2
    time = np.where(np.isnan(onsets.time), onsets.pilot_time, onsets.time)
    gap = np.nan_to_num(onsets.pilot_time - time)
    return time + gap * own / (own + stack), own * stack / (own + stack) + (gap / 4) ** 2


def _pick_each_trace(shots: Shots, method: str, period: float, run: Run) -> Picks:
    tasks = ((shots.record(rows), method, period) for rows in shots.spread.records)
    time, snr = by_trace(shots.spread, run, "Picking", _pick_classically, tasks)
    confidence = snr**2 / (snr**2 + (2 * AUDIBLE) ** 2) * np.isfinite(time)
    status = np.select([snr == 0, confidence >= 0.5], ["dead", "ok"], "weak")
    uncertainty = period * (1 / 8 + 1 / np.maximum(snr, 1)) + 0 * time
    return Picks(time, uncertainty, confidence, status, np.zeros(len(time), bool), np.zeros(len(time)), period)


def _pick_classically(record: Record, method: str, period: float) -> tuple[Array, Array]:
    picker = classic.pick_aic if method == "aic" else classic.pick_sta_lta
    time = record.start + record.interval * picker(record.samples, period / record.interval)
    return time, cut_windows(record, np.where(np.isnan(time), record.start, time), period)[1]
