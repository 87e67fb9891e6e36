"""Sparse matrices that sum each item's neighbours, with more weight on the nearer ones."""

from typing import TypeAlias

import numpy as np
import scipy

from seisproc.arrays import Array

Matrix: TypeAlias = "scipy.sparse.csr_array"
REACH = 4  # neighbours on either side
INTERPOLATED, KRIGED = 32, 12  # points


def nearness(points: Array, among: Array, count: int) -> Matrix:
    """Weights (point, among) of the `count` nearest, from 1 at no distance to 0 at the farthest.

    So it does not matter which of two points at that distance is counted.
    """
    return _matrix(*_nearest(points, among, count), len(among))


def inverse_distance(points: Array, among: Array, spacing: float) -> Matrix:
    """Weights (point, among) that interpolate between the nearest, and carry them outward."""
    taper, index = _nearest(points, among, INTERPOLATED)
    distance = np.linalg.norm(among[index] - points[:, None], axis=-1)
    return _matrix(taper / (1 + (distance / spacing) ** 2), index, len(among))


def _nearest(points: Array, among: Array, count: int) -> tuple[Array, Array]:
    ranks = [*range(1, min(count, len(among)) + 1)]
    distance, index = scipy.spatial.KDTree(among).query(points, ranks)
    return 1 - np.square(distance / (1.001 * distance[:, -1:] + 1e-9), dtype=np.float32), index


def _matrix(weight: Array, index: Array, columns: int) -> Matrix:
    starts = index.shape[1] * np.arange(len(index) + 1)
    return scipy.sparse.csr_array((weight.ravel(), index.ravel(), starts), (len(index), columns))


def in_order(order: Array, label: Array) -> Matrix:
    """The items before and after each in that `order`, under the same label."""
    steps, place = np.r_[-REACH:0, 1 : REACH + 1].astype(np.int32), np.empty_like(order)
    place[order] = np.arange(len(order))
    index = np.pad(order, REACH, constant_values=-1)[place[:, None] + REACH + steps]
    weight = (index >= 0) * (label[index] == label[:, None]) * (1 - np.abs(steps) / (REACH + 1))
    return _matrix(weight.astype(np.float32), index.clip(0), len(order))


def under_nearby(shot: Array, source: Array, label: Array) -> Matrix:
    """The traces with each one's label in the shots nearest its own. `source` is by shot.

    Stations and their places may stand for the shots.
    """
    weight, nearby = _nearest(source, source, 2 * REACH + 1)
    weight *= nearby != np.arange(len(source))[:, None]
    kinds = int(label.max()) + 1
    key, wanted = shot * np.int64(kinds) + label, nearby[shot] * kinds + label[:, None]
    order = np.argsort(key, kind="stable").astype(np.int32)
    index = order[np.searchsorted(key[order], wanted.T).T.clip(max=len(key) - 1)]
    return _matrix(weight[shot] * (key[index] == wanted), index, len(key))


def interpolation(points: Array, among: Array) -> Matrix:
    """Weights (point, among) that are linear along a line, and level beyond its ends.

    In a plane they are those of kriging with a linear variogram. `among` must be distinct.
    """
    index = _nearest(points, among, KRIGED)[1]
    near, size = among[index] - points[:, None], index.shape[1]
    system, to_point = np.ones((len(points), size + 1, size + 1)), np.ones((len(points), size + 1))
    system[:, :size, :size] = np.linalg.norm(near[:, None] - near[:, :, None], axis=-1)
    system[:, size, size], to_point[:, :size] = 0, np.linalg.norm(near, axis=-1)
    return _matrix(np.linalg.solve(system, to_point[..., None])[:, :size, 0], index, len(among))
