"""Follow the first arrival out past the offsets at which single records show it.

Band by band, the surface-consistent fit predicts the times. The network picks the stack of each
offset, so it sees a change of refractor. Correlations with that stack, summed over neighbours,
receivers and shots, give the delays. A quarter of the traces have no say, and test the result.
"""

from typing import NamedTuple

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array, Samples, labels
from seisproc.core.arrivals import surface
from seisproc.core.arrivals.network import WINDOW
from seisproc.core.arrivals.picture import CELLS, HIGH_CUT, WINDOW_CELLS, WINDOW_LEAD
from seisproc.core.arrivals.probability import view
from seisproc.core.arrivals.records import Record, Shots, Wavelet
from seisproc.core.numerics.medians import group_medians
from seisproc.core.numerics.neighbours import nearness, sums_by
from seisproc.core.numerics.resample import windows
from seisproc.survey.spread import BIN_EDGE
from seisproc.tasks import Run

LEAD = round(WINDOW_LEAD * CELLS)  # the cell of a window at which its arrival is expected
PILOT = slice(LEAD - 3 * CELLS // 4, LEAD + 5 * CELLS // 4)  # the cells that are correlated
LAGS = np.arange(-3 * CELLS // 4, 3 * CELLS // 4 + 1)
BAND = 1.15  # ratio of a band's farthest offset to its nearest
# In periods: how far the fit is likely to be off for a neighbourhood, a receiver and a shot.
LOCAL, RECEIVER, SHOT = 0.2, 0.1, 0.07
ROUNDS = 2  # of aligning those three in turn
SURE = 0.8  # probability from which a stack's pick is heeded
NEIGHBOURS, WITNESSES = 48, 48  # nearest in source and receiver
WITHHELD = 4  # one trace in so many
FAINTEST = 0.4  # signal over noise, after correlation, that counts as an arrival
LOUDEST = 1e6  # times a window's size; a muted trace would otherwise overflow
DOUBT = 3.0  # log odds against an arrival at an offset, since many offsets are tried
AT_ONCE = 1000  # traces in a task


class Followed(NamedTuple):
    time: Array
    support: Array  # the probability, by the withheld traces, that an arrival is there; NaN if near


def follow_outward(
    shots: Shots, wavelet: Wavelet, picks: Array, sign: Array, reach: float, run: Run
) -> Followed:
    """From `picks`, which are common up to `reach`. `sign` makes every first lobe upward."""
    stacks, offset = _Stacks(shots, wavelet, sign, run), shots.spread.offset
    far, known = offset > reach, np.where(offset > reach, np.nan, picks)
    picks = np.where(stacks.withheld, np.nan, picks)
    stacks.refit(known, (offset > reach / 2) & ~far)
    while reach < offset.max():
        nearest, reach = reach / BAND**2, max(BAND * reach, offset[offset > reach].min())
        active = (offset > nearest) & (offset <= reach)
        stacks.refit(np.where(active & np.isnan(known), picks, known), active)
        stacks.tie(far)
        stacks.align(np.flatnonzero(active))
        known[far] = stacks.time[far]
    stacks.refit(known, far)  # once more, now that every band has a say in each delay
    stacks.align(np.flatnonzero(far))
    stacks.tie(far)
    return Followed(stacks.time, stacks.support(np.flatnonzero(far)))


def _cut(record: Record, first: Array, period: float) -> Samples:
    traces = record.cut(first, period / CELLS, WINDOW_CELLS, HIGH_CUT / period)
    return traces - traces[:, : PILOT.stop].mean(axis=1, keepdims=True)


class _Stacks:
    """Each trace's window at unit size, and the time in it that is now taken for the arrival."""

    def __init__(self, shots: Shots, wavelet: Wavelet, sign: Array, run: Run) -> None:
        self.shots, self.spread, self.wavelet = shots, shots.spread, wavelet
        self.sign, self.run, self.step = sign, run, wavelet.period / CELLS
        count, spread = len(sign), shots.spread
        self.time, self.first, self.size = np.full(count, np.nan), np.zeros(count), np.zeros(count)
        self.windows = np.zeros((count, WINDOW_CELLS), np.float32)
        self.ends = np.c_[spread.source, spread.receiver]
        stations_out = np.floor(spread.offset / spread.spacing - BIN_EDGE).astype(int)
        self.withheld = (spread.shot + stations_out) % WITHHELD == 0

    def refit(self, known: Array, active: Array) -> None:
        """Put the `active` traces where the fit to the `known` times, and its local misfit, say."""
        fitted = surface.decompose(known, self.spread).time
        rows, near = np.flatnonzero(active), np.flatnonzero(active & np.isfinite(known))
        if len(near):
            weights = nearness(self.ends[rows], self.ends[near], NEIGHBOURS)
            misfit, limit = (known - fitted)[near], self.wavelet.period / 2
            fitted[rows] += weights @ misfit.clip(-limit, limit) / (weights.sum(axis=1) + 1e-9)
        new = rows[np.isnan(self.time[rows])]
        self.time[rows] = fitted[rows]
        if len(new):
            self._cut(new)

    def _cut(self, rows: Array) -> None:
        self.first[rows] = self.time[rows] - LEAD * self.step
        parts = np.array_split(rows, len(rows) // AT_ONCE + 1)
        tasks = ((self.shots.later(own), self.first[own], self.wavelet.period) for own in parts)
        cut = np.vstack([*self.run("Stacking far offsets", _cut, tasks, len(parts))])
        self.size[rows] = cut[:, : PILOT.stop].std(axis=1, dtype=float)
        size = np.where(self.size[rows] > 0, self.size[rows], np.inf)
        self.windows[rows] = np.clip(cut * (self.sign[rows] / size)[:, None], -LOUDEST, LOUDEST)

    def _aligned(self, rows: Array) -> Samples:
        lag = (self.time[rows] - self.first[rows]) / self.step - LEAD
        return windows(self.windows[rows], lag, 1, WINDOW_CELLS)

    def _weights(self, rows: Array) -> Array:
        """A trace that is louder than the quieter half at its offset is so by noise."""
        size, bins = np.where(self.size[rows] > 0, self.size[rows], np.nan), self._bins(rows)
        quieter = np.where(size <= group_medians(size, bins)[bins], size, np.nan)
        return np.nan_to_num(np.minimum(group_medians(quieter, bins)[bins] / size, 1)).astype("f4")

    def _bins(self, rows: Array) -> Array:
        return labels(self.spread.offset_bin[rows])

    def _stack_picks(self) -> tuple[Array, Array]:
        """The offsets whose stacks the network is sure of, and its picks less their times."""
        used = np.flatnonzero(np.isfinite(self.time) & ~self.withheld)
        bins, period = self._bins(used), self.wavelet.period
        stacks = sums_by(bins, self._aligned(used) * self._weights(used)[:, None])
        offset, time = (group_medians(x[used], bins) for x in (self.spread.offset, self.time))
        first, line = time - LEAD * self.step, np.zeros(len(time), int)
        record = Record(stacks, self.step, first, offset, line, self.spread.in_metres)
        seen = view(WINDOW, record, first, period, WINDOW_CELLS, self.wavelet.two_sided)
        peak = seen.map.likeliest()
        sure = peak.probability > SURE
        return offset[sure], scipy.ndimage.median_filter(
            (peak.time - time)[sure], 3, mode="nearest"
        )

    def tie(self, free: Array) -> None:
        """Move the `free` traces by the network's picks on the stacks."""
        offset, move = self._stack_picks()
        if len(offset):
            self.time += free * np.interp(self.spread.offset, offset, move)

    def _correlations(self, rows: Array) -> tuple[Array, Array]:
        """With the stack of each one's offset, (trace, lag), over their noise; and the weights."""
        aligned, bins, weight = self._aligned(rows), self._bins(rows), self._weights(rows)
        stacks = sums_by(bins, aligned[:, PILOT] * (weight * ~self.withheld[rows])[:, None])
        pilots = scipy.ndimage.convolve1d(stacks, [1, 2, 1], axis=0, mode="constant")
        pilots *= np.hanning(pilots.shape[1] + 2)[1:-1] ** 0.5
        shifted = sliding_window_view(aligned, pilots.shape[1], axis=1)
        match = np.einsum("tlc,tc->tl", shifted[:, : PILOT.start + LAGS[-1] + 1], pilots[bins])
        match /= np.sqrt(np.mean(match**2, axis=1, keepdims=True)) + 1e-30
        return match[:, -len(LAGS) :], weight

    def _strength(self, rows: Array, match: Array, weight: Array) -> Array:
        """The mean correlation at each one's offset, over the traces with that `weight`."""
        bins = self._bins(rows)
        total = np.bincount(bins, weight * match[:, len(LAGS) // 2])
        return np.maximum(total / (np.bincount(bins, weight**2) + 1), FAINTEST)[bins]

    def align(self, rows: Array) -> None:
        """Move each group of traces to the mean of its lag's posterior distribution."""
        near = nearness(self.ends[rows], self.ends[rows], NEIGHBOURS)
        station, shot = labels(self.spread.station[rows]), labels(self.spread.shot[rows])
        groupings = (
            (lambda values: near @ values, LOCAL),
            (lambda values: sums_by(station, values)[station], RECEIVER),
            (lambda values: sums_by(shot, values)[shot], SHOT),
        )
        for summed, error in ROUNDS * groupings:
            match, weight = self._correlations(rows)
            weight *= ~self.withheld[rows]
            likelihood = summed(match * (weight * self._strength(rows, match, weight))[:, None])
            odds = scipy.special.softmax(likelihood - 0.5 * (LAGS / CELLS / error) ** 2, axis=1)
            self.time[rows] += self.step * (odds @ LAGS)

    def support(self, rows: Array) -> Array:
        """By the likelihood ratio on withheld traces: those nearby, and those at each offset."""
        match, weight = self._correlations(rows)
        witness = self.withheld[rows]
        expected = weight * witness * self._strength(rows, match, weight * witness)
        ratio = expected * (match[:, len(LAGS) // 2] - expected / 2)
        bins, support = self._bins(rows), np.full(len(self.time), np.nan)
        by_offset = np.convolve(np.bincount(bins, ratio), [1, 1, 1])[1:-1][bins]
        support[rows] = 0
        if witness.any():
            nearby = nearness(self.ends[rows], self.ends[rows[witness]], WITNESSES) @ ratio[witness]
            support[rows] = scipy.special.expit(np.minimum(nearby, by_offset - DOUBT))
        return support
