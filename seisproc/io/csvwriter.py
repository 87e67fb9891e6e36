"""Write long tables as CSV, a column of bytes at a time, which is faster than cell by cell."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from seisproc.arrays import Array

DECIMALS = 3  # millimetres and microseconds
ROWS_AT_ONCE = 10_000


def csv_chunks(columns: Mapping[str, Array]) -> Iterator[bytes]:
    count = len(next(iter(columns.values())))
    return csv_of_rows(lambda rows: {name: own[rows] for name, own in columns.items()}, count)


def csv_of_rows(columns_at: Callable[[Array], Mapping[str, Array]], count: int) -> Iterator[bytes]:
    """For a table of `count` rows that is never held whole."""
    yield (",".join(columns_at(np.arange(min(count, 1)))) + "\n").encode()
    for first in range(0, count, ROWS_AT_ONCE):
        rows = np.arange(first, min(first + ROWS_AT_ONCE, count))
        cells = [_cells(column) for column in columns_at(rows).values()]
        comma = np.full((1, cells[0].shape[1]), ord(","), np.uint8)
        table = np.vstack([part for cell in cells for part in (cell, comma)])
        table[-1] = ord("\n")
        yield table.T.tobytes().translate(None, b"\0")


def _cells(column: Array) -> Array:
    """(character, row), padded with NUL. NaN is an empty cell."""
    if column.dtype.kind == "U":
        return column.view(np.uint32).reshape(len(column), -1).T.astype(np.uint8)
    decimals = DECIMALS if column.dtype.kind == "f" else 0
    known = np.isfinite(column)
    whole = np.rint(np.where(known, column, 0).astype(float) * 10**decimals).astype(np.int64)
    rest, backwards = np.abs(whole), list[Array]()
    while (needed := len(backwards) <= decimals) or rest.any():
        tens = rest // 10
        digit = (rest - 10 * tens + ord("0")).astype(np.uint8)
        backwards.append(digit * ((rest > 0) | needed))
        rest = tens
    backwards.insert(decimals, np.full(len(column), ord(".") if decimals else 0, np.uint8))
    sign = np.uint8(ord("-")) * (whole < 0)
    return np.array([sign, *reversed(backwards)]) * known
