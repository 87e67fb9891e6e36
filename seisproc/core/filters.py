"""Tapers and zero-phase filters."""

import numpy as np

from seisproc.arrays import Array


def ramp(x: Array) -> Array:
    """0 below 0, 1 above 1, and smooth between."""
    x = np.clip(x, 0, 1)
    return x * x * (3 - 2 * x)
