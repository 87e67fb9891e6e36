"""Tapers and zero-phase filters."""

from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array

_BAND_ROWS = 32  # of a running mean's matrix at a time, so that most of its zeros are skipped


def ramp(x: Array) -> Array:
    """0 below 0, 1 above 1, and smooth between."""
    x = np.clip(x, 0, 1)
    return x * x * (3 - 2 * x)


def smooth(values: Array, *axes: int) -> Array:
    """Weights 1/4, 1/2, 1/4 along each axis, with the ends repeated."""
    axes = tuple(axis for axis in axes if values.shape[axis] > 1)
    values = np.multiply(values, 0.25 ** len(axes), order="C")
    for axis in axes:
        values = _one_two_one(values, axis)
    return values


def _one_two_one(values: Array, axis: int) -> Array:
    """Shifting the array as one row is faster than many short rows, and wrong only at the ends."""
    flat, total = values.ravel(), np.empty_like(values)
    step = values.strides[axis] // values.itemsize
    pairs = flat[step:] + flat[:-step]
    np.add(pairs[step:], pairs[:-step], out=total.ravel()[step:-step])
    along, ends = values.swapaxes(0, axis), total.swapaxes(0, axis)
    ends[0] = 3 * along[0] + along[1]
    ends[-1] = 3 * along[-1] + along[-2]
    return total


def running_mean(values: Array, length: int, axis: int) -> Array:
    """Mean of the `length` values about each, or of fewer near the ends.

    A banded matrix product is faster here than a running sum, and keeps its precision beside
    large values.
    """
    count, reach = values.shape[axis], length // 2
    band = _band(count, reach)
    if axis % values.ndim == values.ndim - 1:
        return (values.reshape(-1, count) @ band.T).reshape(values.shape)
    rows = values.reshape(int(np.prod(values.shape[:axis])), count, -1)
    means = np.empty(rows.shape, np.result_type(rows, band))
    for first in range(0, count, _BAND_ROWS):
        own = slice(first, first + _BAND_ROWS)
        near = slice(max(first - reach, 0), own.stop + reach)
        np.matmul(band[own, near], rows[:, near], out=means[:, own])
    return means.reshape(values.shape)


@lru_cache(maxsize=8)
def _band(count: int, reach: int) -> Array:
    band = np.abs(np.arange(count)[:, None] - np.arange(count)) <= reach
    return (band / band.sum(axis=1, keepdims=True)).astype(np.float32)


def power(values: Array) -> Array:
    return np.square(np.abs(values))


def vertex(curves: Array, peak: Array) -> Array:
    """Each curve's peak between its samples, from the parabola through three of them."""
    middle = peak.clip(1, curves.shape[1] - 2)
    before, top, after = np.take_along_axis(curves, middle[:, None] + [-1, 0, 1], 1).T
    bend = before - 2 * top + after
    return middle + np.clip((before - after) / np.where(bend < 0, 2 * bend, -np.inf), -1, 1)


def running_median(values: Array, length: int, ends: Literal["edge", "reflect"]) -> Array:
    """Of `length` values along each axis."""
    padded = np.pad(values, length // 2, ends)
    windows = sliding_window_view(padded, (length,) * values.ndim)
    return np.median(windows.reshape(*values.shape, -1), axis=-1)
