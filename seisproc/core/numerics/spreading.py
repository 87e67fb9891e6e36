"""The fall of amplitude with offset."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array, Samples

# A fall is gradual: it is undone where these quantiles of the levels differ by this factor. They
# are low, since noise only adds to a level.
QUIETER_TRACES, STEEP = (0.1, 0.6), 1.5
USUAL_TRACES = 7  # a median of so many outvotes erratic ones
# The source is sought this many traces either side of the loudest, and this far below the line.
APEX_SHIFTS = np.arange(-8, 8.5, 0.5)
APEX_DEPTHS = (0.5, 1, 2, 4, 8, 32)
LOW_QUANTILE = (0.3, 0.7)  # weights above and below the curve: noise only adds to a level
CLOSE_FIT = 0.05  # in log amplitude; a trace that fits better weighs no more
ROUNDS = 8  # of reweighting, by which the curve has settled


def power_law(log_size: Array, log_offset: Array, weight: Array, damping: float = 1e-30) -> Array:
    """The part of `log_size` that is linear in `log_offset`, about its weighted mean."""
    distance = log_offset - np.average(log_offset, weights=weight)
    moment = np.sum(weight * distance * log_size)
    return distance * moment / (np.sum(weight * distance**2) + damping)


def spreading(gather: Samples, live: Array) -> Array:
    """Each trace's level over the usual, where offsets are unknown.

    It fits a power law and absorption about the loudest place. So few parameters leave plane
    waves as they are, and no erratic trace can bend the curve to itself.
    """
    level = np.log(np.mean(np.abs(gather[live]), axis=1, dtype=float))
    mirrored = np.pad(level, USUAL_TRACES // 2, "reflect")
    usual = np.median(sliding_window_view(mirrored, USUAL_TRACES), axis=1)
    if np.ptp(np.quantile(usual, QUIETER_TRACES)) < np.log(STEEP):
        return np.ones(len(gather), np.float32)
    loudest = np.flatnonzero(live)[usual == usual.max()].mean()
    apex, depth = np.meshgrid(loudest + APEX_SHIFTS, APEX_DEPTHS)
    distance = np.hypot(np.arange(len(gather)) - apex.reshape(-1, 1), depth.reshape(-1, 1))
    terms = np.stack([np.ones_like(distance), np.log(distance), distance / len(gather)], axis=-1)
    best = _lower_curve(terms, level, live).clip(level.min(), level.max())
    return np.exp(best - np.median(best)).astype(np.float32)


def _lower_curve(terms: Array, level: Array, live: Array) -> Array:
    """Fit each set of `terms` (set, trace, term) to a low quantile of `level`; give the best."""
    weight = np.ones((len(terms), len(level)))
    ridge = 1e-6 * np.eye(terms.shape[-1])
    for _ in range(ROUNDS):
        weighted = terms[:, live].swapaxes(1, 2) * weight[:, None]
        law = np.linalg.solve(weighted @ terms[:, live] + ridge, weighted @ level[:, None])
        curves = (terms @ law)[..., 0]
        excess = level - curves[:, live]
        weight = np.where(excess > 0, *LOW_QUANTILE) / (np.abs(excess) + CLOSE_FIT)
    return curves[np.argmin(np.sum(weight * excess**2, axis=1))]
