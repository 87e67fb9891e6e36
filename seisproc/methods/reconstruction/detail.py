"""Give recorded traces back the signal that their neighbours cannot predict."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.filters import power, smooth
from seisproc.methods.reconstruction.erratic import among_neighbours

QUIET, QUIET_TO_MEAN = 0.2, 1.7  # a quantile of the misfit that is noise alone; the mean over it


def with_detail(cells: Array, model: Array, weights: Array) -> Array:
    """The model's cells, plus their sound misfit where that stands above the noise.

    The noise is that of the quietest times, and at most that of the middling frequency.
    """
    residual = cells - model
    misfit = smooth(among_neighbours(power(residual), weights**2), -1, -2)
    whole_frames = misfit[..., 1:-1, :] if misfit.shape[-2] > 2 else misfit
    quiet = np.sort(whole_frames, axis=-2)[..., [int(QUIET * whole_frames.shape[-2])], :]
    noise = QUIET_TO_MEAN * np.minimum(quiet, np.median(quiet, axis=-1, keepdims=True))
    signal = np.maximum(1 - noise / (misfit + 1e-30), 0).astype(np.float32)
    return model + weights * signal * residual
