"""Reconstruct one gather, or one tile of a line or cube."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, Samples
from seisproc.core.filters import power
from seisproc.core.frames import Curvelets, FourierWindows, Frame, TimeWindows
from seisproc.core.reconstruct import published, solver
from seisproc.core.reconstruct.erratic import among_neighbours
from seisproc.core.reconstruct.scales import time_hop
from seisproc.core.reconstruct.spreading import spreading
from seisproc.core.robust import snr_db
from seisproc.core.thresholding import garrote
from seisproc.core.tiles import tiles
from seisproc.settings import ReconstructSettings

FEWEST_TRACES, FEWEST_SAMPLES = 6, 16
ERRATIC_SHARE = 0.25  # of a trace's energy, rejected
NEAR = 1.5  # times the usual level, from which a trace is near the source
HELD_OUT = 0.06
CUBE_SAMPLES = 512  # a cube is worked in slabs of time, to bound memory


class Reconstruction(NamedTuple):
    samples: Samples
    erratic: Array  # for each trace
    holdout_snr_db: float  # on recorded traces that the solver had not seen; NaN if none could be spared
    changes: list[float]  # relative change of the estimate at each step


def too_small(data: Samples) -> bool:
    return bool(data.any(axis=-1).sum() < FEWEST_TRACES or data.shape[-1] < FEWEST_SAMPLES)


def reconstruct_panel(data: Samples, settings: ReconstructSettings) -> Reconstruction:
    """`data` is (trace, sample) or (inline, crossline, sample), with zeros for missing traces."""
    live = np.asarray(data.any(axis=-1))
    if too_small(data):
        return Reconstruction(data, np.zeros(live.shape, bool), np.nan, [])
    level = spreading(data, live) if settings.method == "robust" and data.ndim == 2 else np.ones(live.shape, np.float32)
    unit = np.median(np.abs(data[live]).max(axis=-1)) * level[..., None]
    scaled = np.clip(data / unit, -1e9, 1e9).astype(np.float32)
    slabs = tiles(data.shape[-1:], CUBE_SAMPLES if data.ndim > 2 else data.shape[-1] + 192, 64)
    parts = [_solve(scaled[..., slab.where[0]], live, level > NEAR, settings) for slab in slabs]
    estimate = np.zeros_like(scaled)
    for slab, part in zip(slabs, parts):
        estimate[..., slab.where[0]] += slab.weight * part.samples
    estimate *= unit * _unmuted(data, live)
    erratic = np.any([part.erratic for part in parts], axis=0)
    if settings.keep_recorded:
        estimate[live & ~erratic] = data[live & ~erratic]
    return Reconstruction(
        estimate, erratic, float(np.median([part.holdout_snr_db for part in parts])), parts[0].changes
    )


def _solve(data: Samples, live: Array, near: Array, settings: ReconstructSettings) -> Reconstruction:
    if not data.any():
        return Reconstruction(data, np.zeros(live.shape, bool), np.nan, [])
    held = _held_out(live)
    if settings.method == "robust":
        return _robust(data, live, held, near, settings)
    frame = FourierWindows(data.shape) if settings.frame == "fourier" else Curvelets(data.shape)
    arguments = frame, settings.method == "correntropy", settings.iterations or published.STEPS
    estimate, changes = published.threshold_iteratively(data, live, *arguments)
    blind, _ = published.threshold_iteratively(data, live & ~held, *arguments)
    misfit = np.square(data - estimate).sum(axis=-1)
    erratic = live & (misfit > 6 * np.median(misfit[live]))
    return Reconstruction(estimate, erratic, _score(data, blind, held & ~erratic), changes)


def _robust(data: Samples, live: Array, held: Array, near: Array, settings: ReconstructSettings) -> Reconstruction:
    time = TimeWindows(data.shape[-1], time_hop(data))
    waves, steps = solver.PlaneWaves(time.forward(data), live & ~held), settings.iterations or solver.STEPS
    blind_steps = max(5 * steps // 7, 1)
    for n, threshold in enumerate(np.geomspace(solver.FIRST_THRESHOLD, solver.LAST_THRESHOLD, blind_steps).tolist()):
        waves.step(threshold, reweigh=n % 2 == 1)
    blind = time.adjoint(waves.model)
    waves.admit(live, near)
    for n in range(max(steps - blind_steps, 1)):
        waves.step(solver.LAST_THRESHOLD, reweigh=n % 2 == 1)
        if waves.changes[-1] < published.CONVERGED:
            break
    rejected = np.sum(power(waves.cells - waves.model) * (waves.weights < 0.2), axis=(-2, -1))
    erratic = live & (rejected > ERRATIC_SHARE * power(waves.cells).sum(axis=(-2, -1)))
    estimate = (
        _in_frame(Curvelets(data.shape), time, waves) if settings.frame == "curvelet" else time.adjoint(waves.fitted())
    )
    return Reconstruction(estimate, erratic, _score(data, blind, held & ~erratic), waves.changes)


def _in_frame(frame: Frame, time: TimeWindows, waves: solver.PlaneWaves, steps: int = 40) -> Samples:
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


def _held_out(live: Array) -> Array:
    """A few evenly spread live traces."""
    held, places = np.zeros(live.size, bool), np.flatnonzero(live)
    count = max(round(HELD_OUT * len(places)), 2) * (len(places) >= 2 * FEWEST_TRACES)
    held[places[((np.arange(count) + 0.5) * len(places) / max(count, 1)).astype(int)]] = True
    return held.reshape(live.shape)


def _score(data: Samples, blind: Samples, held: Array) -> float:
    scores = [snr_db(recorded, guess) for recorded, guess in zip(data[held], blind[held]) if recorded.any()]
    return float(np.median(scores)) if scores else np.nan


def _unmuted(data: Samples, live: Array) -> Array:
    """False in each trace's top and bottom mute; a missing trace takes its mutes from its neighbours."""
    nonzero, count = data != 0, data.shape[-1]
    top, bottom = nonzero.argmax(axis=-1), count - nonzero[..., ::-1].argmax(axis=-1)
    if live.ndim == 1:
        top, bottom = (
            np.interp(np.arange(len(live)), np.flatnonzero(live), edge[live]).round() for edge in (top, bottom)
        )
    else:
        nearest = tuple(ndimage.distance_transform_edt(~live, return_distances=False, return_indices=True))
        top, bottom = top[nearest], bottom[nearest]
    return (np.arange(count) >= top[..., None]) & (np.arange(count) < bottom[..., None])
