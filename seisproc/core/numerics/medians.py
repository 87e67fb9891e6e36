"""Medians of many small groups at once. NaN is a missing value, and the median of none."""

import math

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.compiled import (
    Doubles,
    Ints,
    compiled,
    inner,
    integer,
    typed,
)

SEARCHED = 3  # times the reach, beyond which no neighbour is sought


def group_medians(values: Array, label: Array) -> Array:
    """Median of the values under each label from 0."""
    sizes = np.bincount(label)
    first, medians = (np.cumsum(sizes) - sizes).astype(np.int32), np.empty(len(sizes))
    _by_label(*_typed(values, label), first, first.copy(), np.empty(len(values)), medians)
    return medians


def neighbour_medians(values: Array, label: Array, order: Array, reach: int) -> Array:
    """The median of the `reach` known values on either side in `order`, under the same label."""
    medians = np.empty(len(values))
    _nearby(*_typed(values, label), typed(order, np.int32), np.empty(2 * reach), medians)
    return medians


def _typed(values: Array, label: Array) -> tuple[Array, Array]:
    return typed(values, float), typed(label, np.int32)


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


@compiled
def _nearby(values: Doubles, label: Ints, order: Ints, ranked: Doubles, medians: Doubles) -> None:
    reach = len(ranked) // 2
    for i in range(len(order)):
        count = 0
        for way in (-1, 1):
            j, most = i + way, count + reach
            while count < most and 0 <= j < len(order) and abs(j - i) <= SEARCHED * reach:
                if label[order[j]] != label[order[i]]:
                    break
                value, place, j = values[order[j]], count, j + way
                if math.isfinite(value):
                    while place and ranked[place - 1] > value:
                        ranked[place], place = ranked[place - 1], place - 1
                    ranked[place], count = value, count + 1
        middle = (ranked[(count - 1) // 2] + ranked[count // 2]) / 2
        medians[order[i]] = middle if count else np.nan
