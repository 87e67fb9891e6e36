"""Array types and index helpers that every layer uses."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Samples: TypeAlias = NDArray[Any]  # real, with time on the last axis

Columns = TypeVar("Columns", bound=tuple)  # a named tuple of arrays, which have the same rows
_DENSE = 4  # integers spanning less than this times their count are faster counted than sorted
Where: TypeAlias = tuple[slice, ...]  # a block of a line or cube


def labels(*keys: Array) -> Array:
    """Number the distinct combinations of `keys` from 0, in sorted order."""
    label = np.zeros(len(keys[0]), np.int32)
    for key in keys:
        if len(key) and (rank := _ranks(key)).any():
            kinds = np.int64(rank.max()) + 1
            label = _ranks(label * kinds + rank) if label.any() else rank
    return label


def _ranks(key: Array) -> Array:
    if key.dtype.kind in "ib" and int(key.max()) - int(key.min()) < _DENSE * len(key):
        above = key.astype(np.int64) - int(key.min())
        present = np.bincount(above) > 0
        return (np.cumsum(present, dtype=np.int32) - 1)[above]
    ordered = np.sort(key)  # several times as fast as the hashing of `np.unique`
    distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    return np.searchsorted(distinct, key).astype(np.int32)


def groups(label: Array) -> list[Array]:
    """The indices that share each label, in the order of the labels."""
    order = np.argsort(label, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(label[order])) + 1) if len(label) else []


def occurrence(label: Array) -> Array:
    """How many earlier items carry the same label."""
    order = np.argsort(label, kind="stable")
    count = np.empty(len(label), np.int64)
    count[order] = np.arange(len(label)) - np.searchsorted(label[order], label[order])
    return count


def runs(rows: Array) -> list[tuple[int, int]]:
    """The [begin, end) positions in `rows` of each stretch of consecutive numbers."""
    edges = [0, *(np.flatnonzero(np.diff(rows) != 1) + 1).tolist(), len(rows)]
    return list(pairwise(edges)) if len(rows) else []


def spaced(count: int, most: int) -> Array:
    """At most `most` indices spread evenly over `count`."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


def rows_of(columns: Columns, rows: Array) -> Columns:
    return type(columns)(*(column[rows] for column in columns))


def joined(parts: Sequence[Columns]) -> Columns:
    return type(parts[0])(*map(np.concatenate, zip(*parts)))


def put_rows(whole: Columns, rows: Array, part: Columns) -> None:
    for column, own in zip(whole, part):
        column[rows] = own
