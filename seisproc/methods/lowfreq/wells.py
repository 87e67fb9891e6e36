"""A well's log, on the traces' time axis and along its path."""

from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, Samples

FINER = 16  # a log is averaged on a grid this much finer than the traces'
LOGGED = 0.25  # the least quality that is no gap


@dataclass(frozen=True)
class Well:
    """Natural-log impedance against seconds after the first sample, at a cell of a line or cube."""

    times: Array
    log_impedance: Array
    cell: tuple[int, ...]
    name: str = "well"
    quality: Array | None = None  # at each time, from 0 in a gap to 1 with sonic and density
    path: Array | None = None  # (time, axis): the cells that a deviated well passes
    vouched: bool = False  # whether check shots give its times
    depths: Array | None = None  # at each time, in metres along the hole
    off_line: float = 0.0  # trace spacings between the well and its cell

    def sampled(self, count: int, interval: float) -> tuple[Samples, Array]:
        """The log on the traces' axis, held beyond its ends, and which samples it covers."""
        axis, times, log = interval * np.arange(count), self.times, self.log_impedance
        if np.median(np.diff(times)) < interval / 2:  # average first, or thin beds would alias
            times, log = self._averaged(interval)
        covered = (axis >= times[0] - 1e-9) & (axis <= times[-1] + 1e-9)
        return np.interp(axis, times, log), covered & (self.qualities(count, interval) >= LOGGED)

    def qualities(self, count: int, interval: float) -> Array:
        if self.quality is None:
            return np.ones(count)
        return np.interp(interval * np.arange(count), self.times, self.quality)

    def cells(self, count: int, interval: float) -> Array:
        """(sample, axis): where the well is at each time."""
        if self.path is None:
            return np.tile(self.cell, (count, 1))
        later = np.searchsorted(self.times, interval * np.arange(count))
        return self.path[later.clip(max=len(self.times) - 1)]

    def _averaged(self, interval: float) -> tuple[Array, Array]:
        """Fine times, and the log's mean over `interval` about each."""
        fine, half = np.arange(self.times[0], self.times[-1], interval / FINER), FINER // 2
        means = (self.log_impedance[1:] + self.log_impedance[:-1]) / 2
        integral = np.r_[0, np.cumsum(np.diff(self.times) * means)]
        log = np.gradient(np.interp(fine, self.times, integral), fine)
        window = np.hanning(FINER + 3)[1:-1] / (half + 1)
        mean = np.convolve(np.pad(log, half, "edge"), window, "valid")
        return fine[half:-half], mean[half:-half]
