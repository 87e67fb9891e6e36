"""The tomographic model of a 3-D layout: rows of cells that follow the refractors.

A ray stays in the upright plane of its source and receiver. It goes down under one, along the top
of some row, and up under the other; the quickest row gives the first arrival. With many rows that
is a diving wave. So each ray is a mean along the ground plus two legs that its stations share.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator
from scipy.spatial import KDTree

from seisproc.arrays import Array
from seisproc.methods.refraction_statics.columns import Weathering
from seisproc.methods.refraction_statics.lattice import Lattice, corners, operator
from seisproc.methods.refraction_statics.layers import Layers, is_uphole
from seisproc.methods.refraction_statics.tomography import VelocityGrid
from seisproc.methods.refraction_statics.traveltimes import Traveltimes
from seisproc.parallel.tasks import Run

CELLS_IN_SPREAD = 12  # across the longest offset
ROWS = 3  # in each layer
BELOW = 0.1  # of the longest offset: how far the rows go on under the deepest refractor
SITES_A_NODE = 6  # whose layers are averaged to start a node


@dataclass(frozen=True)
class Volume(VelocityGrid):
    """`slowness` is (along, across, row)."""

    lattice: Lattice
    edges: Array  # (site, row + 1): the depths between the rows
    depth: Array  # of each site
    layers: Layers  # from which it started

    @cached_property
    def under_sites(self) -> Array:
        """Slowness, (site, row)."""
        return self.lattice.at_sites(self.slowness.reshape(self.lattice.size, -1).T).T

    @cached_property
    def _legs(self) -> Array:
        """(site, way, row): what each row's slowness adds to a site's end of each way.

        The ways are along the top of each row, and last the straight one from down a hole.
        """
        slowness, depth = self.under_sites, self.depth[:, None]
        below = np.diff(np.maximum(self.edges, depth))
        cosine = np.sqrt((1 - (slowness[:, :, None] / slowness[:, None]) ** 2).clip(0))
        straight = np.diff(np.minimum(self.edges, depth))
        return np.hstack([np.tril(cosine * below[:, None], -1), straight[:, None]])

    def rays(self, times: Traveltimes, run: Run) -> LinearOperator:
        legs = np.einsum("swr,sr->sw", self._legs, self.under_sites)
        same = self.lattice, self.slowness.reshape(self.lattice.size, -1), legs, self.edges
        tasks = [(some, *same) for some in times.pieces()]
        level, ends = zip(*run("Tracing rays", _quickest, tasks, len(tasks)))
        along_rows, at_ends = (aslinearoperator(sparse.vstack(one, "csr")) for one in (level, ends))
        return along_rows + at_ends @ aslinearoperator(self._leg_operator())

    def _leg_operator(self) -> sparse.csr_array:
        """(site and way, node and row)."""
        nodes, weights = corners(self.lattice.place, self.lattice.shape)
        rows, (sites, ways, _) = self.slowness.shape[-1], self._legs.shape
        columns = (rows * nodes[:, None, :, None] + np.arange(rows)).repeat(ways, axis=1)
        lengths = weights[:, None, :, None] * self._legs[:, :, None]
        flat = sites * ways, -1
        return operator(columns.reshape(flat), lengths.reshape(flat), self.slowness.size)

    def weathering(self, times: Traveltimes, velocity: float | None) -> Weathering:
        """Its base is the top of the same refractor as in the layers."""
        row = ROWS * (self.layers.base(velocity) + 1)
        edges, slowness = self.edges[:, : row + 1], self.under_sites
        spans = edges, np.maximum(edges, self.depth[:, None])
        whole, below = (np.sum(np.diff(one) * slowness[:, :row], axis=1) for one in spans)
        return Weathering(edges[:, -1], whole, below, 1 / slowness[:, row]).delayed(self.delays)


def _quickest(
    times: Traveltimes, lattice: Lattice, slowness: Array, legs: Array, edges: Array
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Each ray's lengths along its row, (pick, node and row); its legs, (pick, site and way)."""
    means, rows = lattice.means(times.source, times.receiver), slowness.shape[1]
    ends, depth = np.c_[times.source, times.receiver], times.depth[times.source]
    when = times.distance[:, None] * (means @ slowness) + legs[ends, :-1].sum(axis=1)
    when[edges[times.source, 1:] < depth[:, None]] = np.inf  # rows above a shot in a hole
    way, straight = when.argmin(axis=1), is_uphole(times)
    each = np.diff(means.indptr)
    lengths = means.data * np.repeat(times.distance * ~straight, each)
    columns = rows * means.indices + np.repeat(way, each).astype(np.int32)
    level = sparse.csr_array((lengths, columns, means.indptr), (len(times), slowness.size))
    slant = np.where(straight, times.distance / np.maximum(depth, 1e-9), 1)
    ways = (rows + 1) * ends + np.where(straight, rows, way)[:, None]
    return level, operator(ways, np.outer(slant, [1, 1]), legs.size)


def volume_of(times: Traveltimes, layers: Layers) -> Volume:
    plan, columns = times.sites[:, :2], layers.columns
    lattice = Lattice.over(plan, max(times.offset.max() / CELLS_IN_SPREAD, times.spacing))
    tops = [0 * times.depth, *columns.tops]
    bottoms = [*columns.tops, columns.tops[-1] + BELOW * times.offset.max() + times.depth.max()]
    upper = [np.linspace(a, b, ROWS, endpoint=False) for a, b in zip(tops, bottoms)]
    edges = np.vstack([*upper, bottoms[-1]])
    under_sites = columns.slowness_at((edges[1:] + edges[:-1]) / 2).T
    nodes = np.indices(lattice.shape).reshape(2, -1).T
    nearest = KDTree(lattice.place).query(nodes, min(SITES_A_NODE, len(plan)))[1]
    slowness = under_sites[nearest].mean(axis=1).reshape(*lattice.shape, -1)
    known = slowness, layers.shot_errors, np.zeros(len(plan)), 0 * slowness, "the layers"
    return Volume(*known, lattice, edges.T, times.depth, layers)
