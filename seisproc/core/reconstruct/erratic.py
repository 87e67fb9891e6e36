"""Weights that tell erratic noise from strong signal, for cells (trace..., frame, frequency)."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.filters import power, running_mean, smooth

NEIGHBOURS = {1: 21, 2: 7}  # traces along each axis that say what is usual
MODEL_ERROR = 0.15  # share of a strong event's energy that may stay unexplained without suspicion
# Times the usual misfit at which noise counts as erratic. The fewer cells a test sees, the more chance can give.
IN_CELL, IN_FRAME, AT_FREQUENCY = 10.0, 4.5, 4.5


def among_neighbours(values: Array, weights: Array) -> Array:
    """Weighted mean over nearby traces."""
    total = values * weights
    for axis in range(values.ndim - 2):
        total, weights = (running_mean(part, NEIGHBOURS[values.ndim - 2], axis) for part in (total, weights))
    return total / np.maximum(weights, 1e-12)


def robust_weights(residual: Array, model: Array, live: Array, previous: Array | None = None) -> Array:
    """The usual misfit over each cell's own, where that is too large for chance; elsewhere 1, and 0 if not `live`.

    Three tests share the work: one frame at all frequencies (spikes and bursts), one frequency
    at all times (hum, swell and noisy traces), and a single cell. A real event is in the model,
    or else misfits on the neighbouring traces too.
    """
    energy = smooth(power(residual), -1)
    allowance = MODEL_ERROR * smooth(power(model), -1) + 1e-30
    if previous is None:  # a geometric mean is robust enough to start from
        usual = np.exp(among_neighbours(np.log(energy + 1e-30), live * (energy > 0)))
        previous = _weights(energy / (usual + allowance)) * live
    usual = among_neighbours(energy, previous**2)
    return _weights(energy / (0.5 * (usual + smooth(usual, -1, -2)) + allowance)) * live


def _weights(ratio: Array) -> Array:
    ratio = np.minimum(ratio, 1e12)
    # Capped, so that one loud burst does not condemn its whole trace, nor hum its whole frame.
    capped = np.minimum(ratio, 8)
    in_frame, at_frequency = capped.mean(axis=-1, keepdims=True), capped.mean(axis=-2, keepdims=True)
    excess = np.maximum(ratio / IN_CELL, np.maximum(in_frame / IN_FRAME, at_frequency / AT_FREQUENCY))
    variance = np.maximum(smooth(ratio, -1), np.maximum(in_frame, at_frequency))
    return 1 / (1 + np.maximum(variance - 1, 0) * np.clip(2 * excess - 1.3, 0, 2))
