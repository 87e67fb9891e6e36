"""Medians of many small groups at once. NaN is a missing value, and the median of none."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.compiled import Doubles, Ints, compiled, typed


def group_medians(values: Array, label: Array) -> Array:
    """Median of the values under each label from 0."""
    sizes = np.bincount(label)
    return _by_label(typed(values, float), typed(label, "i4"), typed(sizes.cumsum() - sizes, "i4"))


@compiled
def _by_label(values: Doubles, label: Ints, first: Ints) -> Array:
    grouped, end, medians = np.empty(len(values)), first.copy(), np.full(len(first), np.nan)
    for value, own in zip(values, label):
        if np.isfinite(value):
            grouped[end[own]] = value
            end[own] += 1
    for own in np.flatnonzero(end > first):
        medians[own] = np.median(grouped[first[own] : end[own]])
    return medians
