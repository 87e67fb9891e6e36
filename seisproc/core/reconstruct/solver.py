"""Find local plane waves and erratic noise together, in cells (trace..., frame, frequency).

This is approximate message passing. Its threshold follows the misfit in each window, so weak deep
events are judged against their own surroundings.
"""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.filters import power, running_mean, smooth
from seisproc.core.numerics.frames import SPACE_HOP, SpaceWindows
from seisproc.core.numerics.thresholding import relative_change
from seisproc.core.reconstruct.erratic import robust_weights

LEAST_KNOWN = 0.02  # share of a window's traces; an emptier window must not magnify its noise
LEVEL_FREQUENCIES = 9  # over which the level of the misfit is averaged, to steady it
MOST_MEMORY = 0.9  # at 1 the memory would never fade


class PlaneWaves:
    def __init__(self, cells: Array, live: Array) -> None:
        self.cells = cells
        self.model = np.zeros_like(cells)
        self.changes: list[float] = []
        self._space = SpaceWindows(live.shape, SPACE_HOP // live.ndim)
        self._memory: Array | float = 0.0
        self.admit(live, np.ones_like(live))  # with no model yet, a steep event can be anywhere

    def admit(self, live: Array, steep: Array) -> None:
        """Use these traces from now on. The `steep` ones may hold events that the model lacks."""
        self.live, self._steep = live.astype(np.float32)[..., None, None], steep
        self._weigh(robust_weights(self.cells - self.model, self.model, self.live, steep))

    def _weigh(self, weights: Array) -> None:
        """The step is longer where fewer traces are known."""
        self.weights = weights
        self._stride = 1 / np.sqrt(np.maximum(self._space.mean(weights), LEAST_KNOWN))
        self._cell_stride = self._space.spread(self._stride)

    def step(self, threshold: float, reweigh: bool) -> None:
        """Shrink the plane waves once. `threshold` is in energy, over the level of the misfit."""
        space = self._space
        residual = self.cells - self.model + self._memory
        if reweigh:
            self._weigh(robust_weights(residual, self.model, self.live, self._steep, self.weights))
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
