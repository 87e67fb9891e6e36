"""Weights that tell erratic noise from strong signal, for cells (trace..., frame, frequency)."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.filters import power, running_mean, smooth

NEIGHBOURS = {1: 21, 2: 7}  # traces along each axis that say what is usual
MODEL_ERROR = 0.15  # share of a strong event's energy that may stay unexplained without suspicion
SHARED = 4.0  # a misfit this many times that of both adjacent traces is still theirs
# Times the usual misfit at which noise counts as erratic. The fewer cells a test sees, the more chance can give.
IN_CELL, IN_FRAME, AT_FREQUENCY = 10.0, 4.5, 4.5


def among_neighbours(values: Array, weights: Array) -> Array:
    """Weighted mean over nearby traces."""
    total = values * weights
    for axis in range(values.ndim - 2):
        total, weights = (running_mean(part, NEIGHBOURS[values.ndim - 2], axis) for part in (total, weights))
    return total / np.maximum(weights, 1e-12)


def robust_weights(residual: Array, model: Array, live: Array, steep: Array, previous: Array | None = None) -> Array:
    """The usual misfit over each cell's own, where that is too large for chance; elsewhere 1, and 0 if not `live`.

    Three tests share the work: one frame at all frequencies (spikes and bursts), one frequency
    at all times (hum, swell and noisy traces), and a single cell. A real event is in the model,
    or else misfits on the neighbouring traces too. A steep event leaves a frame within a few traces,
    so on the `steep` traces the two adjacent ones are enough to vouch for it.
    """
    energy = smooth(power(residual), -1)
    allowance = MODEL_ERROR * smooth(power(model), -1) + 1e-30
    shared = SHARED * _on_both_sides(energy, live) * steep[..., None, None] if steep.any() else 0.0
    if previous is None:  # a geometric mean is robust enough to start from
        usual = np.exp(among_neighbours(np.log(energy + 1e-30), live * (energy > 0)))
        previous = _weights(energy, usual + allowance, shared) * live
    usual = among_neighbours(energy, previous**2)
    return _weights(energy, 0.5 * (usual + smooth(usual, -1, -2)) + allowance, shared) * live


def _on_both_sides(energy: Array, live: Array) -> Array:
    """The lesser energy of the nearest live traces before and after each."""
    flat, known = energy.reshape(live.size, -1), np.flatnonzero(live)
    around, place = np.pad(known, 1, "reflect"), np.arange(live.size)
    before, after = around[np.searchsorted(known, place)], around[np.searchsorted(known, place, "right") + 1]
    return np.minimum(flat[before], flat[after]).reshape(energy.shape)


def _weights(energy: Array, usual: Array, shared: Array | float) -> Array:
    ratio = np.minimum(energy / usual, 1e12)
    alone = np.minimum(energy / (usual + shared), ratio) if np.ndim(shared) else ratio
    band = np.mean(np.sqrt(usual.reshape(-1, usual.shape[-1])), axis=0)  # silent frequencies have little say
    # Capped, so that one loud burst does not condemn its whole trace, nor hum its whole frame.
    in_frame = (np.minimum(alone, 8) @ (band / band.sum()))[..., None]
    at_frequency = np.minimum(ratio, 8).mean(axis=-2, keepdims=True)
    excess = np.maximum(alone / IN_CELL, np.maximum(in_frame / IN_FRAME, at_frequency / AT_FREQUENCY))
    variance = np.maximum(smooth(ratio, -1), np.maximum(np.maximum(in_frame, 1), at_frequency))
    return 1 / (1 + (variance - 1) * np.clip(2 * excess - 1.3, 0, 2))
