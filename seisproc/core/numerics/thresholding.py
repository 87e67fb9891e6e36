"""Shrinkage rules for real or complex coefficients, and when to stop applying them."""

import numpy as np

from seisproc.arrays import Array

CONVERGED = 1e-3  # relative change in one step


def soft(values: Array, threshold: Array | float) -> Array:
    return values * np.maximum(0, 1 - threshold / np.maximum(np.abs(values), 1e-30))


def garrote(values: Array, threshold: Array | float) -> Array:
    """As `soft` near the threshold, but large values keep their size."""
    return values * (1 - (threshold / np.maximum(np.abs(values), threshold + 1e-30)) ** 2)


def relative_change(old: Array, new: Array) -> float:
    change = new - old
    return float(np.sqrt(np.vdot(change, change).real / max(float(np.vdot(new, new).real), 1e-30)))
