"""Reconstruct one gather, or one tile of a line or cube."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.mutes import unmuted_when_filled
from seisproc.core.numerics.spreading import spreading
from seisproc.core.numerics.tiles import tiles
from seisproc.core.reconstruct import default, holdout, published
from seisproc.settings import ReconstructSettings

FEWEST_TRACES, FEWEST_SAMPLES = 6, 16
NEAR = 1.5  # times the usual level, from which a trace is near the source
CUBE_SAMPLES, SLAB_OVERLAP = 512, 64  # a cube is worked in slabs of time, to bound memory
LOUDEST = 1e9  # times the usual peak, so that squares fit single precision


class Reconstruction(NamedTuple):
    samples: Samples
    erratic: Array  # for each trace
    holdout_snr_db: float  # on recorded traces that the solver had not seen; NaN if there are none
    changes: list[float]  # relative change of the estimate at each step


def too_small(data: Samples) -> bool:
    return bool(data.any(axis=-1).sum() < FEWEST_TRACES or data.shape[-1] < FEWEST_SAMPLES)


def reconstruct_panel(data: Samples, settings: ReconstructSettings) -> Reconstruction:
    """`data` is (trace, sample) or (inline, crossline, sample), with zeros for missing traces."""
    if too_small(data):
        return _unchanged(data)
    live = np.asarray(data.any(axis=-1))
    level = np.ones(live.shape, np.float32)
    if settings.method == "robust" and data.ndim == 2:
        level = spreading(data, live)  # or the loud traces beside a source would pass for erratic
    unit = np.median(np.abs(data[live]).max(axis=-1)) * level[..., None]
    scaled = np.clip(data / unit, -LOUDEST, LOUDEST).astype(np.float32)
    result = _in_slabs(scaled, live, level > NEAR, settings)
    estimate = result.samples
    estimate *= unit * unmuted_when_filled(data)
    if settings.keep_recorded:
        sound = live & ~result.erratic
        estimate[sound] = data[sound]
    return result


def _unchanged(data: Samples) -> Reconstruction:
    return Reconstruction(data, np.zeros(data.shape[:-1], bool), np.nan, [])


def _in_slabs(
    data: Samples, live: Array, near: Array, settings: ReconstructSettings
) -> Reconstruction:
    longest = CUBE_SAMPLES if data.ndim > 2 else data.shape[-1] + 3 * SLAB_OVERLAP
    estimate, parts = np.zeros_like(data), []
    for slab in tiles(data.shape[-1:], longest, SLAB_OVERLAP):
        (times,) = slab.where
        parts.append(_solve(data[..., times], live, near, settings))
        estimate[..., times] += slab.weight * parts[-1].samples
    erratic = np.any([part.erratic for part in parts], axis=0)
    scores = [part.holdout_snr_db for part in parts if np.isfinite(part.holdout_snr_db)]
    changes = max((part.changes for part in parts), key=len)
    score = float(np.median(scores)) if scores else np.nan
    return Reconstruction(estimate, erratic, score, changes)


def _solve(
    data: Samples, live: Array, near: Array, settings: ReconstructSettings
) -> Reconstruction:
    if not data.any():
        return _unchanged(data)
    held = holdout.withheld(live)
    if settings.method == "robust":
        found = default.solve(data, live, held, near, settings)
    else:
        found = published.solve(data, live, held, settings)
    score = holdout.score(data, found.blind, held & ~found.erratic)
    return Reconstruction(found.estimate, found.erratic, score, found.changes)
