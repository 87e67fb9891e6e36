"""The survey's wavelet: its period, from which every other scale follows, its kind and polarity."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.candidates import LIKELY, Candidates
from seisproc.core.arrivals.records import Record, Shots, Wavelet
from seisproc.core.arrivals.windows import in_whole, in_window
from seisproc.parallel.tasks import Run

# Records, and their traces nearest the source: to try each period on, and to measure on.
FEW, MORE = (3, 32), (6, 64)
PERIODS_SEEN = 24  # after the shot
SHORTEST, FEWEST_PERIODS = 5, 4  # samples in a period, and periods in a trace
RATIO = 2.5  # of the periods that are tried; the network corrects a smaller error itself
ROUNDS, SETTLED = 4, 0.03  # of that correction, and the error in log period at which it ends
PERIODS_AFTER = 3.0  # an arrival, that are shown in measuring its period
PRECEDED = 1.0  # periods; a pick that is so much later than another is on a later wave


def survey_wavelet(shots: Shots, given: float | None, run: Run) -> Wavelet:
    """A period that is `given` stays as it is."""
    records = _near(shots, *MORE)
    period = given or _dominant_period(shots, records, run)
    (picks,) = _tried(shots, records, [period], False, run)
    offset = shots.spread.offset[np.concatenate(records)]
    wavelet = Wavelet(period, False, 1.0, *_far_pick(picks, offset))
    windows = _in_windows(shots, records, picks.time, wavelet, run)
    by_window = max(_mean(own, own.two_sided) for own in windows)
    both_say_so = min(_mean(picks, picks.two_sided), by_window) > LIKELY
    if both_say_so if shots.two_sided is None else shots.two_sided:
        (picks,) = _tried(shots, records, [period], True, run)
        wavelet = Wavelet(period, True, 1.0, *_far_pick(picks, offset))
        windows = _in_windows(shots, records, picks.time, wavelet, run)
    as_it_is, turned = (np.sum(own.probability**2 * own.upward) for own in windows)
    return wavelet._replace(polarity=1.0 if as_it_is >= turned else -1.0)


def _dominant_period(shots: Shots, records: list[Array], run: Run) -> float:
    """Of the earliest clear arrivals. What comes long after them is not shown to the network."""
    periods, few = _periods(shots), _near(shots, *FEW)
    trials = _tried(shots, few, periods, False, run)
    period = _period(trials[_clearest(np.array(periods), trials)], shots)
    first = _tried(shots, records, [period], False, run)[0].time
    for _ in range(ROUNDS):
        ends = _by_record(first + PERIODS_AFTER * period, records)
        tasks = [(shots.later(rows), period, end) for rows, end in zip(records, ends)]
        found = np.hstack([*run("Measuring the wavelet", _cut_short, tasks, len(tasks))])
        assumed, period = period, _period(Candidates(*found), shots)
        if abs(np.log(period / assumed)) < SETTLED:
            break
    return period


def _cut_short(record: Record, period: float, end: Array) -> Array:
    time = record.start[:, None] + record.interval * np.arange(record.samples.shape[1])
    early = replace(record, samples=record.samples * (time < end[:, None]))
    return np.array(in_whole(early, period, end.max(), centre=False).best())


def _by_record(values: Array, records: list[Array]) -> list[Array]:
    return np.split(values, np.cumsum([len(rows) for rows in records])[:-1])


def _in_windows(
    shots: Shots, records: list[Array], time: Array, wavelet: Wavelet, run: Run
) -> list[Candidates]:
    """The likeliest picks round those times: on the traces as they are, and turned over."""
    guides = _by_record(time, records)
    tasks = [
        (shots.later(rows), guide, wavelet._replace(polarity=sign))
        for sign in (1.0, -1.0)
        for rows, guide in zip(records, guides)
    ]
    picks = [own.best() for own in run("Measuring the wavelet", in_window, tasks, len(tasks))]
    return [Candidates(*np.hstack(half)) for half in (picks[: len(records)], picks[len(records) :])]


def _periods(shots: Shots) -> list[float]:
    """Those to try: from the shortest that the sampling allows to the longest that a trace does."""
    longest = shots.read(np.arange(1)).shape[1] / SHORTEST / FEWEST_PERIODS
    count = int(np.log(max(longest, 1)) / np.log(RATIO)) + 1
    return list(SHORTEST * shots.interval * RATIO ** (0.5 + np.arange(count)))


def _near(shots: Shots, records: int, traces: int) -> list[Array]:
    """Rows of some records: about so many on the nearest line, with both or neither of a tie."""
    offset, line, chosen = shots.spread.offset, shots.spread.line, []
    for rows in shots.some_rows(records):
        rows = rows[line[rows] == line[rows[offset[rows].argmin()]]]
        chosen.append(rows[offset[rows] <= np.sort(offset[rows])[:traces].max()])
    return chosen


def _tried(
    shots: Shots, records: list[Array], periods: Sequence[float], centre: bool, run: Run
) -> list[Candidates]:
    """For each period, the likeliest pick on every trace of those records."""
    tasks = [(shots.later(rows), period, centre) for period in periods for rows in records]
    picks = iter([*run("Measuring the wavelet", _picks, tasks, len(tasks))])
    return [Candidates(*np.hstack([*islice(picks, len(records))])) for _ in periods]


def _picks(record: Record, period: float, centre: bool) -> Array:
    latest = max(record.start.min(), 0) + PERIODS_SEEN * period
    return np.array(in_whole(record, period, latest, centre).best())


def _mean(picks: Candidates, values: Array) -> float:
    return float(np.average(values, weights=picks.probability**2 + 1e-12))


def _period(picks: Candidates, shots: Shots) -> float:
    return max(float(np.exp(_mean(picks, np.log(picks.period)))), SHORTEST * shots.interval)


def _clearest(periods: Array, trials: list[Candidates]) -> int:
    """The period at which arrivals are clearest and seem to have it, with no other wave ahead."""
    errors = np.array([_mean(picks, np.log(picks.period)) for picks in trials]) - np.log(periods)
    time, probability = np.stack([(picks.time, picks.probability) for picks in trials], axis=1)
    clarity = probability * np.exp(-((errors / np.log(RATIO)) ** 2))[:, None]
    first = np.min(np.where(clarity > LIKELY, time, np.inf), axis=0)
    return int(np.argmax(np.sum(clarity * (time < first + PRECEDED * periods[:, None]), axis=1)))


def _far_pick(picks: Candidates, offset: Array) -> tuple[float, float]:
    """The median offset and time of the farthest quarter of the clear picks."""
    if not picks.clear.any():
        return 1.0, np.inf
    far = picks.clear & (offset >= np.quantile(offset[picks.clear], 0.75))
    return float(np.median(offset[far])), float(np.median(picks.time[far]))
