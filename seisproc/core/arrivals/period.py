"""The dominant period of the first arrivals, from which every other scale in picking follows."""

from collections.abc import Callable

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.alignment import cut_windows
from seisproc.core.arrivals.evidence import onset_evidence, time_grid
from seisproc.core.arrivals.onsets import typical_wavelet
from seisproc.core.arrivals.path import NOISE, first_arrival_path
from seisproc.core.arrivals.records import Record, Shots
from seisproc.tasks import Later, Run, T

SHORTEST = 6  # samples
MOST_RECORDS, MOST_TRACES = 7, 300  # enough for a median, at any size of survey


def _dominant_period(records: list[Later[Record]], run: Run) -> float:
    """Start from the scale at which onsets stand out best, then measure the cycle after them.

    The spectrum of whole traces would not do: ground roll and noise rule it.
    """
    first = records[0].now()
    interval, count = first.interval, first.samples.shape[1]
    shortest, longest = SHORTEST * interval, max(count / 4, SHORTEST) * interval
    ladder = np.geomspace(max(2 * shortest, longest / 64), max(longest / 2, 2 * shortest), 6)

    def each(work: Callable[..., T], tasks: list[tuple[object, float]]) -> list[T]:
        return list(run("Measuring the period", work, tasks, len(tasks)))

    period = _clearest(
        ladder, *np.stack(each(_follow_all, [(records[::3], scale) for scale in ladder]), axis=1)
    )
    for _ in range(3):
        cycles, evidence = np.concatenate(
            each(_cycles, [(record, period) for record in records]), axis=1
        )
        clear = cycles[(evidence >= np.median(evidence)) & np.isfinite(cycles)]
        measured = float(np.clip(np.median(clear), shortest, longest)) if len(clear) else period
        if measured == period:
            break
        period = measured
    # Where a long first lobe runs into quicker ringing, the lobe sets the scale of the onset.
    wide, snr = map(np.concatenate, zip(*each(_windows, [(record, period) for record in records])))
    return period * float(np.clip(2.2 * typical_wavelet(wide, snr, period).lobe_length, 1, 1.6))


def _follow(record: Record, period: float) -> tuple[Array, Array]:
    times = time_grid(record.start.min(), record.end.max(), period)
    evidence = onset_evidence(record, period, times)
    cell = first_arrival_path(evidence, times, record.offset, record.branch)
    return times[cell], evidence[np.arange(len(cell)), cell]


def _follow_all(records: list[Record], period: float) -> Array:
    return np.concatenate([_follow(record, period) for record in records], axis=1)


def _clearest(ladder: Array, time: Array, evidence: Array) -> float:
    """The best of the scales, each with a row of picks. One that another precedes is too late."""
    latest = np.min(np.where(evidence > 2 * NOISE, time + 2 * ladder[:, None], np.inf), axis=0)
    return float(ladder[np.argmax(np.mean(np.minimum(evidence, 4) * (time < latest), axis=1))])


def _windows(record: Record, period: float) -> tuple[Samples, Array]:
    return cut_windows(record, _follow(record, period)[0], period)


def _cycles(record: Record, period: float) -> Array:
    """Each arrival's period, as twice the lag of its deepest anticorrelation, and its evidence."""
    rough, evidence = _follow(record, period)
    step, count = period / 32, 56
    cycle = record.cut(rough - period / 4, step, count, 4 / period).astype(float)
    cycle -= cycle[:, :4].mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(cycle * np.minimum(np.arange(count, 0, -1) / 24, 1), 128)) ** 2
    lag = np.fft.irfft(power)[:, :count].argmin(axis=1)
    return np.array([np.where(power.any(axis=1), 2 * lag * step, np.nan), evidence])


def survey_period(shots: Shots, run: Run) -> float:
    """The dominant period in seconds, from a few records spread over the survey."""
    records = [shots.later(rows[:MOST_TRACES]) for rows in shots.some_rows(MOST_RECORDS)]
    return _dominant_period(records, run)
