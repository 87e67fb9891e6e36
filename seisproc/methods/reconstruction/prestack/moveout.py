"""The moveout within a tile: how much later than at its centre each event comes on each trace."""

from typing import NamedTuple

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array, Samples, joined
from seisproc.core.numerics.filters import vertex
from seisproc.core.numerics.shifting import sampled_at
from seisproc.methods.reconstruction.prestack.places import Places

# In periods of lag at the usual distance from the centre: the step between the slopes that are
# tried, and the steepest of them in offset and in midpoint.
STEP, STEEPEST_MOVEOUT, STEEPEST_DIP = 1 / 8, 4.0, 1.0
WINDOW, GAIN_WINDOW = 1.5, 6  # periods: of the Gaussian in which a slope holds; of the gain control
NEGLIGIBLE = 0.05  # of the midpoints' longer extent; so a line has no dip across it


class Velocity(NamedTuple):
    """Stacking velocities at the times of the traces' samples."""

    time: Array  # seconds
    speed: Array


def moveout(
    traces: Samples, known: Places, wanted: Places, period: float, velocity: Velocity | None
) -> Array:
    """Lags in samples (trace, sample), of the `known` traces and then of the `wanted` ones.

    ``lag(t) = p(t) (offset**2 - centre**2) + dip(t) . (midpoint - centre)``. A tile spans few
    azimuths, so `p` follows the change of moveout with azimuth. It is found by a slant stack,
    unless there is a `velocity`.
    """
    both, count, time = joined([known, wanted]), len(traces), np.arange(traces.shape[1])
    level = scipy.ndimage.uniform_filter1d(np.abs(traces), int(GAIN_WINDOW * period) + 1)
    balanced, centre = traces / (level + 1e-6 * level.max()), np.mean(wanted.offset**2)
    if velocity:
        lag = _normal_moveout(velocity, both.offset**2, centre)
    else:
        squares = both.offset**2 - centre
        lag = np.outer(squares, _slopes(balanced, squares[:count], period, STEEPEST_MOVEOUT))
    for along in _along_axes(both.midpoint - wanted.midpoint.mean(axis=0)):
        flattened = sampled_at(balanced, time + lag[:count])
        lag += np.outer(along, _slopes(flattened, along[:count], period, STEEPEST_DIP))
    return lag


def _normal_moveout(velocity: Velocity, squares: Array, centre: float) -> Array:
    """From the offset whose square is `centre`. Before the first reflection, it is linear."""
    time, slowness = velocity.time, 1 / velocity.speed**2
    at_centre = np.sqrt(time.clip(0) ** 2 + centre * slowness) + np.minimum(time, 0)
    slowness = np.interp(time, np.minimum.accumulate(at_centre[::-1])[::-1], slowness)
    held = np.maximum(time, np.sqrt(centre * slowness))
    moved = np.sqrt(np.maximum(held**2 + np.outer(squares - centre, slowness), 0))
    return np.asarray((moved - held) / (time[1] - time[0]))


def _along_axes(apart: Array) -> list[Array]:
    """Distances along the principal axes."""
    squares, axes = np.linalg.eigh(apart.T @ apart)
    return list((apart @ axes).T[squares > NEGLIGIBLE**2 * squares[-1]])


def _slopes(traces: Samples, distance: Array, period: float, steepest: float) -> Array:
    """At each time, the lag over `distance` at which the traces' slant stack is strongest."""
    step = STEP * period / (np.sqrt(np.mean(distance**2)) + 1e-9)
    most = round(steepest / STEP)
    lags = np.rint(np.outer(step * np.arange(-most, most + 1), distance)).astype(int)
    margin, rows = np.abs(lags).max(), np.arange(len(traces))
    shifted = sliding_window_view(np.pad(traces, ((0, 0), (margin, margin))), traces.shape[1], 1)
    stacks = np.array([shifted[rows, margin + own].mean(axis=0) for own in lags])
    semblance = scipy.ndimage.gaussian_filter1d(stacks**2, WINDOW * period).T
    best = step * (vertex(semblance, semblance.argmax(axis=1)) - most)
    weight = semblance.max(axis=1).astype(float) ** 2
    total, norm = scipy.ndimage.gaussian_filter1d([weight * best, weight], WINDOW * period)
    return np.asarray(total / (norm + 1e-9))
