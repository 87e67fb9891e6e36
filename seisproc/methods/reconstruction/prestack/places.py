"""Where traces stand in midpoint and offset vector, and which of them make a tile."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array, spaced

OFFSET_WEIGHT = 0.25  # less its moveout, a trace changes more slowly with offset than with midpoint
TILE, NEIGHBOURS = 160, 256  # traces that a tile makes, and the recorded ones that it reads
RANKS = 48  # nearest recorded traces of each, from which those are chosen
NARROWEST = 0.1  # offsets across a 3-D survey, over those along it
SPACING_TRACES = 500  # enough for a median


class Places(NamedTuple):
    """(trace, 2) in metres."""

    source: Array
    receiver: Array

    @property
    def midpoint(self) -> Array:
        return (self.source + self.receiver) / 2

    @property
    def offset_vector(self) -> Array:
        return self.receiver - self.source

    @property
    def offset(self) -> Array:
        return np.hypot(*self.offset_vector.T)

    def facing(self, way: Array) -> Array:
        """Offset vectors on that side: by reciprocity, a trace's ends may be exchanged."""
        vector = self.offset_vector
        return np.where((vector @ way < 0)[:, None], -vector, vector)

    def points(self, way: Array) -> Array:
        return np.c_[self.midpoint, OFFSET_WEIGHT * self.facing(way)]

    def is_areal(self) -> bool:
        """Whether the offsets run more ways than along one line."""
        across, along = np.linalg.eigvalsh(self.offset_vector.T @ self.offset_vector)
        return bool(across > NARROWEST**2 * along)

    def main_azimuth(self) -> Array:
        """A unit vector."""
        return np.asarray(np.linalg.eigh(self.offset_vector.T @ self.offset_vector)[1][:, -1])


def tiles(places: Places) -> list[Array]:
    """Rows of compact groups, by halving each group across its longest extent."""
    points = places.points(places.main_azimuth())

    def halved(rows: Array) -> Iterator[Array]:
        if len(rows) <= TILE:
            yield rows
            return
        centred = points[rows] - points[rows].mean(axis=0)
        along = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1]
        for half in np.array_split(rows[np.argsort(along.round(6), kind="stable")], 2):
            yield from halved(half)

    return list(halved(np.lexsort((*places.receiver.T, *places.source.T))))


class Neighbours:
    """Finds the recorded traces round a tile."""

    def __init__(self, recorded: Places) -> None:
        self._way = recorded.main_azimuth()
        self._tree = scipy.spatial.KDTree(recorded.points(self._way))

    def distance(self, wanted: Places) -> Array:
        """To the nearest recorded trace."""
        return np.asarray(self._nearest(wanted, [1])[0].reshape(2, -1).min(axis=0))

    @cached_property
    def spacing(self) -> float:
        """The usual distance from a recorded trace to the next, past its reciprocal."""
        some = self._tree.data[spaced(self._tree.n, SPACING_TRACES)]
        return float(np.median(self._tree.query(some, [3])[0]))

    def of(self, wanted: Places) -> Array:
        """Those nearest to any of the `wanted`, the nearest first. So tiles overlap."""
        distance, index = self._nearest(wanted, [*range(1, min(RANKS, self._tree.n) + 1)])
        by_distance = index.ravel()[np.argsort(distance.ravel(), kind="stable")]
        first_seen = np.sort(np.unique(by_distance, return_index=True)[1])
        return np.asarray(by_distance[first_seen[:NEIGHBOURS]])

    def _nearest(self, wanted: Places, ranks: list[int]) -> tuple[Array, Array]:
        """For each as it is, and then for each with its ends exchanged."""
        points = wanted.points(self._way)
        distance, index = self._tree.query(np.r_[points, points * [1, 1, -1, -1]], ranks)
        return distance, index
