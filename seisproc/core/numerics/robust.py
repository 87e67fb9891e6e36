"""Statistics that outliers do not move."""

import numpy as np

from seisproc.arrays import Array, Samples

MAD_TO_SIGMA = 1 / 0.6745


def robust_scale(values: Array) -> float:
    """Standard deviation of the ordinary values about zero, ignoring NaN; 0 if there are none."""
    known = np.abs(values[np.isfinite(values)])
    return float(MAD_TO_SIGMA * np.median(known)) if known.size else 0.0


def correntropy_weights(residual: Samples, bandwidth: Samples | float) -> Samples:
    """Weight of each sample: near 1 for ordinary misfit, near 0 for an outlier.

    ``exp(-r**2 / (2 * bandwidth**2))``, in the units of the data (Jiao et al., 2020).
    """
    return np.exp(-0.5 * np.square(residual / bandwidth))


def correlation(a: Array, b: Array, axis: int | None = None) -> Array:
    """Normalised inner product; 0 where either side is silent."""

    def inner(x: Array, y: Array) -> Array:
        return np.multiply(x, y, dtype=float).sum(axis)

    energies = inner(a, a) * inner(b, b)
    return inner(a, b) / np.where(energies > 0, np.sqrt(energies), 1)


def snr_db(truth: Array, estimate: Array) -> float:
    error = np.sum(np.square(truth - estimate, dtype=float))
    return float(10 * np.log10(np.sum(np.square(truth, dtype=float)) / max(error, 1e-300)))
