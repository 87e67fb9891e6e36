"""The first look at a survey with the network's help."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.alignment import cut_windows
from seisproc.core.arrivals.first_look import (
    FirstLook,
    by_trace,
    is_clear,
    summed_up,
    timed,
    wavelet_rows,
)
from seisproc.core.arrivals.onsets import Onsets, Wavelet, typical_wavelet
from seisproc.core.arrivals.opinions import opinions
from seisproc.core.arrivals.period import SHORTEST, survey_period
from seisproc.core.arrivals.records import Record, Shots, Stand
from seisproc.core.arrivals.rough import Expectation, rough_times
from seisproc.core.arrivals.sighting import CONVINCED, sight
from seisproc.core.arrivals.twosided import two_sided_wavelet
from seisproc.core.numerics.tasks import Run, Tasks

PERIOD_RECORDS, PERIOD_TRACES, PERIOD_ROUNDS = 4, 96, 3
WRONG_PERIOD = np.log(1.4)  # the network is trained to bear a period that is off by less
BELIEF_SCATTER = 0.1  # a shorter period makes the same belief a little harder to earn
SAME_EVENT = 0.5  # periods between the path of the energy, which comes late, and an onset
UNANIMOUS = 0.97  # share of some records' traces on which both agree, for energy to go on alone
PLAIN = 0.9  # share of a record's traces that must then be clear, and where they were expected

BELIEVED = 0.7  # from this belief, the network's word is taken
SAME_PICK = 0.25  # periods between two opinions of one onset


class LearnedLook(NamedTuple):
    first: FirstLook
    network: Array  # its onset, in the phase of `first.time`
    belief: Array  # its probability of that
    energy: Array  # the onset by energy alone

    def agreed(self, period: float) -> Array:
        """Where the network is sure, and the trace shows its onset at the same time."""
        same = np.abs(self.first.time - self.network) < SAME_PICK * period
        return same & (self.belief > BELIEVED)


class Habits(NamedTuple):
    """What some records have shown of the whole survey."""

    wavelet: Wavelet
    energy_lead: float  # seconds from the path of the energy to the onset
    unanimous: bool


def checked_period(shots: Shots, run: Run) -> float:
    """The period that energy gives, unless the network finds it far off."""
    chosen = [rows[:PERIOD_TRACES] for rows in shots.some_rows(PERIOD_RECORDS)]
    records = [(shots.record(rows), shots.stand(rows)) for rows in chosen]

    def tried(period: float) -> tuple[float, float]:
        tasks = [(*record, period) for record in records]
        belief, error = np.hstack([*run("Checking the period", _period_error, tasks, len(tasks))])
        return belief.mean(), np.average(error, weights=belief**2 + 1e-9)

    period = survey_period(shots, run)
    belief, error = tried(period)
    for _ in range(PERIOD_ROUNDS):
        other = max(period * np.exp(error), SHORTEST * shots.interval)
        if abs(error) < WRONG_PERIOD or (found := tried(other))[0] < belief - BELIEF_SCATTER:
            break
        period, (belief, error) = float(other), found
    return period


def _period_error(record: Record, stand: Stand, period: float) -> Array:
    seen = sight(record, stand, period, latest=record.start.min())
    return np.array([seen.likeliest[1] * record.samples.any(axis=1), seen.log_period])


def learned_look(shots: Shots, period: float, expected: Expectation, run: Run) -> LearnedLook:
    def tasks(records: list[Array], *more: object) -> Tasks:
        for rows in records:
            yield shots.record(rows), shots.stand(rows), period, expected.at(rows), *more

    spread, chosen = shots.spread, wavelet_rows(shots)
    samples = run("Measuring the wavelet", _sample, tasks(chosen), len(chosen))
    habits = _habits(period, *(np.concatenate(column) for column in zip(*samples)))
    columns = by_trace(spread, run, "Finding first arrivals", _look, tasks(spread.records, habits))
    return LearnedLook(summed_up(columns[:-3], spread, habits.wavelet), *columns[-3:])


def _sample(record: Record, stand: Stand, period: float, expected: Expectation) -> list[Array]:
    """For the live traces: windows, their signal over noise, and what the two opinions were."""
    found, seen = opinions(record, stand, period, expected, rough_times(record, period, expected))
    wide, snr = cut_windows(record, found.network, period)
    columns = wide, snr, found.network - found.energy, found.belief, seen.two_sided
    return [column[record.samples.any(axis=1)] for column in columns]


def _habits(
    period: float, wide: Samples, snr: Array, apart: Array, belief: Array, two_sided: Array
) -> Habits:
    if not len(snr):
        silence = np.zeros(wide.shape[1], np.float32)
        return Habits(Wavelet(silence, 1.0, 0.0), 0.0, unanimous=False)
    if np.average(two_sided, weights=belief) > 0:
        wavelet = two_sided_wavelet(wide, period)
    else:
        wavelet = typical_wavelet(wide, snr * belief, period)
    near = np.abs(apart) < 2 * SAME_EVENT * period
    lead = float(np.median(apart[near])) if near.any() else 0.0
    agree = (np.abs(apart - lead) < SAME_EVENT * period) & (belief > CONVINCED)
    return Habits(wavelet, lead + wavelet.lead, bool(agree.mean() >= UNANIMOUS))


def _look(
    record: Record, stand: Stand, period: float, expected: Expectation, habits: Habits
) -> list[Array]:
    """The columns of `timed`, then the rest of a `LearnedLook`'s."""
    path, wavelet = rough_times(record, period, expected), habits.wavelet
    energy = path + habits.energy_lead
    if habits.unanimous:
        columns = timed(record, energy, period, wavelet)
        onsets = Onsets(*columns[:-2])
        plain = is_clear(onsets) & (np.abs(path - expected.time) < period)
        if plain.mean() >= PLAIN:  # the network would only say the same
            return [*columns, np.nan_to_num(onsets.pilot_time), 1.0 * plain, energy]
    found, _ = opinions(record, stand, period, expected, path)
    network = found.network + wavelet.lead
    return [*timed(record, network, period, wavelet), network, found.belief, energy]
