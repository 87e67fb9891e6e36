"""Lay the horizons and the velocities that a user names on a line or cube."""

from functools import partial

import numpy as np
import scipy

from seisproc.arrays import Array, Samples, Where, spaced
from seisproc.core.lowfreq.impedance import dix, from_velocity
from seisproc.core.lowfreq.prepare import FromVelocity
from seisproc.errors import InputError
from seisproc.io.horizons import read_horizon
from seisproc.io.velocities import INTERVAL, STACKING, read_velocities
from seisproc.workflows.panels import Panel
from seisproc.workflows.placing import MEASURED, VelocityField, misses, trace_places

REACH = 0.75  # of the spacing of its picks or of the traces, beyond which a horizon has a gap


def horizon_on(panel: Panel, path: str) -> Array:
    """In samples, for each cell; NaN in gaps. It is placed in the way that meets most traces."""
    survey, horizon = panel.survey, read_horizon(path)
    traces = [trace_places(survey, placed.by) for placed in horizon.placings]
    picks = [_nearest(placed.places, own) for placed, own in zip(horizon.placings, traces)]
    pick = max(picks, key=lambda one: len(np.unique(one)))
    if len(np.unique(pick[pick >= 0])) < 2:
        raise misses(survey, path, horizon.placings[0], traces[0])
    sample = (np.append(horizon.time, np.nan)[pick] - panel.start) / survey.interval
    inside = (sample >= 1) & (sample < panel.count - 1)
    if inside.sum() < np.isfinite(sample).sum() / 2:
        ends = 1e3 * np.array([horizon.time.min(), horizon.time.max()])
        raise InputError(
            f"{path}: its times, {ends[0]:g} to {ends[1]:g} ms, lie outside the traces';"
            " it must be in two-way time"
        )
    return np.append(np.where(inside, sample, np.nan), np.nan).astype(np.float32)[panel.grid]


def _nearest(picks: Array, traces: Array) -> Array:
    """Each trace's pick, or -1."""
    tree, steps = scipy.spatial.KDTree(picks), np.linalg.norm(np.diff(traces, axis=0), axis=1)
    between = tree.query(picks[spaced(len(picks), MEASURED)], [2])[0]
    spacing = max(np.median(between), np.median(steps) if len(steps) else 0)
    distance, pick = tree.query(traces)
    return np.where(distance <= REACH * spacing, pick, -1)


def velocities_on(panel: Panel, path: str) -> dict[str, FromVelocity]:
    """Both kinds are tried if the file does not name its own."""
    field = VelocityField(panel.survey, read_velocities(path))
    kinds = [field.kind] if field.kind else [INTERVAL, STACKING]
    return {kind: partial(_from_velocity, panel, field, kind) for kind in kinds}


def _from_velocity(panel: Panel, field: VelocityField, kind: str, where: Where) -> Samples:
    rows = panel.grid[where]
    speeds = field.at(np.where(rows < 0, rows.max(), rows).ravel())
    speeds = dix(speeds, field.times) if kind == STACKING else speeds
    times = panel.start + panel.survey.interval * np.arange(panel.count)
    return from_velocity(speeds, field.times, times).reshape(*rows.shape, -1)
