"""Reconstruct one gather, or one tile of a line or cube."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.mutes import unmuted_when_filled
from seisproc.core.numerics.spreading import spreading
from seisproc.core.numerics.tiles import tiles
from seisproc.core.reconstruct import default, holdout, published
from seisproc.core.reconstruct.contest import Siting
from seisproc.settings import ReconstructSettings

FEWEST_TRACES, FEWEST_SAMPLES = 6, 16
CUBE_SAMPLES, SLAB_OVERLAP = 512, 64  # a cube is worked in slabs of time, to bound memory
LOUDEST = 1e9  # times the usual peak, so that squares fit single precision


class Reconstruction(NamedTuple):
    samples: Samples
    erratic: Array  # for each trace
    holdout_snr_db: float  # on recorded traces that the solver had not seen; NaN if there are none
    changes: list[float]  # relative change of the estimate at each step


class Outcome(NamedTuple):
    result: Reconstruction
    doubtful: Array  # traces that misfit and are kept, since nothing shows that they are noise


def too_small(data: Samples) -> bool:
    return bool(data.any(axis=-1).sum() < FEWEST_TRACES or data.shape[-1] < FEWEST_SAMPLES)


def reconstruct_panel(data: Samples, settings: ReconstructSettings, siting: Siting) -> Outcome:
    """`data` is (trace, sample) or (inline, crossline, sample), with zeros for missing traces."""
    if too_small(data):
        return _unchanged(data)
    live = np.asarray(data.any(axis=-1))
    level = np.ones(live.shape, np.float32)
    if settings.method == "robust" and data.ndim == 2:
        level = spreading(data, live)  # or the loud traces beside a source would pass for erratic
    unit = np.median(np.abs(data[live]).max(axis=-1)) * level[..., None]
    scaled = np.clip(data / unit, -LOUDEST, LOUDEST).astype(np.float32)
    outcome = _in_slabs(scaled, live, level, siting, settings)
    estimate = outcome.result.samples
    estimate *= unit * unmuted_when_filled(data)
    if settings.method == "robust" and outcome.result.holdout_snr_db < holdout.POOR_DB:
        estimate[holdout.in_wide_gap(live)] = 0  # no trace is better than an invented one
    if settings.keep_recorded:
        sound = live & ~outcome.result.erratic
        estimate[sound] = data[sound]
    return outcome


def _unchanged(data: Samples) -> Outcome:
    none = np.zeros(data.shape[:-1], bool)
    return Outcome(Reconstruction(data, none, np.nan, []), none)


def _in_slabs(
    data: Samples, live: Array, level: Array, siting: Siting, settings: ReconstructSettings
) -> Outcome:
    longest = CUBE_SAMPLES if data.ndim > 2 else data.shape[-1] + 3 * SLAB_OVERLAP
    held, estimate, blind = holdout.withheld(live), np.zeros_like(data), np.zeros_like(data)
    erratic, doubtful, changes = np.zeros_like(live), np.zeros_like(live), list[float]()
    for slab in tiles(data.shape[-1:], longest, SLAB_OVERLAP):
        (times,) = slab.where
        if not (part := data[..., times]).any():
            continue
        if settings.method == "robust":
            found = default.solve(part, live, held, level, siting, settings)
        else:
            found = published.solve(part, live, held, settings)
        estimate[..., times] += slab.weight * found.estimate
        blind[..., times] += slab.weight * found.blind
        erratic, doubtful = erratic | found.erratic, doubtful | found.doubtful
        changes = max(changes, found.changes, key=len)
    score = holdout.score(data, blind, held & ~erratic)
    return Outcome(Reconstruction(estimate, erratic, score, changes), doubtful & ~erratic)
