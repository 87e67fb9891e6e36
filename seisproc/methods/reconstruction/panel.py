"""Reconstruct one gather, or one tile of a line or cube."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import running_median
from seisproc.core.numerics.mutes import unmuted_when_filled
from seisproc.core.numerics.tiles import tiles
from seisproc.methods.reconstruction import default, holdout, published
from seisproc.methods.reconstruction.holdout import Solution
from seisproc.settings import ReconstructSettings
from seisproc.survey.gathers import interior

FEWEST_TRACES, FEWEST_SAMPLES = 6, 16
CUBE_SAMPLES, SLAB_OVERLAP = 512, 64  # a cube is worked in slabs of time, to bound memory
HISS = 0.03  # of its neighbours' amplitude
LOUDEST = 1e7  # times the usual peak, so that ratios of squares fit single precision


class Reconstruction(NamedTuple):
    samples: Samples
    erratic: Array  # for each trace
    holdout_snr_db: float  # on recorded traces that the solver had not seen; NaN if there are none
    changes: list[float]  # relative change of the estimate at each step


class Outcome(NamedTuple):
    result: Reconstruction
    edited: Array  # the share of each trace's signal that was replaced; 1 if it was dropped whole


def too_small(data: Samples) -> bool:
    return bool(data.any(axis=-1).sum() < FEWEST_TRACES or data.shape[-1] < FEWEST_SAMPLES)


def reconstruct_panel(
    data: Samples,
    settings: ReconstructSettings,
    places: Array | None = None,
    inside: Array | None = None,
) -> Outcome:
    """`data` is (trace, sample) or (inline, crossline, sample), with zeros for missing traces.

    `places` are the positions along a line, counted in traces, where they are uneven. `inside` is
    the `outline` of the whole cube, if this is a tile of one.
    """
    unplugged = _unplugged(data)
    if too_small(data * ~unplugged[..., None]):
        return Outcome(Reconstruction(data, unplugged & False, np.nan, []), 0.0 * unplugged)
    data = data * ~unplugged[..., None]
    live = np.asarray(data.any(axis=-1))
    turn = _standard_direction(data)
    if places is not None and turn[0].step < 0:
        places = -places[turn]
    unit = np.median(np.abs(data[live]).max(axis=-1))
    scaled = np.clip(data[turn] / unit, -LOUDEST, LOUDEST).astype(np.float32)
    held = holdout.withheld(live[turn])
    found = _in_slabs(scaled, held, places, settings)
    judges = held & (found.edited == 0)
    score = holdout.score(scaled, found.blind, judges)
    edited = np.maximum(found.edited, found.dropped)[turn] + unplugged
    estimate = found.estimate[turn] * unit * unmuted_when_filled(data)
    sound, denoising = live & (edited == 0), float(not settings.keep_recorded)
    if settings.method == "robust":
        estimate[holdout.guesses(live, edited == 1, score)] = 0
        denoising *= holdout.denoising(scaled, found.blind, judges)
    estimate[sound] = data[sound] + denoising * (estimate[sound] - data[sound])
    if live.ndim > 1:
        estimate[~(outline(live) if inside is None else inside)] = 0
    return Outcome(Reconstruction(estimate, edited > 0, score, found.changes), edited)


def _unplugged(data: Samples) -> Array:
    """Traces that hold only the recorder's hiss."""
    size = np.abs(data).mean(axis=-1, dtype=float)
    return (size > 0) & (size < HISS * running_median(size, 5, "reflect"))


def outline(live: Array) -> Array:
    """The cells of a cube that lie between recorded traces. The rest only pad it to a rectangle."""
    return interior(interior(live))  # twice, for cells whose line and crossline are both empty


def _standard_direction(data: Samples) -> tuple[slice, ...]:
    """Slices that put the louder end of each axis first, so that its numbering cannot matter."""
    size = np.sqrt(np.abs(data).mean(axis=-1, dtype=float))
    from_middle = (place - place.mean() for place in np.indices(size.shape))
    return tuple(slice(None, None, -1 if np.vdot(size, way) > 0 else 1) for way in from_middle)


def _in_slabs(
    data: Samples, held: Array, places: Array | None, settings: ReconstructSettings
) -> Solution:
    longest = CUBE_SAMPLES if data.ndim > 2 else data.shape[-1] + 3 * SLAB_OVERLAP
    estimate, blind = np.zeros_like(data), np.zeros_like(data)
    edited, dropped, changes = np.zeros(held.shape), np.ones_like(held), list[float]()
    for slab in tiles(data.shape[-1:], longest, SLAB_OVERLAP):
        (times,) = slab.where
        if too_small(part := data[..., times]):
            estimate[..., times] += slab.weight * part
            continue
        if settings.method == "robust":
            found = default.solve(part, held, places, settings)
        else:
            found = published.solve(part, held, settings)
        estimate[..., times] += slab.weight * found.estimate
        blind[..., times] += slab.weight * found.blind
        edited += found.edited * slab.weight.sum() / data.shape[-1]
        dropped &= found.dropped
        changes = max(changes, found.changes, key=len)
    return Solution(estimate, blind, edited, dropped & (edited > 0), changes)
