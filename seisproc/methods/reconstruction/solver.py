"""Find local plane waves and erratic noise together, in cells (trace..., frame, frequency).

This is approximate message passing. Its threshold follows the misfit in each window, so weak deep
events are judged against their own surroundings. With Onsager's term added back, the residual is
what the other traces fail to predict of each trace, which is what the rule for erratic noise needs.
"""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.filters import power, running_mean, smooth
from seisproc.core.numerics.frames import SPACE_HOP, SpaceWindows
from seisproc.core.numerics.thresholding import relative_change
from seisproc.methods.reconstruction.erratic import Record, first_shares, misfit_of, signal_shares

LEAST_KNOWN = 0.02  # share of a window's traces; an emptier window must not magnify its noise
LEVEL_FREQUENCIES = 9  # over which the level of the misfit is averaged, to steady it
SLIGHT = 0.002  # share of a frequency's energy; waves that explain less are not worth the time
MOST_MEMORY = 0.9  # at 1 the memory would never fade


class PlaneWaves:
    def __init__(self, record: Record, live: Array) -> None:
        self.record, self.cells = record, record.cells
        self.changes: list[float] = []
        self._space = SpaceWindows(live.shape, SPACE_HOP // live.ndim)
        self._model, self._memory = np.zeros((2, *self.cells.shape), np.complex64)
        self.weights = first_shares(record, live.astype(np.float32)[..., None, None])
        self._use_band(self.cells.shape[-1])

    @property
    def model(self) -> Array:
        return self._whole(self._model)

    def _whole(self, in_band: Array) -> Array:
        whole = np.zeros_like(self.cells)
        whole[..., : in_band.shape[-1]] = in_band
        return whole

    def reweigh(self, live: Array) -> None:
        """Judge those traces by their misfit, and give up the frequencies that hold no waves."""
        misfit = misfit_of(self.cells - self._whole(self._model - self._memory))
        live = live.astype(np.float32)[..., None, None]
        self.weights = signal_shares(self.record, self.model, misfit, live, self.weights)
        found, given = (_spectrum(x, self._weights) for x in (self._model, self._cells))
        self._use_band(np.flatnonzero(found > SLIGHT * given).max(initial=0) + 2)

    def _use_band(self, band: int) -> None:
        """The step is longer where fewer traces are known."""
        band = min(band, self._model.shape[-1])
        state = self.cells, self.weights, self._model, self._memory
        in_band = (np.ascontiguousarray(x[..., :band]) for x in state)
        self._cells, self._weights, self._model, self._memory = in_band
        self._stride = 1 / np.sqrt(np.maximum(self._space.mean(self._weights), LEAST_KNOWN))
        self._cell_stride = self._space.spread(self._stride)

    def step(self, threshold: float) -> None:
        """Shrink the plane waves once. `threshold` is in energy, over the level of the misfit."""
        space = self._space
        residual = self._cells - self._model + self._memory
        residual *= self._weights
        ahead = residual * self._cell_stride
        misfit = space.mean(power(ahead))
        waves = space.forward(ahead + self._model)
        gain = self._shrinkage(waves, misfit, threshold)
        waves *= gain
        # Onsager's term: it gives back the part of the noise that this step has fitted.
        fitted = gain.mean(axis=space.wavenumber_axes, keepdims=True) * self._stride
        self._memory = np.minimum(space.spread(fitted), MOST_MEMORY) * residual
        previous, self._model = self._model, space.adjoint(waves)
        self.changes.append(relative_change(previous, self._model))

    def _shrinkage(self, waves: Array, misfit: Array, threshold: float) -> Array:
        """Each plane wave's gain. An event lasts and spreads, so its neighbours have a say."""
        overlap = 2 ** len(self._space.shape)
        level = running_mean(smooth(misfit, -2), LEVEL_FREQUENCIES, -1) / overlap
        energy = smooth(power(waves), -1, -2, *self._space.window_axes)
        return np.maximum(1 - (threshold * level + 1e-30) / (energy + 1e-30), 0)


def _spectrum(cells: Array, weights: Array) -> Array:
    sizes = (np.abs(cells) * weights).reshape(-1, cells.shape[-1])
    return np.asarray(np.einsum("nf,nf->f", sizes, sizes))
