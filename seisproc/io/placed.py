"""The columns by which a table's rows are placed on a survey."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.io.geometry.columns import X, Y, understood
from seisproc.io.tables import Table

COORDINATES = ("x", "y")
# Each number's other names.
NUMBERS = {
    "inline": ("iline", "inl", "il", "inline number"),
    "crossline": ("xline", "crl", "xl", "crossline number", "xline number"),
    "cdp": ("cmp", "cdp number"),
    "trace": ("trace number", "trace nr"),
}


class Placed(NamedTuple):
    by: tuple[str, ...]  # `COORDINATES`, or some of `NUMBERS`; empty for a whole survey
    places: Array  # (row, len(by)); coordinates are in the unit of the survey's own


def everywhere(rows: int) -> Placed:
    return Placed((), np.zeros((rows, 0)))


def placings(table: Table) -> list[Placed]:
    """Every way in which the titles place the rows, the most exact first."""
    columns = {name: table.find(name, *others) for name, others in NUMBERS.items()}
    for index, title in enumerate(table.titles):
        column = understood(title.lower().removeprefix("cdp").lstrip("_ -"))
        if column and not column.end and column.axis in (X, Y):
            columns.setdefault(column.axis, index)
    ways = ("inline", "crossline"), COORDINATES, ("cdp",), ("trace",), ("crossline",), ("inline",)
    found = [(by, [columns.get(name) for name in by]) for by in (*ways, ("x",))]
    return [
        Placed(by, np.column_stack([table.numbers(n) for n in indices if n is not None]))
        for by, indices in found
        if None not in indices
    ]
