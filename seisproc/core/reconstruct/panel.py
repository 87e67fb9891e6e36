"""Reconstruct one gather, or one tile of a line or cube."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, Samples
from seisproc.core.reconstruct import default, published
from seisproc.core.reconstruct.spreading import spreading
from seisproc.core.robust import snr_db
from seisproc.core.tiles import tiles
from seisproc.settings import ReconstructSettings

FEWEST_TRACES, FEWEST_SAMPLES = 6, 16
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
    scores = [part.holdout_snr_db for part in parts if np.isfinite(part.holdout_snr_db)]
    changes = max((part.changes for part in parts), key=len)
    return Reconstruction(estimate, erratic, float(np.median(scores)) if scores else np.nan, changes)


def _solve(data: Samples, live: Array, near: Array, settings: ReconstructSettings) -> Reconstruction:
    if not data.any():
        return Reconstruction(data, np.zeros(live.shape, bool), np.nan, [])
    held = _held_out(live)
    if settings.method == "robust":
        estimate, blind, erratic, changes = default.solve(data, live, held, near, settings)
    else:
        estimate, blind, erratic, changes = published.solve(data, live, held, settings)
    return Reconstruction(estimate, erratic, _score(data, blind, held & ~erratic), changes)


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
