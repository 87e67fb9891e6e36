"""Which traces hold no data: flagged dead, constant, or spoiled by NaN or infinite samples."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.survey import headers


def flagged_dead(code: Array) -> Array:
    """Which trace identification codes say that a trace holds no data."""
    return (code == headers.DEAD) | (code == headers.DUMMY)


def spoiled(samples: Samples) -> Array:
    """Which traces hold NaN or infinity."""
    return ~np.asarray(np.isfinite(samples).all(axis=1))


def constant(samples: Samples) -> Array:
    """Which traces never change. Two samples settle it for nearly every live trace."""
    flat = samples[:, 0] == samples[:, samples.shape[1] // 2]
    flat[flat] = (samples[flat] == samples[flat, :1]).all(axis=1)
    return flat


def dead(samples: Samples, code: Array) -> Array:
    """Which finite traces hold no data, by their samples or their identification codes."""
    return flagged_dead(code) | constant(samples)
