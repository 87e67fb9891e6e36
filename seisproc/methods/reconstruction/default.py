"""The default method from samples to samples: the schedule of its steps."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import power
from seisproc.core.numerics.frames import Curvelets, TimeWindows
from seisproc.core.numerics.thresholding import CONVERGED, garrote
from seisproc.methods.reconstruction import blending
from seisproc.methods.reconstruction.detail import with_detail
from seisproc.methods.reconstruction.erratic import (
    LEAST_SOUND,
    Record,
    among_neighbours,
    by_trace,
    misfit_of,
    sound_share,
    steady_noise,
)
from seisproc.methods.reconstruction.holdout import Solution
from seisproc.methods.reconstruction.scales import levels, time_hop
from seisproc.methods.reconstruction.solver import PlaneWaves
from seisproc.settings import ReconstructSettings

STEPS = 12  # two thirds of them without the withheld traces
REWEIGH_EVERY = 3  # steps; the weights change more slowly than the model
FIRST_THRESHOLD, LAST_THRESHOLD = 5.0, 2.5  # in energy, over the level of noise and misfit
MARGIN = 4  # missing traces put beyond each end of a line, so that events need not stop there
AT_SOURCE = 1.5  # traces either side of a shot's loudest place
# In curvelets: steps, and the last threshold in standard deviations of the noise.
FRAME_STEPS, FRAME_THRESHOLD = 40, 1.5
BALANCE = -0.25  # power of the energy that halves its range in decibels, so one threshold serves


def solve(
    data: Samples, held: Array, places: Array | None, settings: ReconstructSettings
) -> Solution:
    """`held` traces are unseen at first. `places` are counted in traces, where they are uneven."""
    time, live = TimeWindows(data.shape[-1], time_hop(data)), np.asarray(data.any(axis=-1))
    cells, coverage = time.forward(data), time.coverage(data)
    level = _fall_with_offset(data, cells, coverage)
    record = Record(cells / level[..., None, None], coverage, _at_source(level))
    found = _plane_waves(time, record, live, held, settings)
    found = blending.with_kriging(data / level[..., None], found, live, held, places)
    estimate, blind = found.estimate * level[..., None], found.blind * level[..., None]
    return found._replace(estimate=estimate, blind=blind)


def _fall_with_offset(data: Samples, cells: Array, coverage: Array) -> Array:
    """Each trace's level, or the loud traces beside a source would pass for erratic."""
    live = np.asarray(data.any(axis=-1))
    level = levels(data, live) if live.ndim == 1 else np.ones(live.shape, np.float32)
    if not np.ptp(level):
        return level
    energy = misfit_of(cells / level[:, None, None])
    swamped = by_trace(steady_noise(energy, live, coverage)) > by_trace(energy) / 2
    return levels(data, live & ~swamped[:, 0, 0])


def _at_source(level: Array) -> Array:
    if not np.ptp(level):
        return np.zeros(level.shape, bool)
    loudest = np.flatnonzero(level == level.max()).mean()
    return np.abs(np.arange(len(level)) - loudest) <= AT_SOURCE


def _plane_waves(
    time: TimeWindows, record: Record, live: Array, held: Array, settings: ReconstructSettings
) -> Solution:
    margin = MARGIN // live.ndim

    def widened(values: Array) -> Array:
        return np.pad(values, [(margin, margin)] * live.ndim + [(0, 0)] * (values.ndim - live.ndim))

    wider = Record(*map(widened, record))
    unseeing, waves = _iterate(wider, widened(live), widened(held), settings.iterations or STEPS)
    if settings.frame == "curvelet":
        cells = time.forward(_in_curvelets(time, waves))
    else:
        cells = with_detail(waves.cells, waves.model, waves.weights)
    inside = (slice(margin, -margin),) * live.ndim
    sound = sound_share(cells[inside], waves.weights[inside])
    return Solution(
        estimate=time.adjoint(cells[inside]),
        blind=time.adjoint(unseeing[inside]),
        edited=live * (1 - sound),
        dropped=live & (sound < LEAST_SOUND),
        changes=waves.changes,
    )


def _iterate(record: Record, live: Array, held: Array, steps: int) -> tuple[Array, PlaneWaves]:
    """The model before the held traces join, and the plane waves after."""
    waves, blind_steps = PlaneWaves(record, live & ~held), max(2 * steps // 3, 1)
    for n, threshold in enumerate(np.geomspace(FIRST_THRESHOLD, LAST_THRESHOLD, blind_steps)):
        if (n + 1) % REWEIGH_EVERY == 0:
            waves.reweigh(live & ~held)
        waves.step(float(threshold))
    unseeing = waves.model
    for n in range(max(steps - blind_steps, 1)):
        if n == 0 or (n + 1) % REWEIGH_EVERY == 0:
            waves.reweigh(live)
        waves.step(LAST_THRESHOLD)
        if waves.changes[-1] < CONVERGED:
            break
    return unseeing, waves


def _in_curvelets(time: TimeWindows, waves: PlaneWaves) -> Samples:
    """Thresholding of curvelets under the robust weights, on balanced data."""
    weights, shape = waves.weights, (*waves.cells.shape[:-2], time.count)
    frame = Curvelets(shape)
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
