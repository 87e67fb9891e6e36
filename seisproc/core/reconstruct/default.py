"""The default method from samples to samples: the schedule of its steps, and its last stage."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import power
from seisproc.core.numerics.frames import Curvelets, Frame, TimeWindows
from seisproc.core.numerics.thresholding import CONVERGED, garrote
from seisproc.core.reconstruct.erratic import among_neighbours
from seisproc.core.reconstruct.fit import fitted
from seisproc.core.reconstruct.holdout import Solution
from seisproc.core.reconstruct.scales import time_hop
from seisproc.core.reconstruct.solver import PlaneWaves
from seisproc.settings import ReconstructSettings

STEPS = 12  # two thirds of them without the withheld traces
FIRST_THRESHOLD, LAST_THRESHOLD = 5.0, 2.5  # in energy, over the level of noise and misfit
REJECTED = 0.2  # a cell of lower weight counts as erratic noise
ERRATIC_SHARE = 0.25  # of a trace's energy, rejected
# In another frame: steps, and the last threshold in standard deviations of the noise.
FRAME_STEPS, FRAME_THRESHOLD = 40, 1.5
BALANCE = -0.25  # power of the energy that halves its range in decibels, so one threshold serves


def solve(
    data: Samples, live: Array, held: Array, near: Array, settings: ReconstructSettings
) -> Solution:
    """`held` traces are unseen at first; `near` ones, by the source, may hold steep events."""
    time = TimeWindows(data.shape[-1], time_hop(data))
    waves = PlaneWaves(time.forward(data), live & ~held)
    steps = settings.iterations or STEPS
    blind_steps = max(2 * steps // 3, 1)
    thresholds = np.geomspace(FIRST_THRESHOLD, LAST_THRESHOLD, blind_steps).tolist()
    for n, threshold in enumerate(thresholds):
        waves.step(threshold, reweigh=n % 2 == 1)
    blind = time.adjoint(waves.model)
    waves.admit(live, near)
    for n in range(max(steps - blind_steps, 1)):
        waves.step(LAST_THRESHOLD, reweigh=n % 2 == 1)
        if waves.changes[-1] < CONVERGED:
            break
    if settings.frame == "curvelet":
        estimate = _in_frame(Curvelets(data.shape), time, waves)
    else:
        estimate = time.adjoint(fitted(waves))
    return Solution(estimate, blind, live & _erratic(waves), waves.changes)


def _erratic(waves: PlaneWaves) -> Array:
    rejected = power(waves.cells - waves.model) * (waves.weights < REJECTED)
    return rejected.sum(axis=(-2, -1)) > ERRATIC_SHARE * power(waves.cells).sum(axis=(-2, -1))


def _in_frame(frame: Frame, time: TimeWindows, waves: PlaneWaves) -> Samples:
    """Thresholding in any frame under the robust weights, on balanced data."""
    weights, shape = waves.weights, (*waves.cells.shape[:-2], time.count)
    energy = among_neighbours(power(waves.cells), weights**2).mean(axis=-1, keepdims=True)
    gain = np.maximum(energy, 1e-8 * energy.max()) ** BALANCE
    cells = waves.cells * gain
    misfit = power((waves.cells - waves.model) * gain)
    noise = np.sqrt(np.sum(misfit * weights**2) / np.sum(weights**2) * 2)  # windows overlap twice
    white = frame.forward(np.random.default_rng(0).standard_normal(shape))
    first = np.abs(frame.forward(time.adjoint(weights * cells))).max() / 2
    last = FRAME_THRESHOLD * noise * white.std() + 1e-6 * first
    estimate = np.zeros(shape, np.float32)
    for threshold in np.geomspace(first, last, FRAME_STEPS):
        pseudo_data = estimate + time.adjoint(weights * (cells - time.forward(estimate)))
        estimate = frame.adjoint(garrote(frame.forward(pseudo_data), threshold)).astype(np.float32)
    return time.adjoint(time.forward(estimate) / gain)
