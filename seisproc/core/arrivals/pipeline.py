"""The first arrivals of a survey whose wavelet is known, in five stages.

1. Guide: some whole records are picked, and a surface-consistent fit carries that to the rest.
2. Window: a small network gives each trace's probability map, a few periods round the guide.
3. Stacking: past the offsets at which single records show the arrival, stacks give the guide.
4. Surface-consistent fit: what the other picks predict of each is its prior.
5. Evidence, from which `confidence` gives the probability that each pick is right.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, spaced
from seisproc.core.arrivals import surface
from seisproc.core.arrivals.confidence import Evidence, evidence_of
from seisproc.core.arrivals.faults import polarities
from seisproc.core.arrivals.guide import initial_picks
from seisproc.core.arrivals.network import WINDOW
from seisproc.core.arrivals.picture import CELLS, WINDOW_CELLS, WINDOW_LEAD
from seisproc.core.arrivals.probability import LIKELY, ProbabilityMap, clarity, view
from seisproc.core.arrivals.records import Record, Shots, Wavelet
from seisproc.core.arrivals.stacking import follow_outward
from seisproc.tasks import Run

GUIDE_TRACES, GUIDE_RECORDS = 3200, 8  # at least so many of each are seen whole
SHARP = 0.75  # cells: the widest peak that a trace's own arrival gives
PLAIN = 0.25  # share of an offset's traces with a sharp pick, under which stacks take over
CONVINCED = 0.7  # mean probability of a stretch of picks, from which they stand against stacks
LOST = 0.5  # of the usual share of likely picks; a record with less is seen whole after all
# Errors of a guide in periods: from stacks, from the user, or from whole records.
STACKED, GIVEN, CARRIED = 1 / 8, 1 / 2, 1.0
SUREST = 1 / 10  # periods: no prediction counts as better
UNCLEAR = 0.35  # of those errors, on a noisy trace: they then have more say than the network


class Arrivals(NamedTuple):
    """For each trace."""

    time: Array  # NaN if it is dead
    deviation: Array
    evidence: Evidence
    upward: Array  # from -1 to 1: whether it has the survey's polarity
    predicted: Array  # by the other traces
    support: Array  # as in `Followed`


def first_arrivals(shots: Shots, wavelet: Wavelet, guide: Array | None, run: Run) -> Arrivals:
    picker, spread, period = _Picker(shots, wavelet, run), shots.spread, wavelet.period
    if guide is None:
        picker.find_guide()
    else:
        picker.follow(guide)
    predicted = surface.predict(picker.likely_picks(), spread)
    scatter = np.clip(predicted.scatter, SUREST * period, period)
    peak = picker.guided().given(predicted.time, scatter * picker.leeway).likeliest()
    evidence = evidence_of(peak, picker.seen, predicted, picker.support, spread, period)
    time = np.where(picker.seen.live, peak.time, np.nan)
    return Arrivals(time, peak.deviation, evidence, picker.upward, predicted.time, picker.support)


class _Picker:
    """Holds each trace's guide, and the probability map of the window round it."""

    def __init__(self, shots: Shots, wavelet: Wavelet, run: Run) -> None:
        self.shots, self.spread, self.wavelet, self.run = shots, shots.spread, wavelet, run
        count, self.period = len(shots.start), wavelet.period
        self.guide, self.error = np.zeros(count), np.full(count, CARRIED)
        maps = np.zeros((count, WINDOW_CELLS), np.float32)
        self.seen = ProbabilityMap(maps, np.zeros(count), self.period / CELLS)
        self.upward, self.clear = np.zeros(count), np.zeros(count)
        self.support = np.full(count, np.nan)

    @property
    def leeway(self) -> Array:
        return UNCLEAR + (1 - UNCLEAR) * self.clear

    def follow(self, guide: Array) -> None:
        self.error[:] = GIVEN
        self._cut_windows(guide)

    def find_guide(self) -> None:
        shot, total = self.spread.shot, len(self.spread.records)
        chosen = spaced(total, max(GUIDE_TRACES * total // len(shot), GUIDE_RECORDS))
        initial = self._initial_picks(chosen, to_the_end=False)
        predicted = surface.predict(initial, self.spread).time
        self._cut_windows(np.where(np.isnan(initial), predicted, initial))
        found = np.bincount(shot, self._sharp()) / np.bincount(shot)
        self._search_whole(np.flatnonzero(found < LOST * np.median(found[chosen])))
        if not surface.stands_alone(self.spread):
            self._stack_far_offsets()

    def guided(self) -> ProbabilityMap:
        return self.seen.given(self.guide, self.error * self.period * self.leeway)

    def likely_picks(self) -> Array:
        time = self.guided().likeliest().time
        stacked = np.where(self.error == STACKED, self.guide, np.nan)
        return np.where(self.clear * self.seen.near(time).probability > LIKELY, time, stacked)

    def _search_whole(self, shots: Array) -> None:
        """For shots whose windows show little, such as those whose triggers fired far too early."""
        initial = self._initial_picks(shots, to_the_end=True)
        moved = self.guide + surface.along_shot(initial - self.guide, self.spread)
        guide = np.where(np.isnan(initial), moved, initial)
        self._cut_windows(np.where(np.isin(self.spread.shot, shots), guide, np.nan))

    def _sharp(self) -> Array:
        peak = self.seen.likeliest()
        return np.asarray((peak.probability > LIKELY) & (peak.deviation < SHARP * self.seen.step))

    def _stack_far_offsets(self) -> None:
        sharp, bins, offset = self._sharp(), self.spread.offset_bin, self.spread.offset
        reach = offset[bins <= np.cumsum(np.bincount(bins, sharp - PLAIN)).argmax()].max()
        if not (sharp.any() and (offset > reach).any()):
            return
        picks = np.where(sharp | (offset <= reach), self.likely_picks(), np.nan)
        by_shot, by_receiver = polarities(self.upward, 1.0 * sharp, self.spread)
        sign = self.wavelet.polarity * by_shot * by_receiver
        time, self.support = follow_outward(self.shots, self.wavelet, picks, sign, reach, self.run)
        own = self.seen.likeliest().probability
        doubted = surface.mean_along_shot(own, self.seen.live, self.spread) < CONVINCED
        stacked = doubted & (self.support > LIKELY)
        self._cut_windows(np.where(stacked, time, np.nan))
        sharp = self._sharp() & (np.abs(self.seen.likeliest().time - time) < self.period / 2)
        self.clear *= sharp | ~stacked
        in_noise = surface.mean_along_shot(sharp, stacked, self.spread) < PLAIN
        self.error[stacked & in_noise] = STACKED

    def _initial_picks(self, shots: Array, to_the_end: bool) -> Array:
        """Those that are likely, on those shots."""
        records, time = [self.spread.records[n] for n in shots], np.full(len(self.guide), np.nan)
        tasks = ((self.shots.later(rows), self.wavelet, to_the_end) for rows in records)
        results = self.run("Finding the moveout", initial_picks, tasks, len(records))
        for rows, peak in zip(records, results, strict=True):
            clear = clarity(peak.deviation / self.seen.step, self.spread.branch[rows])
            likely = clear * peak.probability > LIKELY
            time[rows[likely]] = peak.time[likely]
        return time

    def _cut_windows(self, guide: Array) -> None:
        """Round the new guide, where it is not NaN."""
        wanted = np.isfinite(guide)
        self.guide[wanted] = guide[wanted]
        records = [rows[wanted[rows]] for rows in self.spread.records if wanted[rows].any()]
        first = self.guide - WINDOW_LEAD * self.period
        tasks = ((self.shots.later(rows), first[rows], self.wavelet) for rows in records)
        results = self.run("Picking", _window, tasks, len(records))
        for rows, found in zip(records, results, strict=True):
            self.seen.values[rows], self.upward[rows], self.clear[rows] = found
        self.seen.first[wanted] = first[wanted]


def _window(record: Record, first: Array, wavelet: Wavelet) -> list[Array]:
    """The network is trained to expect an upward first lobe, which halves its choice of lobes."""
    upright = replace(record, samples=np.float32(wavelet.polarity) * record.samples)
    seen = view(WINDOW, upright, first, wavelet.period, WINDOW_CELLS, wavelet.two_sided)
    clear = clarity(seen.map.likeliest().deviation / seen.map.step, record.branch)
    return [seen.map.values.astype(np.float16), np.tanh(seen.upward / 2), clear]
