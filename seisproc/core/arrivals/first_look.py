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
from seisproc.core.numerics.tasks import Run, Tasks
from seisproc.survey.spread import Spread

AUDIBLE = 2.5  # signal-to-noise ratio that noise reaches on single traces, but not on a run of them


def by_trace(
    spread: Spread, run: Run, label: str, work: Callable[..., Sequence[Array]], tasks: Tasks
) -> Array:
    """Gather the columns that `work` gives for each record into (column, trace)."""
    columns = np.empty((0, 0))
    for rows, result in zip(
        spread.records, run(label, work, tasks, len(spread.records)), strict=True
    ):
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
    wide, snr = map(
        np.concatenate, zip(*run("Measuring the wavelet", _rough_windows, some, len(chosen)))
    )
    wavelet = typical_wavelet(wide, snr, period)
    tasks = ((shots.record(rows), period, expected.at(rows), wavelet) for rows in spread.records)
    *columns, rough, shot_sign = by_trace(spread, run, "Finding first arrivals", _look, tasks)
    onsets = Onsets(*columns)
    sign = np.where(
        _vote(-onsets.likeness, onsets.snr, spread.station) > 0.3, np.float32(-1), np.float32(1)
    )
    time = np.where(heard(onsets, spread), onsets.pilot_time, np.nan)
    return FirstLook(
        time, rough, (onsets.snr > 4 * AUDIBLE) & (onsets.likeness > 0.9), sign, shot_sign, wavelet
    )


def _rough_windows(record: Record, period: float, expected: Expectation) -> tuple[Array, Array]:
    return cut_windows(record, rough_times(record, period, expected), period)


def _look(
    record: Record, period: float, expected: Expectation, wavelet: Wavelet
) -> tuple[Array, ...]:
    rough = rough_times(record, period, expected) + wavelet.lead
    onsets = refine(record, rough, period, wavelet)
    # In noise a weak first lobe is missed and the sign seems opposite, so only clean traces vote.
    opposite = (
        _vote(-onsets.polarity * wavelet.polarity, onsets.snr / 8, np.zeros(len(rough), int)) > 0.7
    )
    if opposite[0]:
        onsets = refine(record, rough, period, wavelet.flipped())
    return *onsets, rough, np.where(opposite, -1.0, 1.0)


def _vote(ballot: Array, snr: Array, label: Array) -> Array:
    """Mean ballot of the audible traces under each trace's label."""
    clear = np.clip(snr / AUDIBLE - 1, 0, 1)
    return (np.bincount(label, ballot * clear) / (np.bincount(label, clear + 0.1) + 0.5))[label]


def heard(onsets: Onsets, spread: Spread) -> Array:
    """Traces that show an arrival, among neighbours that mostly do."""
    around = consistency.along_shot(np.where(onsets.snr > 0, onsets.snr, np.nan), spread)
    return (onsets.snr > AUDIBLE) & ((around > AUDIBLE) | (onsets.snr > 3 * AUDIBLE))
