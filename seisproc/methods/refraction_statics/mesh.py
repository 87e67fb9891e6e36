"""A grid that hangs from the ground, and the shortest paths through it (Moser, 1991).

Each node is linked to its neighbours in many directions. The quickest chain of links is the ray,
and its time solves the eikonal equation to within the angle between two links.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from seisproc.arrays import Array, groups
from seisproc.methods.refraction_statics.lattice import corners, operator

# Links in columns and rows. Rays are steep in the weathering, and all but level under it.
_SLOPING = [(3, 1), (2, 1), (1, 1), (1, 2), (1, 4), (1, 8)]
LINKS = [(1, 0), (0, 1), *_SLOPING, *((across, -down) for across, down in _SLOPING)]
SITE_REACH = (2.01, 8.01)  # columns and rows within which a site is linked to all others
SHORTEST = 1e-12  # seconds; a link of no time at all would be taken for no link
TIMES_AT_ONCE = 4_000_000  # shots times vertices
LATEST = 1.3  # times the latest pick, beyond which a wave is followed only if it must be


class Mesh:
    """Vertices are the nodes, column by column, and then the sites."""

    def __init__(self, x: Array, ground: Array, depth: Array, along: Array, sunk: Array) -> None:
        """`depth` is (column, row). The sites are `along` the line, and `sunk` below the ground."""
        self.x, self.depth, self.z = x, depth, ground[:, None] - depth
        self.shape = len(x), depth.shape[1]
        self.column = np.interp(along, x, np.arange(len(x)))
        rows, nearest = np.arange(self.shape[1]), self.column.round().astype(int)
        row = [np.interp(own, depth[n], rows) for own, n in zip(sunk, nearest)]
        self._places = np.vstack([np.indices(self.shape).reshape(2, -1).T, np.c_[self.column, row]])
        self._link(np.vstack([*self._node_pairs(), self._site_pairs()]))

    def _node_pairs(self) -> Iterator[Array]:
        column, row = np.indices(self.shape).reshape(2, -1)
        for across, down in LINKS:
            fits = (column + across < self.shape[0]) & (row + down >= 0)
            node = np.flatnonzero(fits & (row + down < self.shape[1]))
            yield np.c_[node, node + across * self.shape[1] + down]

    def _site_pairs(self) -> Array:
        scaled, nodes = self._places / SITE_REACH, self.depth.size
        near = KDTree(scaled[nodes:]).sparse_distance_matrix(
            KDTree(scaled), 1, p=np.inf, output_type="ndarray"
        )
        pairs = np.c_[near["j"], near["i"] + nodes]
        return pairs[pairs[:, 0] < pairs[:, 1]]

    def _link(self, pairs: Array) -> None:
        extent = np.abs(self._places[pairs[:, 1]] - self._places[pairs[:, 0]]).max(axis=1)
        steps = np.ceil(extent.round(6)).clip(1).astype(int)
        alike = groups(steps)
        pieces = [self._integrals(pairs[some], steps[some[0]]) for some in alike]
        self._lengths = sparse.vstack(pieces, "csr")  # (link, node)
        a, b = pairs[np.concatenate(alike)].T.astype(np.int32)
        number = np.tile(np.arange(1, len(a) + 1, dtype=np.int32), 2)
        self._links = sparse.csr_array((number, (np.r_[a, b], np.r_[b, a])))

    def _integrals(self, pairs: Array, steps: int) -> sparse.csr_array:
        """Gives each link's time from the nodes' slowness, by the trapezium rule."""
        a, b = self._places[pairs[:, :1]], self._places[pairs[:, 1:]]
        places = a + np.linspace(0, 1, steps + 1)[:, None] * (b - a)
        nodes, weights = corners(places, self.shape)
        z = np.einsum("lsc,lsc->ls", self.z.ravel()[nodes], weights)
        pieces = np.hypot(np.diff(places[..., 0]) * (self.x[1] - self.x[0]), np.diff(z))
        lengths = (np.pad(pieces, ((0, 0), (0, 1))) + np.pad(pieces, ((0, 0), (1, 0)))) / 2
        return operator(nodes, weights * lengths[..., None], self.depth.size)

    def rays(
        self, slowness: Array, source: Array, receiver: Array, latest: float = np.inf
    ) -> sparse.csr_array:
        """(pick, node): the length of each ray at each node. `latest` is a time to expect."""
        if len(np.unique(source)) > len(np.unique(receiver)):
            source, receiver = receiver, source
        source, receiver = source + self.depth.size, receiver + self.depth.size
        graph = self._links.astype(float)
        graph.data = (self._lengths @ slowness.ravel() + SHORTEST)[self._links.data - 1]
        origins, origin = np.unique(source, return_inverse=True)
        at_once, steps = max(TIMES_AT_ONCE // graph.shape[0], 1), list[Array]()
        for picks in groups(origin // at_once):
            some, own = np.unique(origin[picks], return_inverse=True)
            for limit in (LATEST * latest, np.inf):
                time, before = dijkstra(graph, True, origins[some], True, limit=limit)
                if np.isfinite(time[own, receiver[picks]]).all():
                    break
            steps += _walk_back(before, picks, own, receiver[picks])
        pick, a, b = np.hstack(steps)
        shape = len(source), self._lengths.shape[0]
        link = self._links[a, b] - 1 if len(pick) else pick
        return sparse.csr_array((np.ones(len(pick)), (pick, link)), shape) @ self._lengths

    def at_sites(self, values: Array) -> Array:
        """From a value for each column."""
        return np.interp(self.column, np.arange(len(self.x)), values)


def _walk_back(before: Array, pick: Array, origin: Array, vertex: Array) -> Iterator[Array]:
    """Each step of the rays, as the picks and the two vertices."""
    while len(pick):
        previous = before[origin, vertex]
        going = previous >= 0
        yield np.array([pick[going], previous[going], vertex[going]], np.int32)
        pick, origin, vertex = pick[going], origin[going], previous[going]
