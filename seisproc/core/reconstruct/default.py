"""The default method from samples to samples: the schedule of its steps, and its last stage in either frame."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.filters import power
from seisproc.core.frames import Curvelets, Frame, TimeWindows
from seisproc.core.reconstruct.erratic import among_neighbours
from seisproc.core.reconstruct.fit import fitted
from seisproc.core.reconstruct.scales import time_hop
from seisproc.core.reconstruct.solver import PlaneWaves
from seisproc.core.thresholding import CONVERGED, garrote
from seisproc.settings import ReconstructSettings

STEPS = 12
FIRST_THRESHOLD, LAST_THRESHOLD = 5.0, 2.5  # in energy, over the level of noise and misfit
ERRATIC_SHARE = 0.25  # of a trace's energy, rejected


def solve(
    data: Samples, live: Array, held: Array, near: Array, settings: ReconstructSettings
) -> tuple[Samples, Samples, Array, list[float]]:
    """The estimate, that from before the `held` traces were seen, the erratic traces, and each step's change."""
    time, steps = TimeWindows(data.shape[-1], time_hop(data)), settings.iterations or STEPS
    waves, blind_steps = PlaneWaves(time.forward(data), live & ~held), max(2 * steps // 3, 1)
    for n, threshold in enumerate(np.geomspace(FIRST_THRESHOLD, LAST_THRESHOLD, blind_steps).tolist()):
        waves.step(threshold, reweigh=n % 2 == 1)
    blind = time.adjoint(waves.model)
    waves.admit(live, near)
    for n in range(max(steps - blind_steps, 1)):
        waves.step(LAST_THRESHOLD, reweigh=n % 2 == 1)
        if waves.changes[-1] < CONVERGED:
            break
    rejected = np.sum(power(waves.cells - waves.model) * (waves.weights < 0.2), axis=(-2, -1))
    erratic = live & (rejected > ERRATIC_SHARE * power(waves.cells).sum(axis=(-2, -1)))
    if settings.frame == "curvelet":
        return _in_frame(Curvelets(data.shape), time, waves), blind, erratic, waves.changes
    return time.adjoint(fitted(waves)), blind, erratic, waves.changes


def _in_frame(frame: Frame, time: TimeWindows, waves: PlaneWaves, steps: int = 40) -> Samples:
    """Thresholding in any frame under the robust weights, on data balanced so that one threshold serves throughout."""
    energy = among_neighbours(power(waves.cells), waves.weights**2).mean(axis=-1, keepdims=True)
    gain = np.maximum(energy, 1e-8 * energy.max()) ** -0.25
    cells, weights = waves.cells * gain, waves.weights
    noise = np.sqrt(np.sum(power((waves.cells - waves.model) * gain) * weights**2) / np.sum(weights**2) * 2)
    white = frame.forward(np.random.default_rng(0).standard_normal((*cells.shape[:-2], time.count)))
    first = np.abs(frame.forward(time.adjoint(weights * cells))).max() / 2
    estimate = np.zeros((*cells.shape[:-2], time.count), np.float32)
    for threshold in np.geomspace(first, 1.5 * noise * white.std() + 1e-6 * first, steps):
        pseudo_data = estimate + time.adjoint(weights * (cells - time.forward(estimate)))
        estimate = frame.adjoint(garrote(frame.forward(pseudo_data), threshold)).astype(np.float32)
    return time.adjoint(time.forward(estimate) / gain)
