"""The first look at a survey with the network's help."""

import os
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.alignment import cut_windows
from seisproc.core.arrivals.first_look import (
    AUDIBLE,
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
from seisproc.core.numerics.tasks import Run, Tasks

SAME_EVENT = 0.5  # periods between the path of the energy, which comes late, and an onset
UNANIMOUS = 0.97  # share of some records' traces on which both agree, for energy to go on alone
PLAIN = 0.9  # share of a record's traces that must then be clear, and where they were expected

BELIEVED = 0.7  # from this belief, the network's word is taken
SAME_PICK = 0.25  # periods between two opinions of one onset

SWEPT_ODDS = np.log(1 / 4)  # of a sweep among the training gathers; the data must add to that

SHARED_EVENT = 0.3  # share of the traces on which energy must have found the network's event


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

    wavelet: Wavelet  # its lead is from the network's onset
    energy_lead: float  # seconds from the path of the energy to the onset
    unanimous: bool

class _Sample(NamedTuple):
    """The live traces of some records."""

    by_network: Samples  # windows about its onsets, and their signal over noise
    network_snr: Array
    by_energy: Samples
    energy_snr: Array
    views: Samples  # for a two-sided wavelet
    apart: Array  # the network's onset less the path of the energy
    belief: Array
    two_sided: Array






def learned_look(shots: Shots, period: float, expected: Expectation, run: Run) -> LearnedLook:
    def tasks(records: list[Array], *more: object) -> Tasks:
        for rows in records:
            yield shots.record(rows), shots.stand(rows), period, expected.at(rows), *more

    spread, chosen = shots.spread, wavelet_rows(shots)
    samples = run("Measuring the wavelet", _sample, tasks(chosen), len(chosen))
    habits = _habits(_Sample(*map(np.concatenate, zip(*samples))), period)
    columns = by_trace(spread, run, "Finding first arrivals", _look, tasks(spread.records, habits))
    return LearnedLook(summed_up(columns[:-3], spread, habits.wavelet), *columns[-3:])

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
    return _Sample(*(column[record.samples.any(axis=1)] for column in columns))

def _habits(sample: _Sample, period: float) -> Habits:
    if not len(sample.belief):
        silence = np.zeros(sample.by_network.shape[1], np.float32)
        return Habits(Wavelet(silence, 1.0, 0.0), 0.0, unanimous=False)
    if os.environ.get("DBG"): print("  sides",np.average(sample.two_sided, weights=sample.belief).round(1), np.percentile(sample.two_sided[sample.network_snr>np.median(sample.network_snr)],[25,50,75]).round(1))
    if np.average(sample.two_sided, weights=sample.belief) > SWEPT_ODDS:
        return Habits(two_sided_wavelet(sample.views, period), 0.0, unanimous=False)
    wavelet = typical_wavelet(sample.by_network, sample.network_snr * sample.belief, period)
    shared = np.abs(sample.apart) < 2 * SAME_EVENT * period
    if shared.mean() < SHARED_EVENT:
        return Habits(wavelet, 0.0, unanimous=False)
    apart = float(np.median(sample.apart[shared]))
    # A weak first lobe moves with the rest of its wavelet, so it shows in the stack by energy too.
    # If it does not, the network has taken a faint wave that merely runs ahead, as P does of S.
    by_energy = typical_wavelet(sample.by_energy, sample.energy_snr * shared, period)
    if by_energy.polarity != wavelet.polarity and by_energy.lead - apart > wavelet.lead:
        wavelet = by_energy._replace(lead=by_energy.lead - apart)
    agree = (np.abs(sample.apart - apart) < SAME_EVENT * period) & (sample.belief > CONVINCED)
    return Habits(wavelet, apart + wavelet.lead, bool(agree.mean() >= UNANIMOUS))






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
    found, seen = opinions(record, stand, period, expected, path)
    network = found.network + wavelet.lead
    columns = timed(record, network, period, wavelet)
    if wavelet.two_sided:  # the network finds the event, and the match says which cycle
        onsets = Onsets(*columns[:-2])
        alike = np.where(onsets.snr > AUDIBLE, onsets.time, np.nan)
        return [*columns, onsets.time, seen.near(onsets.time - wavelet.lead, reach=1)[1], alike]
    return [*columns, network, found.belief, energy]
