"""A first onset on every trace, with the survey's wavelet and its reversed channels."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import consistency
from seisproc.core.arrivals.alignment import cut_windows
from seisproc.core.arrivals.onsets import Onsets, Wavelet, refine, typical_wavelet
from seisproc.core.arrivals.records import Record, Shots
from seisproc.core.arrivals.rough import Expectation, rough_times
from seisproc.core.arrivals.twosided import matched, on_one_cycle
from seisproc.survey.spread import Spread
from seisproc.tasks import Run, Tasks

AUDIBLE = 2.5  # signal-to-noise ratio that noise reaches on single traces, but not on a run of them
LOUD, CLEAR = 3 * AUDIBLE, 4 * AUDIBLE  # that needs no neighbours; that may contradict them
ALIKE = 0.9  # correlation with the neighbours, on a clear trace
CLEAN = 8  # times the audible level at which a weak first lobe, and so its sign, is surely seen
MOST_OF_SHOT, MOST_OF_STATION = 0.7, 0.3  # mean votes, from -1 to 1, for a reversal
ABSTAINING, PRIOR_VOTES = 0.1, 0.5  # count against it: each trace, and the benefit of the doubt
WAVELET_TRACES, WAVELET_RECORDS = 2000, 4  # at least, to stack the wavelet from


class FirstLook(NamedTuple):
    time: Array  # NaN where no arrival is heard
    rough: Array
    clear: Array  # strong, and very like its neighbours
    sign: Array  # -1 for a reversed channel
    shot_sign: Array  # -1 for a record whose first motion is opposite to the survey's
    wavelet: Wavelet
    onsets: Onsets


def by_trace(
    spread: Spread, run: Run, label: str, work: Callable[..., Sequence[Array]], tasks: Tasks
) -> list[Array]:
    """Gather the columns that `work` gives for each record."""
    columns: list[Array] = []
    results = run(label, _single, ((work, *task) for task in tasks), len(spread.records))
    for rows, result in zip(spread.records, results, strict=True):
        columns = columns or [np.empty(len(spread.shot), np.float32) for _ in result]
        for column, values in zip(columns, result):
            column[rows] = values
    return columns


def _single(work: Callable[..., Sequence[Array]], *arguments: object) -> Array:
    """In the worker, so that it has half as much to send."""
    return np.array(work(*arguments), np.float32)


def wavelet_rows(shots: Shots) -> list[Array]:
    return shots.some_rows(max(WAVELET_TRACES // len(shots.spread.records[0]), WAVELET_RECORDS))


def energy_wavelet(shots: Shots, period: float, expected: Expectation, run: Run) -> Wavelet:
    chosen = wavelet_rows(shots)
    some = ((shots.later(rows), period, expected.at(rows)) for rows in chosen)
    windows = run("Measuring the wavelet", _rough_windows, some, len(chosen))
    wide, snr = map(np.concatenate, zip(*windows))
    return typical_wavelet(wide, snr, period)


def first_look(
    shots: Shots, period: float, expected: Expectation, wavelet: Wavelet, run: Run
) -> FirstLook:
    """From the evidence of energy alone."""
    spread = shots.spread
    tasks = ((shots.later(rows), period, expected.at(rows), wavelet) for rows in spread.records)
    return summed_up(by_trace(spread, run, "Finding first arrivals", _look, tasks), spread, wavelet)


def _rough_windows(record: Record, period: float, expected: Expectation) -> tuple[Array, Array]:
    return cut_windows(record, rough_times(record, period, expected), period)


def _look(record: Record, period: float, expected: Expectation, wavelet: Wavelet) -> list[Array]:
    return timed(record, rough_times(record, period, expected) + wavelet.lead, period, wavelet)


def timed(record: Record, rough: Array, period: float, wavelet: Wavelet) -> list[Array]:
    """The columns of the record's `Onsets`, its rough times, and its sign against the survey's."""
    if wavelet.two_sided:
        rough = on_one_cycle(record, rough, period, wavelet)
        return [*matched(record, rough, period, wavelet), rough, np.ones(len(rough))]
    onsets = refine(record, rough, period, wavelet)
    whole_shot = np.zeros(len(rough), int)
    votes = _vote(-onsets.polarity * wavelet.polarity, onsets.snr / CLEAN, whole_shot)
    if votes[0] > MOST_OF_SHOT:
        return [*refine(record, rough, period, wavelet.flipped()), rough, -np.ones(len(rough))]
    return [*onsets, rough, np.ones(len(rough))]


def summed_up(columns: list[Array], spread: Spread, wavelet: Wavelet) -> FirstLook:
    """From what `timed` gave for every record."""
    *measured, rough, shot_sign = columns
    onsets = Onsets(*measured)
    is_reversed = _vote(-onsets.likeness, onsets.snr, spread.station) > MOST_OF_STATION
    sign = np.where(is_reversed, np.float32(-1), np.float32(1))
    time = np.where(heard(onsets, spread), onsets.pilot_time, np.nan)
    return FirstLook(time, rough, is_clear(onsets), sign, shot_sign, wavelet, onsets)


def is_clear(onsets: Onsets) -> Array:
    return (onsets.snr > CLEAR) & (onsets.likeness > ALIKE)


def _vote(ballot: Array, snr: Array, label: Array) -> Array:
    """Mean ballot of the audible traces under each trace's label."""
    say = np.clip(snr / AUDIBLE - 1, 0, 1)
    cast = np.bincount(label, say + ABSTAINING) + PRIOR_VOTES
    return (np.bincount(label, ballot * say) / cast)[label]


def heard(onsets: Onsets, spread: Spread) -> Array:
    """Traces that show an arrival, among neighbours that mostly do."""
    around = consistency.along_shot(np.where(onsets.snr > 0, onsets.snr, np.nan), spread)
    return (onsets.snr > AUDIBLE) & ((around > AUDIBLE) | (onsets.snr > LOUD))
