"""Weighted sums over the nearest points in any number of dimensions."""

import numpy as np
import scipy

from seisproc.arrays import Array


def nearness(points: Array, among: Array, count: int) -> "scipy.sparse.csr_array":
    """Weights (point, among) of the `count` nearest, from 1 at no distance to 0 at the farthest.

    So it does not matter which of two points at that distance is counted.
    """
    count = min(count, len(among))
    distance, index = scipy.spatial.KDTree(among).query(points, [*range(1, count + 1)])
    weight = 1 - np.square(distance / (1.001 * distance[:, -1:] + 1e-9), dtype=np.float32)
    starts = count * np.arange(len(points) + 1)
    return scipy.sparse.csr_array(
        (weight.ravel(), index.ravel(), starts), (len(points), len(among))
    )


def sums_by(label: Array, values: Array) -> Array:
    """The sum of the rows of `values` under each label from 0."""
    rows = np.arange(len(label))
    member = scipy.sparse.csr_array((np.ones(len(label), np.float32), (label, rows)))
    return np.asarray(member @ values)
