"""Shrinkage rules for real or complex coefficients."""

import numpy as np

from seisproc.arrays import Array


def soft(values: Array, threshold: Array | float) -> Array:
    return values * np.maximum(0, 1 - threshold / np.maximum(np.abs(values), 1e-30))


def garrote(values: Array, threshold: Array | float) -> Array:
    """As `soft` near the threshold, but large values keep their size."""
    return values * (1 - (threshold / np.maximum(np.abs(values), threshold + 1e-30)) ** 2)
