"""The default method from samples to samples: the schedule of its steps, and its last stage."""

import copy

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import power
from seisproc.core.numerics.frames import Curvelets, Frame, TimeWindows
from seisproc.core.numerics.thresholding import CONVERGED, garrote
from seisproc.core.reconstruct import contest, holdout
from seisproc.core.reconstruct.contest import Siting
from seisproc.core.reconstruct.erratic import among_neighbours
from seisproc.core.reconstruct.evidence import NEAR, overridden, verdicts
from seisproc.core.reconstruct.fit import fitted
from seisproc.core.reconstruct.holdout import Solution
from seisproc.core.reconstruct.scales import time_hop
from seisproc.core.reconstruct.solver import PlaneWaves
from seisproc.settings import ReconstructSettings

STEPS = 12  # two thirds of them without the withheld traces
FIRST_THRESHOLD, LAST_THRESHOLD = 5.0, 2.5  # in energy, over the level of noise and misfit
# In another frame: steps, and the last threshold in standard deviations of the noise.
FRAME_STEPS, FRAME_THRESHOLD = 40, 1.5
BALANCE = -0.25  # power of the energy that halves its range in decibels, so one threshold serves
WELL_PREDICTED = 12.0  # dB on the withheld traces, from which plane waves need no rival


def solve(
    data: Samples,
    live: Array,
    held: Array,
    level: Array,
    siting: Siting,
    settings: ReconstructSettings,
) -> Solution:
    """`held` traces are unseen at first; `level` is the fall of amplitude that was undone."""
    time = TimeWindows(data.shape[-1], time_hop(data))
    waves = PlaneWaves(time.forward(data), live & ~held)
    steps = settings.iterations or STEPS
    blind_steps = max(2 * steps // 3, 1)
    for n, threshold in enumerate(np.geomspace(FIRST_THRESHOLD, LAST_THRESHOLD, blind_steps)):
        waves.step(float(threshold), reweigh=n % 2 == 1)
    unseeing = copy.copy(waves)
    waves.admit(live, steep=level > NEAR)
    for n in range(max(steps - blind_steps, 1)):
        waves.step(LAST_THRESHOLD, reweigh=n % 2 == 1)
        if waves.changes[-1] < CONVERGED:
            break
    noisy, suspect = verdicts(waves, unseeing.model, held, level)
    if settings.frame == "curvelet":
        estimate = _in_frame(Curvelets(data.shape), time, waves)
    else:
        estimate = time.adjoint(fitted(waves, noisy))
    doubtful = (suspect | overridden(data, estimate, live)) & ~noisy
    estimate[doubtful] = data[doubtful]
    blind = time.adjoint(unseeing.model)
    found = Solution(estimate, blind, noisy, doubtful, waves.changes)
    regular = holdout.is_regular(live)
    easy = holdout.score(data, blind, held & ~noisy) >= WELL_PREDICTED and siting.places is None
    if live.all() or (not regular and (easy or live.ndim > 1)):
        return found
    found = found._replace(blind=time.adjoint(fitted(unseeing, noisy)))
    if live.ndim > 1:
        return contest.in_cube(found, live, held)
    return contest.on_line(data, found, live, held, siting, regular)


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
