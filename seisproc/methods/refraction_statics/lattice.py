"""Values that vary smoothly over a regular grid, as sparse operators on the grid's nodes."""

from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from seisproc.arrays import Array
from seisproc.survey.spread import BIN_EDGE
from seisproc.survey.stations import principal_axes

RAY_SAMPLES = 8  # along each straight path, which crosses fewer cells than that
MOST_NODES = 100_000
ROWS_AT_ONCE = 20_000


def corners(place: Array, shape: tuple[int, int]) -> tuple[Array, Array]:
    """The four nodes round each (..., 2) place, and their bilinear weights. Units are cells."""
    place = place.clip(0, np.array(shape) - 1)
    cell = np.minimum(place.astype(np.int32), np.array(shape, np.int32) - 2)
    u, v = np.moveaxis(place - cell, -1, 0)
    first = cell[..., :1] * shape[1] + cell[..., 1:]
    nodes = first + np.array([0, 1, shape[1], shape[1] + 1], np.int32)
    return nodes, np.stack([(1 - u) * (1 - v), (1 - u) * v, u * (1 - v), u * v], -1)


def operator(nodes: Array, weights: Array, width: int) -> sparse.csr_array:
    """A row for each first index, which sums all the weighted nodes under it."""
    starts = np.arange(len(nodes) + 1, dtype=np.int32) * np.prod(nodes.shape[1:], dtype=np.int32)
    entries = weights.astype(float).ravel(), nodes.flatten(), starts
    matrix = sparse.csr_array(entries, (len(nodes), width))
    matrix.eliminate_zeros()
    matrix.sum_duplicates()
    return matrix


def differences(pairs: Array, weight: Array, width: int) -> sparse.csr_array:
    """A row for each (pair, 2) of nodes: their weighted difference."""
    return operator(pairs, np.outer(weight, [1, -1]), width)


class Lattice(NamedTuple):
    """A grid in plan, turned to lie along the survey."""

    place: Array  # (site, 2), in cells
    shape: tuple[int, int]

    @classmethod
    def over(cls, plan: Array, cell: float) -> Self:
        turned = plan @ principal_axes(plan)
        turned -= turned.min(axis=0)
        cell = max(cell, np.sqrt(turned.max(axis=0).prod() / MOST_NODES))
        extent = turned.max(axis=0) / cell
        cells = np.maximum(np.ceil(extent - BIN_EDGE), 1).astype(int)
        # The grid is stretched to end at the last site, so it is the same from either end.
        place = turned / cell * np.where(extent > BIN_EDGE, cells / np.maximum(extent, BIN_EDGE), 1)
        return cls(place.round(6), (cells[0] + 1, cells[1] + 1))  # a line touches one row of nodes

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def at_sites(self, values: Array) -> Array:
        nodes, weights = corners(self.place, self.shape)
        return np.sum(values[..., nodes] * weights, axis=-1)

    def means(self, source: Array, receiver: Array) -> sparse.csr_array:
        """Gives the mean along the straight path between each pair of sites."""
        share = (np.arange(RAY_SAMPLES)[:, None] + 0.5) / RAY_SAMPLES
        pieces = []
        for first in range(0, len(source), ROWS_AT_ONCE):
            rows = slice(first, first + ROWS_AT_ONCE)
            a, b = self.place[source[rows], None], self.place[receiver[rows], None]
            nodes, weights = corners(a + share * (b - a), self.shape)
            pieces.append(operator(nodes, weights / RAY_SAMPLES, self.size).copy())
        return sparse.vstack(pieces, "csr")

    def steps(self) -> sparse.csr_array:
        """Gives the difference between each two neighbouring nodes."""
        node = np.arange(self.size).reshape(self.shape)
        later = np.r_[node[1:].flat, node[:, 1:].flat]
        pairs = np.c_[later, np.r_[node[:-1].flat, node[:, :-1].flat]]
        return differences(pairs, np.ones(len(pairs)), self.size)
