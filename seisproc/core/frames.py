"""Tight frames in which seismic events are sparse: `adjoint(forward(x))` is `x`."""

from typing import Protocol

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples


class Frame(Protocol):
    def forward(self, samples: Samples) -> Array: ...

    def adjoint(self, coefficients: Array) -> Samples: ...

    def finest(self, coefficients: Array) -> Array:
        """The coefficients of the finest scale, which hold little but noise."""


def _sine(hop: int, trailing: int) -> Array:
    return np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)).astype(np.float32).reshape(-1, *[1] * trailing)


def split(values: Array, hop: int, axis: int) -> Array:
    """Half-overlapping sine windows: `axis` becomes (window, place). They overhang both ends, so nothing wraps."""
    before, length, after = values.shape[:axis], values.shape[axis], values.shape[axis + 1 :]
    count, lead, taper = -(-length // hop) + 1, (slice(None),) * axis, _sine(hop, len(after))
    padded = np.zeros((*before, (count + 1) * hop, *after), values.dtype)
    padded[*lead, hop : hop + length] = values
    halves = padded.reshape(*before, count + 1, hop, *after)
    windows = np.empty((*before, count, 2 * hop, *after), values.dtype)
    np.multiply(halves[*lead, :-1], taper[:hop], out=windows[*lead, :, :hop])
    np.multiply(halves[*lead, 1:], taper[hop:], out=windows[*lead, :, hop:])
    return windows


def join(windows: Array, length: int, axis: int) -> Array:
    """The adjoint and inverse of `split`."""
    hop, lead, after = windows.shape[axis + 1] // 2, (slice(None),) * axis, windows.shape[axis + 2 :]
    taper = _sine(hop, len(after))
    total = windows[*lead, 1:, :hop] * taper[:hop]
    total += windows[*lead, :-1, hop:] * taper[hop:]
    return total.reshape(*windows.shape[:axis], -1, *after)[*lead, :length]


class TimeWindows:
    """Samples (..., time) to cells (..., frame, frequency)."""

    def __init__(self, count: int, hop: int) -> None:
        self.count, self.hop = count, hop
        self._gain = np.r_[1, np.full(hop - 1, np.sqrt(2)), 1].astype(np.float32)  # for the negative frequencies

    def forward(self, samples: Samples) -> Array:
        return fft.rfft(split(samples, self.hop, samples.ndim - 1), norm="ortho") * self._gain

    def adjoint(self, cells: Array) -> Samples:
        return join(fft.irfft(cells / self._gain, norm="ortho"), self.count, cells.ndim - 2)


class SpaceWindows:
    """Cells to plane waves: each space axis becomes (window, wavenumber)."""

    def __init__(self, shape: tuple[int, ...], hop: int) -> None:
        self.shape, self.hops = shape, [min(hop, fft.next_fast_len(length)) for length in shape]
        self.window_axes = tuple(range(0, 2 * len(shape), 2))

    def forward(self, cells: Array) -> Array:
        for axis, hop in reversed(list(enumerate(self.hops))):
            cells = fft.fft(split(cells, hop, axis), axis=axis + 1, norm="ortho", overwrite_x=True)
        return cells

    def adjoint(self, waves: Array) -> Array:
        for axis, length in enumerate(self.shape):
            waves = join(fft.ifft(waves, axis=axis + 1, norm="ortho"), length, axis)
        return waves

    def _energy(self, axis: int) -> Array:
        """(window, trace): each trace's share of each window's energy."""
        hop = self.hops[axis]
        return np.sum(split(np.eye(self.shape[axis], dtype=np.float32), hop, 0) ** 2, axis=1) / hop

    def mean(self, values: Array) -> Array:
        """A real value for each cell, averaged under each window and shaped to go with the plane waves."""
        for axis in reversed(range(len(self.shape))):
            values = np.expand_dims(np.moveaxis(np.tensordot(self._energy(axis), values, (1, axis)), 0, axis), axis + 1)
        return values

    def spread(self, values: Array) -> Array:
        """A value for each window, as `mean` gives, interpolated to each cell."""
        for axis, hop in enumerate(self.hops):
            values = np.moveaxis(np.tensordot(hop * self._energy(axis), values.squeeze(axis + 1), (0, axis)), 0, axis)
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
