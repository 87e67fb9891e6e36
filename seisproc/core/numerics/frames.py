"""Tight frames in which seismic events are sparse: `adjoint(forward(x))` is `x`."""

import math
from typing import Protocol

import numpy as np
from numpy.lib.stride_tricks import as_strided, sliding_window_view

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.fourier import samples_of, spectra_of

# Half-windows in which events are nearly plane: in samples, and in traces (half that in a cube).
TIME_HOP, SPACE_HOP = 16, 16
CURVELET_SCALES = {2: 4, 3: 3}  # by the number of axes; a cube's sides are too short for four
WEDGES = 3  # in each direction at the coarsest scale, which is the library's least


class Frame(Protocol):
    def forward(self, samples: Samples) -> Array: ...

    def adjoint(self, coefficients: Array) -> Samples: ...

    def finest(self, coefficients: Array) -> Array:
        """The coefficients of the finest scale, which hold little but noise."""


def _sine(hop: int) -> Array:
    return np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)).astype(np.float32)


def split(values: Array, hop: int) -> Array:
    """Half-overlapping sine windows, (..., window, place), that overhang both ends."""
    overhang = (hop, hop + -values.shape[-1] % hop)
    padded = np.pad(values, [(0, 0)] * (values.ndim - 1) + [overhang])
    return sliding_window_view(padded, 2 * hop, axis=-1)[..., ::hop, :] * _sine(hop)


def join(windows: Array, length: int) -> Array:
    """The adjoint and inverse of `split`."""
    hop = windows.shape[-1] // 2
    tapered = windows * _sine(hop)
    halves = tapered[..., 1:, :hop] + tapered[..., :-1, hop:]
    return halves.reshape(*windows.shape[:-2], -1)[..., :length]


def _overlapping(rows: Array, hop: int) -> Array:
    """A view of (batch, row, column) as (batch, window, 2 * hop rows, column)."""
    batches, count, columns = rows.shape
    batch, row, column = rows.strides
    shape = batches, count // hop - 1, 2 * hop, columns
    return as_strided(rows, shape, (batch, hop * row, row, column))


def _tapered(windows: Array, taper: Array) -> Array:
    """As pairs of real numbers, which is faster."""
    return np.multiply(windows.view(np.float32), taper, order="C").view(np.complex64)


def _energy_shares(length: int, hop: int) -> Array:
    """Each trace's share of each window's energy, (window, trace)."""
    windows = split(np.eye(length, dtype=np.float32), hop)
    return np.sum(windows**2, axis=2).T / hop


class TimeWindows:
    """Samples (..., time) to cells (..., frame, frequency)."""

    def __init__(self, count: int, hop: int) -> None:
        self.count, self.hop = count, hop
        # All but the first and last frequency stand for their negatives too.
        self._gain = np.r_[1, np.full(hop - 1, np.sqrt(2)), 1].astype(np.float32)

    def forward(self, samples: Samples) -> Array:
        return spectra_of(split(samples, self.hop)) * self._gain

    def adjoint(self, cells: Array) -> Samples:
        return join(samples_of(cells / self._gain), self.count)

    def coverage(self, samples: Samples) -> Array:
        """The share of each frame (..., frame, 1) that is neither muted nor beyond the trace."""
        recorded = split((samples != 0).astype(np.float32), self.hop)
        return np.square(recorded).sum(axis=-1, keepdims=True) / self.hop


class SpaceWindows:
    """Cells to plane waves: each space axis becomes (window, wavenumber), as in `split`."""

    def __init__(self, shape: tuple[int, ...], hop: int) -> None:
        self.shape = shape
        self.hops = [min(hop, length) for length in shape]
        self.window_axes = tuple(range(0, 2 * len(shape), 2))
        self.wavenumber_axes = tuple(range(1, 2 * len(shape), 2))
        self._tapers = [_sine(hop)[:, None] for hop in self.hops]
        self._energies = [_energy_shares(length, hop) for length, hop in zip(shape, self.hops)]

    def forward(self, cells: Array) -> Array:
        for axis, hop in reversed(list(enumerate(self.hops))):
            before, length, after = cells.shape[:axis], cells.shape[axis], cells.shape[axis + 1 :]
            rows = (math.ceil(length / hop) + 2) * hop
            padded = np.empty((math.prod(before), rows, math.prod(after)), np.complex64)
            padded[:, :hop] = padded[:, hop + length :] = 0
            padded[:, hop : hop + length] = cells.reshape(len(padded), length, -1)
            waves = _tapered(_overlapping(padded, hop), self._tapers[axis])
            np.fft.fft(waves, axis=2, norm="ortho", out=waves)
            cells = waves.reshape(*before, -1, 2 * hop, *after)
        return cells

    def adjoint(self, waves: Array) -> Array:
        for axis, (length, hop) in enumerate(zip(self.shape, self.hops)):
            before, after = waves.shape[:axis], waves.shape[axis + 2 :]
            windows = waves.reshape(math.prod(before), -1, 2 * hop, math.prod(after))
            windows = np.fft.ifft(windows.astype(np.complex64, copy=False), axis=2, norm="ortho")
            windows.view(np.float32)[:] *= self._tapers[axis]
            # Each trace is the end of one window plus the start of the next.
            halves = windows[:, :-1, hop:] + windows[:, 1:, :hop]
            cells = halves.reshape(len(halves), -1, halves.shape[-1])[:, :length]
            waves = cells.reshape(*before, length, *after)
        return waves

    def mean(self, values: Array) -> Array:
        """A real value for each cell, averaged under each window to go with the plane waves."""
        for axis in reversed(range(len(self.shape))):
            means = np.tensordot(self._energies[axis], values, (1, axis))
            values = np.expand_dims(np.moveaxis(means, 0, axis), axis + 1)
        return values

    def spread(self, values: Array) -> Array:
        """A value for each window, as `mean` gives, interpolated to each cell."""
        for axis, hop in enumerate(self.hops):
            cells = np.tensordot(hop * self._energies[axis], values.squeeze(axis + 1), (0, axis))
            values = np.moveaxis(cells, 0, axis)
        return values


class FourierWindows:
    """Overlapping Fourier windows in time and space."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._time = TimeWindows(shape[-1], TIME_HOP)
        self._space = SpaceWindows(shape[:-1], SPACE_HOP // (len(shape) - 1))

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
        scales = CURVELET_SCALES[len(shape)]
        multiple = 2 ** (scales + 1)
        margin = multiple // 2  # keeps events from wrapping around
        padded = tuple(math.ceil((n + margin) / multiple) * multiple for n in shape)
        self._padding = [(0, full - n) for n, full in zip(shape, padded)]
        self._inside = tuple(map(slice, shape))
        self._udct = UDCT(
            shape=padded, num_scales=scales, wedges_per_direction=WEDGES, window_threshold=1e-8
        )

    def forward(self, samples: Samples) -> Array:
        return self._udct.vect(self._udct.forward(np.pad(samples, self._padding)))

    def adjoint(self, coefficients: Array) -> Samples:
        return self._udct.backward(self._udct.struct(coefficients)).real[self._inside]

    def finest(self, coefficients: Array) -> Array:
        directions = self._udct.struct(coefficients)[-1]
        return np.concatenate([wedge.ravel() for wedges in directions for wedge in wedges])
