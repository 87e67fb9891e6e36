"""Lay the wavelet, horizons and velocities that a user gives on a line or cube."""

from collections.abc import Sequence
from functools import partial
from os import PathLike, fspath
from typing import TypeAlias

import numpy as np
import scipy
from numpy.typing import ArrayLike

from seisproc.arrays import Array, Samples, Where, spaced
from seisproc.core.rocks import GARDNER
from seisproc.errors import InputError
from seisproc.io.horizons import Horizon, read_horizons
from seisproc.io.seismic.arrays import checked
from seisproc.io.velocities import INTERVAL, STACKING, read_velocities
from seisproc.io.wells.series import read_wavelet
from seisproc.methods.lowfreq.impedance import dix, from_velocity
from seisproc.methods.lowfreq.prepare import FromVelocity
from seisproc.methods.lowfreq.wavelet import Axis, Wavelet
from seisproc.methods.shared.panels import Panel
from seisproc.methods.shared.placing import MEASURED, VelocityField, misses, trace_places

FileOrArray: TypeAlias = str | PathLike | ArrayLike
REACH = 0.75  # of the spacing of its picks or of the traces, beyond which a horizon has a gap


def wavelet_on(panel: Panel, given: FileOrArray | None, crossover: float | None) -> Wavelet | None:
    axis = Axis(panel.count, panel.survey.interval)
    ricker = given if isinstance(given, int | float) else 0
    if max(crossover or 0, ricker) >= axis.hertz[-1]:
        raise InputError(
            f"{panel.survey.name}: its traces hold nothing above {axis.hertz[-1]:g} Hz"
        )
    if given is None or ricker:
        return Wavelet.ricker(axis, ricker) if ricker else None
    if isinstance(given, str | PathLike):
        return Wavelet.from_series(axis, *read_wavelet(fspath(given)))
    amplitudes = checked(given, 1)
    lags = np.arange(len(amplitudes)) - len(amplitudes) // 2
    return Wavelet.from_series(axis, axis.interval * lags, amplitudes)


def horizons_on(panel: Panel, given: Sequence[FileOrArray]) -> Array | None:
    """(trace..., horizon) in samples; NaN in gaps."""
    picked = []
    for one in given:
        if isinstance(one, str | PathLike):
            picked += [_from_file(panel, horizon) for horizon in read_horizons(fspath(one))]
        else:
            picked.append(_as_samples(panel, "a horizon", np.asarray(one, float)))
    if any(one.shape != panel.grid.shape for one in picked):
        raise InputError(
            f"each horizon must have a time for each trace, in the shape {panel.grid.shape}"
        )
    return np.stack(picked, axis=-1) if picked else None


def _from_file(panel: Panel, horizon: Horizon) -> Array:
    """A horizon, placed in the way that meets most traces."""
    survey, path = panel.survey, horizon.path
    traces = [trace_places(survey, placed.by) for placed in horizon.placings]
    picks = [_nearest(placed.places, own) for placed, own in zip(horizon.placings, traces)]
    pick = max(picks, key=lambda one: len(np.unique(one)))
    if len(np.unique(pick[pick >= 0])) < 2:
        raise misses(survey, path, horizon.placings[0], traces[0])
    sample = _as_samples(panel, path, np.append(horizon.time, np.nan)[pick])
    return np.append(sample, np.nan).astype(np.float32)[panel.grid]


def _as_samples(panel: Panel, name: str, time: Array) -> Array:
    sample = (time - panel.start) / panel.survey.interval
    inside = (sample >= 1) & (sample < panel.count - 1)
    if inside.sum() < np.isfinite(sample).sum() / 2:
        span = f"{1e3 * np.nanmin(time):g} to {1e3 * np.nanmax(time):g} ms"
        raise InputError(
            f"{name}: its times, {span}, lie outside the traces'; it must be in two-way time"
        )
    return np.where(inside, sample, np.nan)


def _nearest(picks: Array, traces: Array) -> Array:
    """Each trace's pick, or -1."""
    tree, steps = scipy.spatial.KDTree(picks), np.linalg.norm(np.diff(traces, axis=0), axis=1)
    between = tree.query(picks[spaced(len(picks), MEASURED)], [2])[0]
    spacing = max(np.median(between), np.median(steps) if len(steps) else 0)
    distance, pick = tree.query(traces)
    return np.where(distance <= REACH * spacing, pick, -1)


def velocities_on(panel: Panel, given: FileOrArray | None) -> dict[str, FromVelocity]:
    """Both kinds are tried if a file does not name its own."""
    if given is None:
        return {}
    if not isinstance(given, str | PathLike):
        speeds, shape = np.asarray(given, np.float32), (*panel.grid.shape, panel.count)
        if speeds.shape != shape or not (speeds > 0).all():
            raise InputError(f"velocity must be positive, with the samples' shape {shape}")
        return {INTERVAL: (GARDNER * np.log(speeds)).__getitem__}
    field = VelocityField(panel.survey, read_velocities(fspath(given)))
    kinds = [field.kind] if field.kind else [INTERVAL, STACKING]
    return {kind: partial(_from_velocity, panel, field, kind) for kind in kinds}


def _from_velocity(panel: Panel, field: VelocityField, kind: str, where: Where) -> Samples:
    rows = panel.grid[where]
    speeds = field.at(np.where(rows < 0, rows.max(), rows).ravel())
    speeds = dix(speeds, field.times) if kind == STACKING else speeds
    times = panel.start + panel.survey.interval * np.arange(panel.count)
    return from_velocity(speeds, field.times, times).reshape(*rows.shape, -1)
