"""Thresholding under maximum correntropy (Jiao, Du and Zhao, 2020), and its baseline."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.frames import Curvelets, FourierWindows, Frame
from seisproc.core.numerics.robust import MAD_TO_SIGMA, correntropy_weights, robust_scale
from seisproc.core.numerics.thresholding import CONVERGED, relative_change, soft
from seisproc.methods.reconstruction.holdout import Solution
from seisproc.settings import ReconstructSettings

STEPS = 50  # by which the estimate has nearly stopped changing
BANDWIDTH = 1.0  # robust standard deviations of the data; the paper's 1 assumes an amplitude unit
ERRATIC = 6  # times the usual trace's misfit, in energy


def solve(data: Samples, held: Array, settings: ReconstructSettings) -> Solution:
    live = np.asarray(data.any(axis=-1))
    frame = FourierWindows(data.shape) if settings.frame == "fourier" else Curvelets(data.shape)
    correntropy, steps = settings.method == "correntropy", settings.iterations or STEPS
    estimate, changes = threshold_iteratively(data, live, frame, correntropy, steps)
    blind, _ = threshold_iteratively(data, live & ~held, frame, correntropy, steps)
    misfit = np.square(data - estimate).sum(axis=-1)
    erratic = live & (misfit > ERRATIC * np.median(misfit[live]))
    return Solution(estimate, blind, erratic.astype(float), erratic, changes)


def threshold_iteratively(
    data: Samples, live: Array, frame: Frame, correntropy: bool, steps: int
) -> tuple[Samples, list[float]]:
    """The estimate, and its change at each step. Without `correntropy` this is least squares."""
    estimate, changes = np.zeros_like(data), []
    bandwidth = BANDWIDTH * robust_scale(data[data != 0])
    for _ in range(steps):
        residual = (data - estimate) * live[..., None]
        if correntropy:
            residual *= correntropy_weights(residual, bandwidth)
        coefficients = frame.forward(estimate + residual)
        threshold = MAD_TO_SIGMA * np.median(np.abs(frame.finest(coefficients)))
        previous = estimate
        estimate = frame.adjoint(soft(coefficients, threshold)).astype(np.float32)
        changes.append(relative_change(previous, estimate))
        if changes[-1] < CONVERGED:
            break
    return estimate, changes
