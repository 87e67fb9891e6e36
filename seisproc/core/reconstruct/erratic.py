"""Weights that tell erratic noise from strong signal, for cells (trace..., frame, frequency)."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.filters import power, running_mean, smooth

NEIGHBOURS = {1: 21, 2: 7}  # traces along each axis that say what is usual
MODEL_ERROR = 0.15  # share of a strong event's energy that may stay unexplained without suspicion
SHARED = 4.0  # a misfit this many times that of both adjacent traces is still theirs
# Times the usual misfit at which noise is erratic. The fewer cells a test sees, the more is chance.
IN_CELL, IN_FRAME, AT_FREQUENCY = 10.0, 4.5, 4.5
LOUDEST = 8  # times the usual misfit, so that a burst cannot condemn its trace, nor hum its frame
# A weight begins to fall at 0.65 of a test's bar, and has fallen in full at 1.65.
STEEPNESS, TOLERATED, SEVEREST = 2, 1.3, 2


def among_neighbours(values: Array, weights: Array) -> Array:
    """Weighted mean over nearby traces."""
    space_axes = values.ndim - 2
    total = values * weights
    for axis in range(space_axes):
        total = running_mean(total, NEIGHBOURS[space_axes], axis)
        weights = running_mean(weights, NEIGHBOURS[space_axes], axis)
    return total / np.maximum(weights, 1e-12)


def robust_weights(
    residual: Array, model: Array, live: Array, steep: Array, previous: Array | None = None
) -> Array:
    """The usual misfit over a cell's own, where that is too large for chance; else 1, or 0 if dead.

    Three tests share the work: one frame at all frequencies (spikes and bursts), one frequency
    at all times (hum, swell and noisy traces), and a single cell. A real event is in the model,
    or else misfits on the neighbouring traces too. A steep event leaves a frame within a few
    traces, so on the `steep` traces the two adjacent ones are enough to vouch for it.
    """
    energy = smooth(power(residual), -1)
    allowance = MODEL_ERROR * smooth(power(model), -1) + 1e-30
    shared = SHARED * on_both_sides(energy, live) * steep[..., None, None] if steep.any() else 0.0
    if previous is None:  # a geometric mean is robust enough to start from
        usual = np.exp(among_neighbours(np.log(energy + 1e-30), live * (energy > 0)))
        previous = _weights(energy, usual + allowance, shared) * live
    usual = among_neighbours(energy, previous**2)
    steadied = 0.5 * (usual + smooth(usual, -1, -2))
    return _weights(energy, steadied + allowance, shared) * live


def on_both_sides(energy: Array, live: Array, choose: np.ufunc = np.minimum) -> Array:
    """The lesser, or other chosen, energy of the nearest live traces before and after each."""
    known, place = np.flatnonzero(live), np.arange(live.size)
    around = np.pad(known, 1, "reflect")
    before = around[np.searchsorted(known, place)]
    after = around[np.searchsorted(known, place, "right") + 1]
    by_trace = energy.reshape(live.size, -1)
    return choose(by_trace[before], by_trace[after]).reshape(energy.shape)


def _weights(energy: Array, usual: Array, shared: Array | float) -> Array:
    """The inverse variance of each cell, as far as one of the three tests fails."""
    ratio = np.minimum(energy / usual, 1e12)
    alone = np.minimum(energy / (usual + shared), ratio) if np.ndim(shared) else ratio
    say = np.mean(np.sqrt(usual.reshape(-1, usual.shape[-1])), axis=0)  # little, where silent
    in_frame = (np.minimum(alone, LOUDEST) @ (say / say.sum()))[..., None]
    at_frequency = np.minimum(ratio, LOUDEST).mean(axis=-2, keepdims=True)
    excess = np.maximum(in_frame / IN_FRAME, at_frequency / AT_FREQUENCY)
    excess = np.maximum(alone / IN_CELL, excess)
    variance = np.maximum(smooth(ratio, -1), np.maximum(np.maximum(in_frame, 1), at_frequency))
    severity = np.clip(STEEPNESS * excess - TOLERATED, 0, SEVEREST)
    return 1 / (1 + (variance - 1) * severity)
