"""Medians of many small groups at once. NaN is a missing value, and the median of none."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.compiled import compiled


def group_medians(values: Array, label: Array) -> Array:
    """Median of the values under each label from 0."""
    return _by_label(*_one_signature(values, label), label.max() + 1)


def neighbour_medians(values: Array, label: Array, order: Array, reach: int) -> Array:
    """For each value, the median of the others under its label within `reach` of it in `order`."""
    return _nearby(*_one_signature(values, label), order, reach)


def _one_signature(values: Array, label: Array) -> tuple[Array, Array]:
    """Fixed types, so that each loop is compiled once."""
    return np.ascontiguousarray(values, float), np.ascontiguousarray(label, np.int32)


@compiled
def median(values: Array) -> float:
    """By Hoare's selection, which reorders `values`."""
    if not len(values):
        return np.nan
    low, high, middle = 0, len(values) - 1, len(values) // 2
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
    return values[middle] if len(values) % 2 else (values[middle] + values[:middle].max()) / 2


@compiled
def _by_label(values: Array, label: Array, count: int) -> Array:
    sizes, medians = np.zeros(count, np.int64), np.empty(count)
    for own in label:
        sizes[own] += 1
    first = np.cumsum(sizes) - sizes
    end, grouped = first.copy(), np.empty(len(values))
    for n in range(len(values)):
        if np.isfinite(values[n]):
            grouped[end[label[n]]] = values[n]
            end[label[n]] += 1
    for own in range(count):
        medians[own] = median(grouped[first[own] : end[own]])
    return medians


@compiled
def _nearby(values: Array, label: Array, order: Array, reach: int) -> Array:
    medians, ranked = np.empty(len(values)), np.empty(2 * reach)
    for i in range(len(order)):
        count = 0
        for j in range(max(i - reach, 0), min(i + reach + 1, len(order))):
            value, place = values[order[j]], count
            if j != i and label[order[j]] == label[order[i]] and np.isfinite(value):
                while place and ranked[place - 1] > value:
                    ranked[place], place = ranked[place - 1], place - 1
                ranked[place], count = value, count + 1
        middle = (ranked[(count - 1) // 2] + ranked[count // 2]) / 2
        medians[order[i]] = middle if count else np.nan
    return medians
