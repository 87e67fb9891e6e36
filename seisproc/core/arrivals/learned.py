"""The first look at a survey with the network's help."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.alignment import cut_windows
from seisproc.core.arrivals.first_look import (
    AUDIBLE,
    CLEAR,
    FirstLook,
    by_trace,
    is_clear,
    summed_up,
    timed,
    wavelet_rows,
)
from seisproc.core.arrivals.onsets import Onsets, Wavelet, typical_wavelet
from seisproc.core.arrivals.opinions import opinions
from seisproc.core.arrivals.records import Record, Shots, Stand
from seisproc.core.arrivals.rough import Expectation, rough_times
from seisproc.core.arrivals.sighting import CONVINCED
from seisproc.core.arrivals.twosided import long_windows, two_sided_wavelet
from seisproc.tasks import Run, Tasks

UNANIMOUS = 0.97  # share of some records' traces on which both agree, for energy to go on alone
ENOUGH = 950  # traces that settle it, since their share is then known to 1%
PLAIN, FEW_PLAIN = 0.9, 0.1  # share of a record's traces that must then be clear and as expected

BELIEVED = 0.7  # from this belief, the network's word is taken
SAME_PICK = 0.25  # periods between two opinions of one onset


FEW_RECORDED = 0.25  # share of a record's traces
SHARED_EVENT = 0.3  # share of the traces on which energy must have found the network's event

EARLIEST, LATEST = -0.3, 0.7  # periods from an onset to the path of the energy, which comes late
FORERUNNER = 0.2  # of the next lobe: a first lobe that is stronger is surely part of the arrival


class LearnedLook(NamedTuple):
    first: FirstLook
    network: Array  # its onset, in the phase of `first.time`
    belief: Array  # its probability of that
    energy: Array  # the path of the energy alone

    def agreed(self, period: float) -> Array:
        """Where the network is sure, and the trace shows its onset at the same time."""
        same = np.abs(self.first.time - self.network) < SAME_PICK * period
        return same & (self.belief > BELIEVED)


class Habits(NamedTuple):
    """What some records have shown of the whole survey."""

    wavelet: Wavelet  # its lead is from the network's onset
    energy_lead: float = 0.0  # seconds from the path of the energy to the onset
    unanimous: bool = False  # the network and the energy agree nearly everywhere
    plain_share: float = PLAIN
    forerunner: bool = False  # the network takes a faint wave that runs ahead, as P does of S


def energy_agrees(energy: Array | float, onset: Array, period: float) -> Array:
    return (energy > onset + EARLIEST * period) & (energy < onset + LATEST * period)


class _Sample(NamedTuple):
    """The live traces of some records."""

    by_network: Samples  # windows about its onsets, and their signal over noise
    network_snr: Array
    by_energy: Samples
    energy_snr: Array
    long_windows: Samples  # for a two-sided wavelet
    apart: Array  # the network's onset less the path of the energy
    belief: Array
    two_sided: Array


def survey_habits(
    shots: Shots, period: float, expected: Expectation, run: Run, thrifty: bool = False
) -> Habits:
    """If `thrifty`, only the clear traces need be right, so the network is asked less often."""
    chosen = wavelet_rows(shots)
    samples: list[_Sample] = []
    for half in filter(None, (chosen[::2], chosen[1::2])):
        tasks = _tasks(shots, half, period, expected)
        samples += run("Measuring the wavelet", _sample, tasks, len(half))
        sample = _Sample(*map(np.concatenate, zip(*samples)))
        habits = _habits(sample, period)
        if habits.unanimous and len(sample.belief) >= ENOUGH:
            break
    if thrifty and habits.energy_lead and not habits.forerunner:
        unanimous = _unanimous(sample, sample.energy_snr > CLEAR, period)
        return habits._replace(unanimous=unanimous, plain_share=FEW_PLAIN)
    return habits


def learned_look(
    shots: Shots, period: float, expected: Expectation, habits: Habits, run: Run
) -> LearnedLook:
    spread = shots.spread
    tasks = _tasks(shots, spread.records, period, expected, habits)
    *timings, network, belief, energy = by_trace(
        spread, run, "Finding first arrivals", _look, tasks
    )
    return LearnedLook(summed_up(timings, spread, habits.wavelet), network, belief, energy)


def _tasks(
    shots: Shots, records: list[Array], period: float, expected: Expectation, *more: object
) -> Tasks:
    for rows in records:
        yield shots.later(rows), shots.stand(rows), period, expected.at(rows), *more


def _sample(record: Record, stand: Stand, period: float, expected: Expectation) -> _Sample:
    found, seen = opinions(record, stand, period, expected, rough_times(record, period, expected))
    columns = (
        *cut_windows(record, found.network, period),
        *cut_windows(record, found.energy, period),
        long_windows(record, found.network, period, reach=1 / 2),
        found.network - found.energy,
        found.belief,
        seen.two_sided,
    )
    live = record.samples.any(axis=1)
    recorded = live & np.logical_not(stand.rebuilt)  # rebuilt traces only echo an earlier judgement
    chosen = recorded if recorded.sum() > FEW_RECORDED * live.sum() else live
    return _Sample(*(column[chosen] for column in columns))


def _habits(sample: _Sample, period: float) -> Habits:
    if not len(sample.belief):
        return Habits(Wavelet(np.zeros(sample.by_network.shape[1], np.float32), 1.0, 0.0))
    if np.average(sample.two_sided, weights=sample.belief) > 0:
        return Habits(two_sided_wavelet(sample.long_windows, period))
    wavelet = typical_wavelet(sample.by_network, sample.network_snr * sample.belief, period)
    shared = np.abs(sample.apart) < period
    if shared.mean() < SHARED_EVENT:
        return Habits(wavelet)
    apart = float(np.median(sample.apart[shared]))
    # A weak first lobe moves with the rest of its wavelet, so it shows in the stack by energy too.
    by_energy = typical_wavelet(sample.by_energy, sample.energy_snr * shared, period)
    if by_energy.polarity != wavelet.polarity and wavelet.first_lobe_share < FORERUNNER:
        lead = by_energy.lead - apart
        return Habits(by_energy._replace(lead=lead), by_energy.lead, forerunner=True)
    return Habits(wavelet, apart + wavelet.lead, _unanimous(sample, sample.belief >= 0, period))


def _unanimous(sample: _Sample, among: Array, period: float) -> bool:
    agree = energy_agrees(0, sample.apart, period) & (sample.belief > CONVINCED)
    return bool(among.any() and agree[among].mean() >= UNANIMOUS)


def _look(
    record: Record, stand: Stand, period: float, expected: Expectation, habits: Habits
) -> list[Array]:
    """The columns of `timed`, then the rest of a `LearnedLook`'s."""
    path, wavelet = rough_times(record, period, expected), habits.wavelet
    if habits.unanimous:
        columns = timed(record, path + habits.energy_lead, period, wavelet)
        onsets = Onsets(*columns[:-2])
        plain = is_clear(onsets) & (np.abs(path - expected.time) < period)
        if plain.mean() >= habits.plain_share:  # the network would only say the same
            return [*columns, np.nan_to_num(onsets.pilot_time), 1.0 * plain, path]
    found, seen = opinions(record, stand, period, expected, path)
    rough = found.network + wavelet.lead
    if not (wavelet.two_sided or habits.forerunner):
        return [*timed(record, rough, period, wavelet), rough, found.belief, found.energy]
    # The network has found the event, but cannot say which lobe is its onset.
    if habits.forerunner:
        by_energy = found.energy + habits.energy_lead
        rough = np.where(np.abs(by_energy - rough) < period, by_energy, rough)
    columns = timed(record, rough, period, wavelet)
    onsets = Onsets(*columns[:-2])
    time = np.where(np.isnan(onsets.pilot_time), rough, onsets.pilot_time)
    matching = np.where(onsets.snr > AUDIBLE, time, np.nan)  # the second opinion, for a sweep
    _, belief = seen.near(time - wavelet.lead, reach=1 if wavelet.two_sided else 1 / 2)
    return [*columns, time, belief, matching if wavelet.two_sided else found.energy]
