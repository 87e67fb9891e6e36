"""The survey's one time-distance curve, from which both methods start."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, labels
from seisproc.methods.refraction_statics.traveltimes import Traveltimes
from seisproc.survey.spread import BIN_EDGE

BINS = 40
CROSSOVERS_TRIED = 30
FULL_BIN = 20  # picks, with which a bin's median has its full say


class Curve(NamedTuple):
    """Straight branches: the direct wave's from the origin, and then each refractor's."""

    crossovers: Array  # metres
    slowness: Array  # of each branch

    def at(self, distance: Array) -> Array:
        return _lengths(distance, self.crossovers) @ self.slowness

    @property
    def intercepts(self) -> Array:
        """Of the refractors' branches."""
        return self.at(self.crossovers) - self.crossovers * self.slowness[1:]


def _lengths(distance: Array, crossovers: Array) -> Array:
    """(distance, branch): how much of each distance lies on each branch."""
    begin, end = np.r_[0, crossovers], np.r_[crossovers, np.inf]
    return np.clip(distance[:, None], begin, end) - begin


def binned(times: Traveltimes) -> tuple[Array, Array, Array]:
    """Median distance and time in bins that widen with distance, and the say that each has."""
    root = np.sqrt(times.distance)
    which = labels((BINS * root / root.max() + BIN_EDGE).astype(int))
    count = np.bincount(which)
    distance, time = (
        np.array(ndimage.median(values, which, np.arange(len(count))))
        for values in (times.distance, times.time)
    )
    return distance, time, np.sqrt(np.minimum(count / FULL_BIN, 1))


def fit_curve(times: Traveltimes, refractors: int) -> Curve | None:
    """The best with ever faster branches; None if the times have no such shape."""
    distance, time, say = binned(times)
    if len(distance) < refractors + 2:
        return None
    best, least = None, np.inf
    tried = np.geomspace(distance[0], distance[-2], CROSSOVERS_TRIED)
    for crossovers in map(np.array, combinations(tried, refractors)):
        lengths = _lengths(distance, crossovers)
        slowness = np.linalg.lstsq(lengths * say[:, None], time * say)[0]
        misfit = say @ np.abs(lengths @ slowness - time)
        if misfit < least and (np.diff(np.r_[slowness, 0]) < 0).all():
            best, least = Curve(crossovers, slowness), misfit
    return best
