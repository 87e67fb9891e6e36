"""The survey's wavelet: its period, from which every other scale follows, and its kind."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array
from seisproc.core.arrivals.guide import initial_picks, whole_view
from seisproc.core.arrivals.network import WINDOW
from seisproc.core.arrivals.picture import SOUND, WINDOW_CELLS, WINDOW_LEAD
from seisproc.core.arrivals.probability import LIKELY, view
from seisproc.core.arrivals.records import Record, Shots, Wavelet
from seisproc.tasks import Later, Run

# Records, and their traces nearest the source: to try each period on, and to measure on.
FEW, MORE = (3, 32), (6, 96)
PERIODS_SEEN = 24  # after the shot
SHORTEST, FEWEST_PERIODS = 5, 4  # samples in a period, and periods in a trace
RUNG = 2.5  # ratio of the periods that are tried; the network corrects a smaller error itself
ROUNDS, SETTLED = 4, 0.03  # of that correction, and the error in log period at which it ends
AIR_SAY = 0.3  # of a pick at the speed of sound, whose period may not be the ground's
PRECEDED = 1.0  # periods; a pick that is so much later than another is on a later wave


class _Trial(NamedTuple):
    """What the network sees at one period, for each live trace."""

    time: Array
    probability: Array
    offset: Array
    log_period: Array
    two_sided: Array

    def mean(self, values: Array) -> float:
        return float(values @ self.probability**2 / (self.probability @ self.probability + 1e-9))

    @property
    def is_two_sided(self) -> bool:
        return self.mean(np.tanh(self.two_sided / 2)) > 0


def survey_wavelet(shots: Shots, given: float | None, run: Run) -> Wavelet:
    """A period that is `given` stays as it is."""

    def tried(periods: Sequence[float], centre: bool, sample: tuple[int, int]) -> list[_Trial]:
        records = _sample(shots, *sample)
        tasks = [(record, own, centre) for own in periods for record in records]
        seen = iter([*run("Measuring the wavelet", _seen, tasks, len(tasks))])
        return [_Trial(*np.hstack([*islice(seen, len(records))])) for _ in periods]

    def two_sided(trial: _Trial) -> bool:
        return trial.is_two_sided if shots.two_sided is None else shots.two_sided

    shortest, count = SHORTEST * shots.interval, shots.read(np.arange(1)).shape[1]
    rungs = int(np.log(max(count / SHORTEST / FEWEST_PERIODS, 1)) / np.log(RUNG)) + 1
    ladder = np.array([given]) if given else shortest * RUNG ** (0.5 + np.arange(rungs))
    trials = tried(list(ladder), bool(shots.two_sided), FEW)
    best = _clearest(ladder, trials)
    period, trial = float(ladder[best]), trials[best]
    for _ in range(ROUNDS):
        period = given or max(period * np.exp(trial.mean(trial.log_period)), shortest)
        (trial,) = tried([period], two_sided(trial), MORE)
        if given or abs(trial.mean(trial.log_period)) < SETTLED:
            break
    wavelet = _described(trial, float(period), two_sided(trial))
    tasks = [(record, wavelet) for record in _sample(shots, *MORE)]
    upward = sum(run("Measuring the wavelet", _upward, tasks, len(tasks)))
    return wavelet._replace(polarity=-1.0 if upward < 0 else 1.0)


def _sample(shots: Shots, records: int, traces: int) -> list[Later[Record]]:
    return [shots.later(_nearest(shots, rows, traces)) for rows in shots.some_rows(records)]


def _nearest(shots: Shots, rows: Array, count: int) -> Array:
    offset, line = shots.spread.offset[rows], shots.spread.line[rows]
    same_line = np.flatnonzero(line == line[offset.argmin()])
    return rows[np.sort(same_line[np.argsort(offset[same_line], kind="stable")[:count]])]


def _seen(record: Record, period: float, centre: bool) -> Array:
    latest = max(record.start.min(), 0) + PERIODS_SEEN * period
    seen = whole_view(record, period, latest, centre)
    time, _, probability = seen.map.likeliest()
    in_air = record.in_metres & (np.abs(time - record.offset / SOUND) < period / 2)
    probability *= np.where(in_air, AIR_SAY, 1)
    return np.array([time, probability, record.offset, seen.log_period, seen.two_sided])[
        :, record.live
    ]


def _upward(record: Record, wavelet: Wavelet) -> float:
    """How many more upward first lobes the network finds in a record than in its negative."""
    guide = initial_picks(record, wavelet, to_the_end=False).time
    window = guide - WINDOW_LEAD * wavelet.period, wavelet.period, WINDOW_CELLS, wavelet.two_sided
    views = (view(WINDOW, replace(record, samples=n * record.samples), *window) for n in (1, -1))
    upright, turned = (
        seen.map.likeliest().probability @ scipy.special.expit(seen.upward) for seen in views
    )
    return float(upright - turned)


def _clearest(ladder: Array, trials: list[_Trial]) -> int:
    """The period at which arrivals are clearest and seem to have it, with no other wave ahead."""
    errors = np.array([trial.mean(trial.log_period) for trial in trials])
    time, probability = np.stack([trial[:2] for trial in trials], axis=1)
    clarity = probability * np.exp(-((errors / np.log(RUNG)) ** 2))[:, None]
    first = np.min(np.where(clarity > LIKELY, time, np.inf), axis=0)
    return int(np.argmax(np.sum(clarity * (time < first + PRECEDED * ladder[:, None]), axis=1)))


def _described(trial: _Trial, period: float, two_sided: bool) -> Wavelet:
    sure = np.flatnonzero(trial.probability > LIKELY)
    far = sure[np.argsort(trial.offset[sure])][len(sure) * 3 // 4 :]
    reached = np.median([trial.offset[far], trial.time[far]], axis=1) if len(far) else (1, np.inf)
    return Wavelet(period, two_sided, 1.0, *map(float, reached))
