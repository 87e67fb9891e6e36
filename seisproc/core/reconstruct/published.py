"""Iterative thresholding under the maximum correntropy criterion (Jiao, Du and Zhao, 2020), and its baseline."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.frames import Frame
from seisproc.core.robust import MAD_TO_SIGMA, correntropy_weights, robust_scale
from seisproc.core.thresholding import soft

STEPS, CONVERGED = 50, 1e-3  # the most steps, and the relative change that ends them sooner
BANDWIDTH = 1.0  # robust standard deviations of the data; the paper's 1 assumes a certain amplitude unit


def threshold_iteratively(
    data: Samples, live: Array, frame: Frame, correntropy: bool, steps: int
) -> tuple[Samples, list[float]]:
    """The estimate, and its relative change at each step. Without `correntropy` this is least squares."""
    estimate, changes = np.zeros_like(data), []
    bandwidth = BANDWIDTH * robust_scale(data[data != 0])
    for _ in range(steps):
        residual = (data - estimate) * live[..., None]
        if correntropy:
            residual *= correntropy_weights(residual, bandwidth)
        coefficients = frame.forward(estimate + residual)
        threshold = MAD_TO_SIGMA * np.median(np.abs(frame.finest(coefficients)))
        previous, estimate = estimate, frame.adjoint(soft(coefficients, threshold)).astype(np.float32)
        changes.append(relative_change(previous, estimate))
        if changes[-1] < CONVERGED:
            break
    return estimate, changes


def relative_change(old: Array, new: Array) -> float:
    change = new - old
    return float(np.sqrt(np.vdot(change, change).real / max(float(np.vdot(new, new).real), 1e-30)))
