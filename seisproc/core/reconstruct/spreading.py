"""The fall of amplitude with offset. Unless it is undone, the loud traces beside a source pass for erratic."""

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, Samples

STEEP = 10.0  # loudest over quietest level, from which the fall is undone


def spreading(gather: Samples, live: Array) -> Array:
    """Each trace's level relative to the usual, by a power law and absorption about the loudest place.

    So few parameters leave plane waves as they are, and no erratic trace can bend the curve to itself.
    """
    place = np.flatnonzero(live)
    level = np.log(np.mean(np.abs(gather[live]), axis=1, dtype=float))
    usual = ndimage.median_filter(level, 7, mode="mirror")
    if np.ptp(usual) < np.log(STEEP):
        return np.ones(len(gather), np.float32)
    apex, depth = np.meshgrid(place[usual == usual.max()].mean() + np.arange(-8, 8.5, 0.5), [0.5, 1, 2, 4, 8, 32])
    distance = np.hypot(np.arange(len(gather)) - apex.reshape(-1, 1), depth.reshape(-1, 1))
    terms = np.stack([np.ones_like(distance), np.log(distance), distance / len(gather)], axis=-1)
    weight = np.ones((len(terms), len(place)))
    for _ in range(8):
        weighted = terms[:, live].swapaxes(1, 2) * weight[:, None]
        law = np.linalg.solve(weighted @ terms[:, live] + 1e-6 * np.eye(3), weighted @ level[:, None])
        fit = (terms @ law)[..., 0]
        excess = level - fit[:, live]
        weight = np.where(excess > 0, 0.3, 0.7) / (np.abs(excess) + 0.05)  # noise only adds, so a low quantile
    best = fit[np.argmin(np.sum(weight * excess**2, axis=1))].clip(level.min(), level.max())
    return np.exp(best - np.median(best)).astype(np.float32)
