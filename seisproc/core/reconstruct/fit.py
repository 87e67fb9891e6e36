"""A weighted least-squares fit with the plane waves as its prior, which carries them over gaps."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.filters import power, running_mean, smooth
from seisproc.core.numerics.frames import SpaceWindows
from seisproc.core.reconstruct.erratic import among_neighbours
from seisproc.core.reconstruct.solver import LEAST_KNOWN, PlaneWaves

STEPS = 10  # of conjugate gradients; more gain under 0.1 dB
HOP = 20  # traces: a little longer than the solver's, to span wide gaps
FAINT = 0.05  # the highest frequencies are not fitted below this share of the clearest one's waves
QUIET, QUIET_TO_MEAN = 0.2, 1.7  # a quantile of the misfit that is noise alone; the mean over it
FROM_NEIGHBOURS, FROM_ITSELF = 0.7, 0.3  # shares of a plane wave's prior energy
FAINT_DIP_FRAMES, FAINT_DIP_WINDOWS = 15, 5  # over which a faint dip shows in the misfit
FAINT_DIP_GAIN = 2  # that averaging spreads a dip's energy, so it is raised again


def fitted(found: PlaneWaves, noisy: Array) -> Array:
    """The estimate's cells. Only the `noisy` traces lose what the weights have rejected."""
    shape, weights = found.cells.shape[:-2], found.weights
    residual = found.cells - found.model
    misfit = _usual_misfit(residual, weights)
    energy = among_neighbours(power(found.model), found.live)
    erratic = (1 - weights) * smooth(power(residual), -1, -2)
    precision = found.live / (misfit + erratic + 1e-6 * energy + 1e-20)
    band = np.s_[..., : _frequencies_with_signal(energy, misfit)]
    space, model = SpaceWindows(shape, HOP // len(shape)), found.model.copy()
    waves = space.forward(model[band])
    prior = _prior(space, waves, residual[band], weights[band])
    model[band] += _update(space, waves, prior, residual[band], precision[band].copy())
    residual = found.cells - model
    acquitted = found.live * ~noisy[..., None, None] * (1 - weights**2)
    return model + _detail(residual, weights) + acquitted * residual


def _frequencies_with_signal(energy: Array, misfit: Array) -> int:
    clarity = np.minimum(energy / (misfit + 1e-30), 1)
    strength = np.mean(clarity.reshape(-1, energy.shape[-1]), axis=0)
    return int(np.flatnonzero(strength >= FAINT * strength.max())[-1]) + 1


def _usual_misfit(residual: Array, weights: Array) -> Array:
    return smooth(among_neighbours(power(residual), weights**2), -1, -2)


def _detail(residual: Array, weights: Array) -> Array:
    """What the model missed on recorded traces, where that stands above the noise.

    The noise is that of the quietest times, and at most that of the middling frequency.
    """
    misfit = _usual_misfit(residual, weights)
    whole_frames = misfit[..., 1:-1, :] if misfit.shape[-2] > 2 else misfit
    quiet = np.quantile(whole_frames, QUIET, axis=-2, keepdims=True)
    noise = QUIET_TO_MEAN * np.minimum(quiet, np.median(quiet, axis=-1, keepdims=True))
    signal = np.maximum(1 - noise / (misfit + 1e-30), 0).astype(np.float32)
    return weights**2 * signal * residual


def _prior(space: SpaceWindows, waves: Array, residual: Array, weights: Array) -> Array:
    """The energy of the plane waves found, and of faint dips that are common in the misfit."""
    energy = power(waves)
    found = FROM_NEIGHBOURS * smooth(energy, -1, -2, *space.window_axes) + FROM_ITSELF * energy
    known = np.maximum(space.mean(weights**2), LEAST_KNOWN)
    left = power(space.forward(weights * residual)) / known
    left = running_mean(running_mean(left, FAINT_DIP_FRAMES, -2), FAINT_DIP_WINDOWS, 0)
    left = smooth(left, -1, *space.wavenumber_axes)
    white = left.mean(axis=space.wavenumber_axes, keepdims=True)
    return found + FAINT_DIP_GAIN * np.maximum(left - white, 0)


def _update(
    space: SpaceWindows, waves: Array, prior: Array, residual: Array, precision: Array
) -> Array:
    """What minimises the weighted misfit plus ``|waves|**2 / prior``, by conjugate gradients."""
    scale = np.sqrt(prior / (1 + prior * space.mean(precision) / 2 ** len(space.shape)))
    damping = scale**2 / (prior + 1e-30)
    gradient = scale * space.forward(precision * residual) - waves * (scale / (prior + 1e-30))
    direction, size = gradient.copy(), _dot(gradient, gradient)
    total = np.zeros_like(residual)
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
    problems = a.shape[-2] * a.shape[-1]
    left, right = (part.reshape(-1, problems).view(np.float32) for part in (a, b))
    return np.einsum("nc,nc->c", left, right).reshape(*a.shape[-2:], 2).sum(axis=-1)
