"""A weighted least-squares fit with the plane waves as its prior, which carries them across wide gaps."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.filters import power, running_mean, smooth
from seisproc.core.frames import SpaceWindows
from seisproc.core.reconstruct.erratic import among_neighbours
from seisproc.core.reconstruct.solver import PlaneWaves

STEPS = 10
HOP = 20  # traces: a little longer than the solver's, to span wide gaps
FAINT = 0.05  # share of the clearest frequency's plane waves, under which the highest frequencies are not fitted


def fitted(found: PlaneWaves) -> Array:
    """The estimate's cells."""
    shape, weights, residual = found.cells.shape[:-2], found.weights, found.cells - found.model
    misfit, energy = _usual_misfit(residual, weights), among_neighbours(power(found.model), found.live)
    precision = found.live / (misfit + (1 - weights) * smooth(power(residual), -1, -2) + 1e-6 * energy + 1e-20)
    strength = np.mean(np.minimum(energy / (misfit + 1e-30), 1).reshape(-1, energy.shape[-1]), axis=0)
    band = np.s_[..., : np.flatnonzero(strength >= FAINT * strength.max())[-1] + 1]
    space, model = SpaceWindows(shape, HOP // len(shape)), found.model.copy()
    waves = space.forward(model[band])
    prior = _prior(space, waves, residual[band], weights[band])
    model[band] += _update(space, waves, prior, residual[band], precision[band].copy())
    return model + _detail(found.cells - model, weights)


def _usual_misfit(residual: Array, weights: Array) -> Array:
    return smooth(among_neighbours(power(residual), weights**2), -1, -2)


def _detail(residual: Array, weights: Array) -> Array:
    """What the model missed on recorded traces, where that stands above the noise.

    The noise is that of the quietest times, and at most that of the middling frequency.
    """
    misfit = _usual_misfit(residual, weights)
    quiet = np.quantile(misfit[..., 1:-1, :] if misfit.shape[-2] > 2 else misfit, 0.2, axis=-2, keepdims=True)
    noise = 1.7 * np.minimum(quiet, np.median(quiet, axis=-1, keepdims=True))
    return weights**2 * np.maximum(1 - noise / (misfit + 1e-30), 0).astype(np.float32) * residual


def _prior(space: SpaceWindows, waves: Array, residual: Array, weights: Array) -> Array:
    """The energy of the plane waves found, and of dips too faint to pass the threshold but common in the misfit."""
    energy = power(waves)
    found = 0.7 * smooth(energy, -1, -2, *space.window_axes) + 0.3 * energy
    left = power(space.forward(weights * residual)) / np.maximum(space.mean(weights**2), 0.02)
    left = smooth(running_mean(running_mean(left, 15, -2), 5, 0), -1, *space.wavenumber_axes)
    return found + 2 * np.maximum(left - left.mean(axis=space.wavenumber_axes, keepdims=True), 0)


def _update(space: SpaceWindows, waves: Array, prior: Array, residual: Array, precision: Array) -> Array:
    """What minimises the weighted misfit plus ``|waves|**2 / prior``, by preconditioned conjugate gradients."""
    scale = np.sqrt(prior / (1 + prior * space.mean(precision) / 2 ** len(space.shape)))
    damping = scale**2 / (prior + 1e-30)
    gradient = scale * space.forward(precision * residual) - waves * (scale / (prior + 1e-30))
    direction, size, total = gradient.copy(), _dot(gradient, gradient), np.zeros_like(residual)
    for _ in range(STEPS):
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
