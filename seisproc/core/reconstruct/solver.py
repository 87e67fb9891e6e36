"""Find the local plane waves and the erratic noise together, in cells (trace..., frame, frequency).

This is approximate message passing. Its threshold follows the misfit in each window, so weak deep events
are judged against their own surroundings.
"""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.filters import power, running_mean, smooth
from seisproc.core.frames import SpaceWindows
from seisproc.core.reconstruct.erratic import robust_weights
from seisproc.core.thresholding import relative_change

HOP = 16  # traces, for a line; half that along each axis of a cube


class PlaneWaves:
    def __init__(self, cells: Array, live: Array) -> None:
        self.cells, self.model, self.changes = cells, np.zeros_like(cells), list[float]()
        self._space = SpaceWindows(live.shape, HOP // live.ndim)
        self._memory: Array | float = 0.0
        self.admit(live, np.ones_like(live))  # until there is a model, a steep event can be anywhere

    def admit(self, live: Array, steep: Array) -> None:
        """Use these traces from now on. `steep` marks those that may hold steep events which the model lacks."""
        self.live, self._steep = live.astype(np.float32)[..., None, None], steep
        self.weights = robust_weights(self.cells - self.model, self.model, self.live, self._steep)

    def step(self, threshold: float, reweigh: bool) -> None:
        space, residual = self._space, self.cells - self.model + self._memory
        if reweigh:
            self.weights = robust_weights(residual, self.model, self.live, self._steep, self.weights)
        residual *= self.weights
        stride = 1 / np.sqrt(np.maximum(space.mean(self.weights), 0.02))  # longer where fewer traces are known
        waves = space.forward(residual)
        waves *= stride
        if self.changes:  # the first model is all zeros
            waves += space.forward(self.model)
        level = running_mean(smooth(space.mean(power(residual)) * stride**2, -2), 9, -1) / 2 ** len(space.shape)
        # An event lasts and spreads, so each plane wave is judged with its neighbours.
        gain = smooth(power(waves), -1, -2, *space.window_axes)
        gain = np.maximum(1 - (threshold * level + 1e-30) / (gain + 1e-30), 0)
        waves *= gain
        # Onsager's term: it gives back the part of the noise that this step has fitted.
        fitted = gain.mean(axis=space.wavenumber_axes, keepdims=True) * stride
        self._memory = np.minimum(space.spread(fitted), 0.9) * residual
        previous, self.model = self.model, space.adjoint(waves)
        self.changes.append(relative_change(previous, self.model))
