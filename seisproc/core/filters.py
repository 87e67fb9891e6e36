"""Tapers and zero-phase filters."""

import numpy as np

from seisproc.arrays import Array


def ramp(x: Array) -> Array:
    """0 below 0, 1 above 1, and smooth between."""
    x = np.clip(x, 0, 1)
    return x * x * (3 - 2 * x)


def smooth(values: Array, *axes: int) -> Array:
    """Weights 1/4, 1/2, 1/4 along each axis, with the ends repeated."""
    for axis in axes:
        along = np.moveaxis(values, axis, 0)
        total = along + along
        total[1:] += along[:-1]
        total[:-1] += along[1:]
        total[0] += along[0]
        total[-1] += along[-1]
        total *= 0.25
        values = np.moveaxis(total, 0, axis)
    return values


def running_mean(values: Array, length: int, axis: int) -> Array:
    """Mean of the `length` values about each, or of fewer near the ends.

    A banded matrix product is faster here than a running sum, and loses no precision beside large values.
    """
    place = np.arange(values.shape[axis])
    band = (np.abs(place[:, None] - place) <= length // 2).astype(values.dtype)
    band /= band.sum(axis=1, keepdims=True)
    if axis % values.ndim == values.ndim - 1:
        return (values.reshape(-1, len(place)) @ band.T).reshape(values.shape)
    return (band @ values.reshape(int(np.prod(values.shape[:axis])), len(place), -1)).reshape(values.shape)


def power(values: Array) -> Array:
    return values.real**2 + values.imag**2
