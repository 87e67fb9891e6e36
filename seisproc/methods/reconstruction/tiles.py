"""A worker's part: solve a tile, and write it if it is a whole gather."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.io.seismic.excerpt import Excerpt
from seisproc.io.seismic.writer import Outlet, offer_all
from seisproc.methods.reconstruction.leakage import leakage
from seisproc.methods.reconstruction.panel import Outcome, reconstruct_panel, too_small
from seisproc.methods.shared.panels import Core
from seisproc.parallel.tasks import Unreachable
from seisproc.settings import ReconstructSettings
from seisproc.survey import marks
from seisproc.survey.traces import Traces

TILING = {1: (600, 64), 2: (48, 12)}  # for a line and for a cube


class Gather(NamedTuple):
    """A gather's traces in the input and the outputs."""

    core: Core
    traces: Excerpt
    outlets: tuple[Outlet, ...]


class Solved(NamedTuple):
    change: Samples | None  # to be added to the traces; None once it is written
    live: Array  # the rest is for each trace, or as in `Outcome`
    empty: Array  # in the result
    edited: Array
    removed: Array  # the share of its recorded energy
    leakage: Array  # of the recorded ones
    holdout_snr_db: float
    changes: list[float]
    too_small: bool


def solve(
    data: Samples, places: Array | None, inside: Array | None, settings: ReconstructSettings
) -> tuple[Samples, Outcome]:
    return data, reconstruct_panel(data, settings, places, inside)


def solved(
    data: Samples,
    places: Array | None,
    inside: Array | None,
    settings: ReconstructSettings,
    target: Gather | None,
) -> Solved:
    result, edited = reconstruct_panel(data, settings, places, inside)
    change = result.samples - data
    return Solved(
        change=None if target and _written(target, change) else change,
        live=np.asarray(data.any(axis=-1)),
        empty=~np.asarray(result.samples.any(axis=-1)) & (True if inside is None else inside),
        edited=edited,
        removed=removed_share(change, data),
        leakage=leakage(data, result.samples),
        holdout_snr_db=result.holdout_snr_db,
        changes=result.changes,
        too_small=too_small(data),
    )


def removed_share(change: Samples, data: Samples) -> Array:
    """Of each trace's recorded energy."""
    removed, recorded = (np.square(x, dtype=float).sum(axis=-1) for x in (change, data))
    return np.divide(removed, recorded, out=np.zeros_like(removed), where=recorded > 0)


def _written(target: Gather, change: Samples) -> bool:
    try:
        traces = target.traces.read()
    except Unreachable:
        return False
    core, outlets = target.core, target.outlets
    made = records(traces, core.taken(change, traces.samples.shape[1]), outlets)
    return offer_all(outlets, core.rows, made)


def records(traces: Traces, change: Samples, outlets: tuple[Outlet, ...]) -> list[Array]:
    """For the result, and for what was removed if that has an outlet.

    Only the change is shifted and blended, so a trace with none keeps every bit.
    """
    live, changed = traces.live[:, None], change.any(axis=1, keepdims=True)
    result = traces.replaced(np.where(changed, traces.samples * live + change, traces.samples))
    marks.mark_filled(result.headers, (changed & ~live)[:, 0])
    removed = replace(traces, samples=0 - change * live)
    return [outlet.encoded(own) for outlet, own in zip(outlets, (result, removed))]
