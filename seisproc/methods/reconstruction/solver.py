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
MOST_MEMORY = 0.9  # at 1 the memory would never fade


class PlaneWaves:
    def __init__(self, record: Record, live: Array) -> None:
        self.record, self.cells = record, record.cells
        self.model = np.zeros_like(self.cells)
        self.changes: list[float] = []
        self.live = live.astype(np.float32)[..., None, None]
        self._space = SpaceWindows(live.shape, SPACE_HOP // live.ndim)
        self._memory: Array | float = 0.0
        self.weights = first_shares(record, self.live)
        self._reweigh(self.cells)

    def admit(self, live: Array) -> None:
        """Use these traces from now on."""
        self.live = live.astype(np.float32)[..., None, None]
        self._reweigh(self.cells - self.model + self._memory)

    def _reweigh(self, residual: Array) -> None:
        """The step is longer where fewer traces are known."""
        misfit = misfit_of(residual)
        self.weights = signal_shares(self.record, self.model, misfit, self.live, self.weights)
        self._stride = 1 / np.sqrt(np.maximum(self._space.mean(self.weights), LEAST_KNOWN))
        self._cell_stride = self._space.spread(self._stride)

    def step(self, threshold: float, reweigh: bool) -> None:
        """Shrink the plane waves once. `threshold` is in energy, over the level of the misfit."""
        space = self._space
        residual = self.cells - self.model + self._memory
        if reweigh:
            self._reweigh(residual)
        residual *= self.weights
        ahead = residual * self._cell_stride
        misfit = space.mean(power(ahead))
        ahead += self.model
        waves = space.forward(ahead)
        gain = self._shrinkage(waves, misfit, threshold)
        waves *= gain
        # Onsager's term: it gives back the part of the noise that this step has fitted.
        fitted = gain.mean(axis=space.wavenumber_axes, keepdims=True) * self._stride
        self._memory = np.minimum(space.spread(fitted), MOST_MEMORY) * residual
        previous, self.model = self.model, space.adjoint(waves)
        self.changes.append(relative_change(previous, self.model))

    def _shrinkage(self, waves: Array, misfit: Array, threshold: float) -> Array:
        """Each plane wave's gain. An event lasts and spreads, so its neighbours have a say."""
        overlap = 2 ** len(self._space.shape)
        level = running_mean(smooth(misfit, -2), LEVEL_FREQUENCIES, -1) / overlap
        energy = smooth(power(waves), -1, -2, *self._space.window_axes)
        return np.maximum(1 - (threshold * level + 1e-30) / (energy + 1e-30), 0)
