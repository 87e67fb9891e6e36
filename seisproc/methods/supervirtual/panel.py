"""The windowed first arrivals of one side of some neighbouring shots."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples, labels
from seisproc.core.numerics.robust import correlation
from seisproc.methods.supervirtual.windows import BAND


@dataclass(frozen=True)
class Panel:
    windows: Samples  # (trace, sample), zeros if dead
    taper: Samples
    interval: float
    period: float
    delay: Array  # time of each window's first sample, less the moveout that all shots share
    shot: Array  # in order along the line
    station: Array  # in order away from the shots
    offset: Array

    @cached_property
    def cell(self) -> tuple[Array, Array]:
        """Each trace's row and column in a matrix of sources by receivers."""
        return labels(self.shot), labels(self.station)

    @cached_property
    def _length(self) -> int:
        """Half as long again as a window, so that its lags do not wrap around."""
        return fft.next_fast_len(3 * self.windows.shape[1] // 2, real=True)

    @cached_property
    def _shift(self) -> Array:
        """The phase that puts each window at its delay, (trace, frequency), over the used band."""
        hertz = fft.rfftfreq(self._length, self.interval)
        used = hertz[hertz <= BAND / self.period]
        turns = np.outer(self.delay - self.delay.mean(), used).astype(np.float32)
        return np.cos(2 * np.pi * turns) - 1j * np.sin(2 * np.pi * turns)

    def matrix(self, values: Array) -> Array:
        """Values of each trace laid out by source and receiver, on the last two axes."""
        row, column = self.cell
        laid = np.zeros((*values.shape[1:], row.max() + 1, column.max() + 1), values.dtype)
        laid[..., row, column] = values.T
        return laid

    def spectra(self, windows: Samples) -> Array:
        band = fft.rfft(windows * self.taper, self._length)[:, : self._shift.shape[1]]
        return self.matrix(band * self._shift)

    def traces(self, spectra: Array) -> Samples:
        band = spectra[:, self.cell[0], self.cell[1]].T * self._shift.conj()
        return fft.irfft(band, self._length)[:, : self.windows.shape[1]]

    def size(self, windows: Samples) -> Array:
        """Root mean square under the taper."""
        return np.sqrt(np.square(windows, dtype=float) @ self.taper**2 / np.sum(self.taper**2))

    def normalised(self, windows: Samples) -> Samples:
        return (windows / np.maximum(self.size(windows), 1e-300)[:, None]).astype(np.float32)

    def likeness(self, these: Samples, those: Samples) -> Array:
        return correlation(these * self.taper, those * self.taper, axis=1)
