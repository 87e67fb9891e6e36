"""Tight frames in which seismic events are sparse: `adjoint(forward(x))` is `x`."""

import math
from typing import Protocol

import numpy as np
from numpy.lib.stride_tricks import as_strided, sliding_window_view
from scipy import fft

from seisproc.arrays import Array, Samples


class Frame(Protocol):
    def forward(self, samples: Samples) -> Array: ...

    def adjoint(self, coefficients: Array) -> Samples: ...

    def finest(self, coefficients: Array) -> Array:
        """The coefficients of the finest scale, which hold little but noise."""


def _sine(hop: int) -> Array:
    return np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)).astype(np.float32)


def split(values: Array, hop: int) -> Array:
    """Half-overlapping sine windows, as (..., window, place). They overhang both ends, so nothing wraps around."""
    padded = np.pad(values, [*[(0, 0)] * (values.ndim - 1), (hop, hop + -values.shape[-1] % hop)])
    return sliding_window_view(padded, 2 * hop, axis=-1)[..., ::hop, :] * _sine(hop)


def join(windows: Array, length: int) -> Array:
    """The adjoint and inverse of `split`."""
    hop = windows.shape[-1] // 2
    tapered = windows * _sine(hop)
    return (tapered[..., 1:, :hop] + tapered[..., :-1, hop:]).reshape(*windows.shape[:-2], -1)[..., :length]


def _overlapping(rows: Array, hop: int) -> Array:
    """A view of (batch, row, column) as (batch, window, 2 * hop rows, column)."""
    (batches, count, columns), (batch, row, column) = rows.shape, rows.strides
    return as_strided(rows, (batches, count // hop - 1, 2 * hop, columns), (batch, hop * row, row, column))


class TimeWindows:
    """Samples (..., time) to cells (..., frame, frequency)."""

    def __init__(self, count: int, hop: int) -> None:
        self.count, self.hop = count, hop
        self._gain = np.r_[1, np.full(hop - 1, np.sqrt(2)), 1].astype(np.float32)  # for the negative frequencies

    def forward(self, samples: Samples) -> Array:
        return fft.rfft(split(samples, self.hop), norm="ortho") * self._gain

    def adjoint(self, cells: Array) -> Samples:
        return join(fft.irfft(cells / self._gain, norm="ortho"), self.count)


class SpaceWindows:
    """Cells to plane waves: each space axis becomes (window, wavenumber).

    The windows are those of `split`. They are so short that one matrix product beats tapering and an FFT.
    """

    def __init__(self, shape: tuple[int, ...], hop: int) -> None:
        self.shape, self.hops = shape, [min(hop, fft.next_fast_len(length)) for length in shape]
        self.window_axes, self.wavenumber_axes = (tuple(range(first, 2 * len(shape), 2)) for first in (0, 1))
        self._matrices = [fft.fft(np.diag(_sine(hop)), axis=0, norm="ortho") for hop in self.hops]
        # (window, trace): each trace's share of each window's energy.
        self._energies = [
            np.sum(split(np.eye(length, dtype=np.float32), hop) ** 2, axis=2).T / hop
            for length, hop in zip(shape, self.hops)
        ]

    def forward(self, cells: Array) -> Array:
        for axis, hop in reversed(list(enumerate(self.hops))):
            before, length, after = cells.shape[:axis], cells.shape[axis], cells.shape[axis + 1 :]
            padded = np.empty((math.prod(before), (-(-length // hop) + 2) * hop, math.prod(after)), np.complex64)
            padded[:, :hop], padded[:, hop + length :] = 0, 0
            padded[:, hop : hop + length] = cells.reshape(len(padded), length, -1)
            cells = (self._matrices[axis] @ _overlapping(padded, hop)).reshape(*before, -1, 2 * hop, *after)
        return cells

    def adjoint(self, waves: Array) -> Array:
        for axis, (length, hop) in enumerate(zip(self.shape, self.hops)):
            before, after, inverse = waves.shape[:axis], waves.shape[axis + 2 :], self._matrices[axis].conj().T
            # Each trace is the end of one window plus the start of the next.
            pairs = _overlapping(waves.reshape(math.prod(before), -1, math.prod(after)), 2 * hop)
            cells = np.hstack([inverse[hop:], inverse[:hop]]) @ pairs
            waves = cells.reshape(len(cells), -1, cells.shape[-1])[:, :length].reshape(*before, length, *after)
        return waves

    def mean(self, values: Array) -> Array:
        """A real value for each cell, averaged under each window and shaped to go with the plane waves."""
        for axis in reversed(range(len(self.shape))):
            values = np.expand_dims(
                np.moveaxis(np.tensordot(self._energies[axis], values, (1, axis)), 0, axis), axis + 1
            )
        return values

    def spread(self, values: Array) -> Array:
        """A value for each window, as `mean` gives, interpolated to each cell."""
        for axis, hop in enumerate(self.hops):
            values = np.moveaxis(np.tensordot(hop * self._energies[axis], values.squeeze(axis + 1), (0, axis)), 0, axis)
        return values


class FourierWindows:
    """Overlapping Fourier windows in time and space."""

    def __init__(self, shape: tuple[int, ...], time_hop: int = 16) -> None:
        self._time, self._space = TimeWindows(shape[-1], time_hop), SpaceWindows(shape[:-1], 16 // (len(shape) - 1))

    def forward(self, samples: Samples) -> Array:
        return self._space.forward(self._time.forward(samples))

    def adjoint(self, coefficients: Array) -> Samples:
        return self._time.adjoint(self._space.adjoint(coefficients))

    def finest(self, coefficients: Array) -> Array:
        return coefficients[..., coefficients.shape[-1] // 2 :]


class Curvelets:
    """The uniform discrete curvelet transform."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        from curvelets.numpy import UDCT

        # The library is silently inexact unless each side is a multiple of its coarsest decimation.
        # A margin beyond that keeps events from wrapping around.
        scales = 4 if len(shape) == 2 else 3
        multiple = 2 ** (scales + 1)
        self._shape, self._padding = shape, [(0, -(n + multiple // 2) % multiple + multiple // 2) for n in shape]
        padded = tuple(n + after for n, (_, after) in zip(shape, self._padding))
        self._udct = UDCT(shape=padded, num_scales=scales, wedges_per_direction=3, window_threshold=1e-8)

    def forward(self, samples: Samples) -> Array:
        return self._udct.vect(self._udct.forward(np.pad(samples, self._padding)))

    def adjoint(self, coefficients: Array) -> Samples:
        return self._udct.backward(self._udct.struct(coefficients)).real[tuple(map(slice, self._shape))]

    def finest(self, coefficients: Array) -> Array:
        return np.concatenate([wedge.ravel() for way in self._udct.struct(coefficients)[-1] for wedge in way])
