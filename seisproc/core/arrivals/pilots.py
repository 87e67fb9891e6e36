"""Traces aligned on their arrivals, the stack of each offset as a pilot, and their correlations."""

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array, Samples, labels
from seisproc.core.arrivals.network_input import CELLS, HIGH_CUT, WINDOW_CELLS, WINDOW_LEAD
from seisproc.core.arrivals.records import Record, Shots, Wavelet
from seisproc.core.arrivals.windows import in_window
from seisproc.core.numerics.medians import group_medians
from seisproc.core.numerics.resample import windows
from seisproc.core.numerics.sums import sums_by
from seisproc.parallel.tasks import Run
from seisproc.survey.spread import BIN_EDGE

LEAD = round(WINDOW_LEAD * CELLS)  # the cell of a window at which its arrival is expected
PILOT = slice(LEAD - 3 * CELLS // 4, LEAD + 5 * CELLS // 4)  # the cells that are correlated
TAPER = np.hanning(PILOT.stop - PILOT.start + 2)[1:-1].astype(np.float32) ** 0.5
LAGS = np.arange(-CELLS, CELLS + 1, dtype=np.float32) / CELLS  # periods
SURE, CLEAR = 0.85, 2.0  # probability, and signal over noise, from which a stack's pick is heeded
WITHHELD = 4  # one trace in so many
FAINTEST = 0.4  # signal over noise, after correlation, that counts as an arrival
LOUDEST = 1e6  # times a window's size; a muted trace would otherwise overflow
DRIFT = 0.5  # periods that a time may move before its window is cut again
AT_ONCE = 1000  # traces in a task


def _cut(record: Record, first: Array, period: float) -> Samples:
    traces = record.cut(first, period / CELLS, WINDOW_CELLS, HIGH_CUT / period)
    return traces - traces[:, : PILOT.stop].mean(axis=1, keepdims=True)


class Pilots:
    """Each trace's window at unit size, and the time in it that is now taken for the arrival."""

    def __init__(self, shots: Shots, wavelet: Wavelet, sign: Array, run: Run) -> None:
        self.shots, self.spread, self.wavelet = shots, shots.spread, wavelet
        self.sign, self.run, self.period = sign, run, wavelet.period
        count, spread, self.step = len(sign), shots.spread, wavelet.period / CELLS
        self.time, self.first, self.size = np.full((3, count), np.nan)
        self.windows = np.zeros((count, WINDOW_CELLS), np.float32)
        stations_out = np.floor(spread.offset / spread.spacing - BIN_EDGE).astype(int)
        self.withheld = (spread.shot + stations_out) % WITHHELD == 0

    def place(self, chosen: Array, time: Array) -> None:
        """Give the `chosen` traces those times. Those that are off their windows are read."""
        held = np.abs(time - LEAD * self.step - self.first) < DRIFT * self.period
        if len(new := np.flatnonzero(chosen & ~held)):
            self._read(new, time[new] - LEAD * self.step)
        self.time[chosen] = time[chosen]
        self.rows = np.flatnonzero(np.isfinite(self.time))
        self.bins = labels(self.spread.offset_bin[self.rows])
        self.weight = self._weights()

    def _read(self, rows: Array, first: Array) -> None:
        parts = np.array_split(np.arange(len(rows)), len(rows) // AT_ONCE + 1)
        tasks = ((self.shots.later(rows[own]), first[own], self.period) for own in parts)
        cut = np.vstack([*self.run("Stacking far offsets", _cut, tasks, len(parts))])
        size = cut[:, : PILOT.stop].std(axis=1, dtype=float)
        self.first[rows], self.size[rows] = first, np.where(size > 0, size, np.nan)
        self.windows[rows] = np.nan_to_num(cut / self.size[rows, None]).clip(-LOUDEST, LOUDEST)

    def _weights(self) -> Array:
        """A trace that is louder than the quieter half at its offset is so by noise."""
        size, bins = self.size[self.rows], self.bins
        quieter = np.where(size <= group_medians(size, bins)[bins], size, np.nan)
        return np.nan_to_num(np.minimum(group_medians(quieter, bins)[bins] / size, 1)).astype("f4")

    def _aligned(self, cells: int) -> Samples:
        lag = (self.time - self.first)[self.rows] / self.step - LEAD
        sign = self.sign[self.rows, None].astype(np.float32)
        return sign * windows(self.windows[self.rows], lag, 1, cells)

    def _stacks(self, aligned: Samples) -> Samples:
        return sums_by(self.bins, aligned * (self.weight * ~self.withheld[self.rows])[:, None])

    def tie(self, free: Array) -> None:
        """Move the `free` traces by the network's picks on the stack of each offset."""
        spread, stacks = self.spread, self._stacks(self._aligned(WINDOW_CELLS))
        offset, time = (group_medians(x[self.rows], self.bins) for x in (spread.offset, self.time))
        first, line = time - LEAD * self.step, np.zeros(len(time), int)
        record = Record(stacks, self.step, first, offset, line, spread.in_metres)
        picks = in_window(record, time, self.wavelet._replace(polarity=1)).best()
        if (sure := (picks.probability > SURE) & (picks.snr > CLEAR)).any():
            self.time += free * np.interp(spread.offset, offset[sure], (picks.time - time)[sure])

    def unstacked_energy(self) -> Array:
        """(bin, cell): what the traces at each offset do not have in common."""
        aligned, weight = self._aligned(PILOT.stop), self.weight[:, None] ** 2
        total = sums_by(self.bins, weight) + 1e-9
        mean = sums_by(self.bins, weight * aligned) / total
        return sums_by(self.bins, weight * (aligned - mean[self.bins]) ** 2) / total

    def _correlations(self) -> Array:
        """With the pilot of each one's offset, (trace, lag), over their noise."""
        aligned = self._aligned(PILOT.stop + len(LAGS) // 2)
        stacks = self._stacks(aligned[:, PILOT])
        pilots = scipy.ndimage.convolve1d(stacks, [1, 2, 1], axis=0, mode="constant")
        pilots *= TAPER / (np.sqrt(pilots**2 @ TAPER)[:, None] + 1e-30)
        shifted = sliding_window_view(aligned, len(TAPER), axis=1)
        energy = scipy.ndimage.correlate1d(aligned**2, TAPER, axis=1, origin=-len(TAPER) // 2)
        match = np.einsum("tlc,tc->tl", shifted, pilots[self.bins])
        match /= np.sqrt(energy[:, : match.shape[1]] + 1e-12)
        ahead = match[:, : -len(LAGS) // 2 - CELLS]  # of the arrival, where there is only noise
        noise = np.sqrt(np.sum(ahead**2) / (np.count_nonzero(ahead) + 1) + 1e-9)
        return np.asarray(match[:, -len(LAGS) :] / noise)

    def _expected(self, match: Array, weight: Array) -> Array:
        """The correlation of each trace that has a `weight`, by the mean at its offset."""
        total = np.bincount(self.bins, weight * match[:, len(LAGS) // 2])
        mean = np.maximum(total / (np.bincount(self.bins, weight**2) + 1), FAINTEST)
        return weight * mean[self.bins]

    def likelihood(self) -> Array:
        """Its logarithm, (trace, lag); 0 on the traces that are withheld or not yet placed."""
        match, logs = self._correlations(), np.zeros((len(self.time), len(LAGS)), np.float32)
        expected = self._expected(match, self.weight * ~self.withheld[self.rows])
        logs[self.rows] = match * expected[:, None]
        return logs

    def withheld_ratio(self) -> Array:
        """The log likelihood ratio of an arrival to none, on the withheld traces."""
        match = self._correlations()
        expected = self._expected(match, self.weight * self.withheld)
        return np.asarray(expected * (match[:, len(LAGS) // 2] - expected / 2))
