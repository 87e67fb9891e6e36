"""Which traces hold no data: flagged dead, constant, or spoiled by NaN or infinite samples."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.survey import headers

_CACHED_BYTES = 1 << 19  # tested at a time, so that the temporary array stays in the cache


def flagged_dead(code: Array) -> Array:
    """Which trace identification codes say that a trace holds no data."""
    return (code == headers.DEAD) | (code == headers.DUMMY)


def spoiled(samples: Samples) -> Array:
    """Which float32 traces hold NaN or infinity: words with every exponent bit set.

    Testing bits serves either byte order, so stored samples need not be decoded.
    """
    exponent = np.array(np.inf, samples.dtype).view(np.uint32)
    parts = np.array_split(samples.view(np.uint32), samples.nbytes // _CACHED_BYTES + 1)
    return np.concatenate([(part & exponent).max(axis=1, initial=0) == exponent for part in parts])


def constant(samples: Samples) -> Array:
    """Which traces never change. Two samples settle it for nearly every live trace."""
    flat = samples[:, 0] == samples[:, samples.shape[1] // 2]
    flat[flat] = (samples[flat] == samples[flat, :1]).all(axis=1)
    return flat


def dead(samples: Samples, code: Array) -> Array:
    """Which finite traces hold no data, by their samples or their identification codes."""
    return flagged_dead(code) | constant(samples)
