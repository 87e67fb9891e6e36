"""The default solver, on cells (trace..., frame, frequency).

Approximate message passing finds the local plane waves and the erratic noise together. Its threshold
follows the misfit in each window, so weak deep events are judged against their own surroundings.
The plane waves then serve as the prior of a weighted least-squares fit, which carries them across wide gaps.
"""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.filters import power, running_mean, smooth
from seisproc.core.frames import SpaceWindows
from seisproc.core.reconstruct.erratic import among_neighbours, robust_weights
from seisproc.core.reconstruct.published import relative_change

STEPS, FIT_STEPS = 12, 10
FIRST_THRESHOLD, LAST_THRESHOLD = 5.0, 2.5  # in energy, over the level of noise and misfit
FAINT = 0.05  # share of the clearest frequency's plane waves, under which the highest frequencies are not fitted
FIT_HOP = 20  # a little longer than HOP, to span wide gaps
HOP = 16  # traces, for a line; half that along each axis of a cube


class PlaneWaves:
    def __init__(self, cells: Array, live: Array) -> None:
        self.cells, self.model, self.changes = cells, np.zeros_like(cells), list[float]()
        self._space = SpaceWindows(live.shape, HOP // live.ndim)
        self._memory: Array | float = 0.0
        self.admit(live, np.ones_like(live))  # until there is a model, a steep event can be anywhere

    def admit(self, live: Array, steep: Array) -> None:
        """Use these traces from now on. `steep` marks those that may hold steep events which the model lacks."""
        self._live, self._steep = live.astype(np.float32)[..., None, None], steep
        self.weights = robust_weights(self.cells - self.model, self.model, self._live, self._steep)

    def step(self, threshold: float, reweigh: bool) -> None:
        space, residual = self._space, self.cells - self.model + self._memory
        if reweigh:
            self.weights = robust_weights(residual, self.model, self._live, self._steep, self.weights)
        residual *= self.weights
        stride = 1 / np.sqrt(np.maximum(space.mean(self.weights), 0.02))  # longer where fewer traces are known
        waves = space.forward(residual)
        waves *= stride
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

    def fitted(self) -> Array:
        """The estimate, from a fit at the frequencies that hold plane waves."""
        space, residual = SpaceWindows(self._space.shape, FIT_HOP // self._steep.ndim), self.cells - self.model
        misfit, energy = self._usual_misfit(residual), among_neighbours(power(self.model), self._live)
        precision = self._live / (misfit + (1 - self.weights) * smooth(power(residual), -1, -2) + 1e-6 * energy + 1e-20)
        strength = np.mean(np.minimum(energy / (misfit + 1e-30), 1).reshape(-1, energy.shape[-1]), axis=0)
        band, model = np.s_[..., : np.flatnonzero(strength >= FAINT * strength.max())[-1] + 1], self.model.copy()
        waves = space.forward(model[band])
        prior = _prior(space, waves, residual[band], self.weights[band])
        model[band] += _update(space, waves, prior, residual[band], precision[band].copy())
        return self._with_detail(model)

    def _usual_misfit(self, residual: Array) -> Array:
        return smooth(among_neighbours(power(residual), self.weights**2), -1, -2)

    def _with_detail(self, model: Array) -> Array:
        """Give recorded traces back what the model missed, where that stands above the noise.

        The noise is that of the quietest times, and at most that of the middling frequency.
        """
        residual = self.cells - model
        misfit = self._usual_misfit(residual)
        quiet = np.quantile(misfit[..., 1:-1, :] if misfit.shape[-2] > 2 else misfit, 0.2, axis=-2, keepdims=True)
        noise = 1.7 * np.minimum(quiet, np.median(quiet, axis=-1, keepdims=True))
        return model + self.weights**2 * np.maximum(1 - noise / (misfit + 1e-30), 0).astype(np.float32) * residual


def _prior(space: SpaceWindows, waves: Array, residual: Array, weights: Array) -> Array:
    """The energy of the plane waves found, and of dips too faint to pass the threshold but common in the misfit."""
    found = 0.7 * smooth(power(waves), -1, -2, *space.window_axes) + 0.3 * power(waves)
    left = power(space.forward(weights * residual)) / np.maximum(space.mean(weights**2), 0.02)
    left = smooth(running_mean(running_mean(left, 15, -2), 5, 0), -1, *space.wavenumber_axes)
    return found + 2 * np.maximum(left - left.mean(axis=space.wavenumber_axes, keepdims=True), 0)


def _update(space: SpaceWindows, waves: Array, prior: Array, residual: Array, precision: Array) -> Array:
    """What minimises the weighted misfit plus ``|waves|**2 / prior``, by preconditioned conjugate gradients."""
    scale = np.sqrt(prior / (1 + prior * space.mean(precision) / 2 ** len(space.shape)))
    damping = scale**2 / (prior + 1e-30)
    gradient = scale * space.forward(precision * residual) - waves * (scale / (prior + 1e-30))
    direction, size, total = gradient.copy(), _dot(gradient, gradient), np.zeros_like(residual)
    for _ in range(FIT_STEPS):
        change = space.adjoint(scale * direction)
        response = space.forward(precision * change)
        response *= scale
        response += damping * direction
        length = size / (_dot(direction, response) + 1e-30)
        total += length * change
        gradient -= length * response
        size, previous = _dot(gradient, gradient), size
        direction *= size / (previous + 1e-30)
        direction += gradient
    return total


def _dot(a: Array, b: Array) -> Array:
    """Real inner product for each frame and frequency, which are separate problems."""
    left, right = (part.reshape(-1, part.shape[-2] * part.shape[-1]).view(np.float32) for part in (a, b))
    return np.einsum("nc,nc->c", left, right).reshape(*a.shape[-2:], 2).sum(axis=-1)
