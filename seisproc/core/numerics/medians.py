"""Medians of many small groups at once. NaN is a missing value, and the median of none."""

import math

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.compiled import Doubles, Ints, compiled, inner, integer, typed


def group_medians(values: Array, label: Array) -> Array:
    """Median of the values under each label from 0."""
    sizes = np.bincount(label)
    first, medians = (np.cumsum(sizes) - sizes).astype(np.int32), np.empty(len(sizes))
    values, label = typed(values, float), typed(label, np.int32)
    _by_label(values, label, first, first.copy(), np.empty(len(values)), medians)
    return medians


@inner
def median(values: Array, begin: int, end: int) -> float:
    """Of ``values[begin:end]``, by Hoare's selection, which reorders them."""
    if end == begin:
        return np.nan
    low, high, middle = begin, end - 1, (begin + end) // 2
    while low < high:
        pivot, i, j = values[middle], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        low, high = i if j < middle else low, j if middle < i else high
    below = values[middle] if (end - begin) % 2 else values[begin]
    for i in range(begin, middle):
        below = values[i] if values[i] > below else below
    return (values[middle] + below) / 2


@compiled
def _by_label(
    values: Doubles, label: Ints, first: Ints, end: Ints, grouped: Doubles, medians: Doubles
) -> None:
    for n in range(len(values)):
        if math.isfinite(values[n]):
            grouped[end[label[n]]] = values[n]
            end[label[n]] += 1
    for own in range(len(medians)):
        medians[own] = median(grouped, integer(first[own]), integer(end[own]))
