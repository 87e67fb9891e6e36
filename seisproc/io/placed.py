"""The columns by which a table's rows are placed on a survey."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.io.geometry.columns import Column, X, Y, understood
from seisproc.io.tables import Table

COORDINATES = ("x", "y")
IN_METRES = {"x": "x (m)", "y": "y (m)"}  # their names where a title gives a unit
# Each number's other names.
NUMBERS = {
    "inline": ("iline", "inl", "il", "inline number"),
    "crossline": ("xline", "crl", "xl", "crossline number", "xline number"),
    "cdp": ("cmp", "cdp number"),
    "trace": ("trace number", "trace nr"),
}
_WAYS = (
    ("inline", "crossline"),
    COORDINATES,
    ("cdp",),
    ("trace",),
    ("crossline",),
    ("inline",),
    ("x",),
)


class Placed(NamedTuple):
    by: tuple[str, ...]  # `COORDINATES`, or some of `NUMBERS`; empty for a whole survey
    places: Array  # (row, len(by)); coordinates are in the survey's unit, or `IN_METRES`


def everywhere(rows: int) -> Placed:
    return Placed((), np.zeros((rows, 0)))


def _axis(title: str) -> Column | None:
    return understood(title.lower().removeprefix("cdp").lstrip("_ -"))


def placing_columns(table: Table) -> dict[str, int]:
    numbers = {name: table.find(name, *others) for name, others in NUMBERS.items()}
    columns = {name: index for name, index in numbers.items() if index is not None}
    for index, title in enumerate(table.titles):
        column = _axis(title)
        if column and not column.end and column.axis in (X, Y):
            columns.setdefault(column.axis, index)
    return columns


def placings(table: Table) -> list[Placed]:
    """Every way in which the titles place the rows, the most exact first."""
    columns = placing_columns(table)

    def along(name: str) -> tuple[str, Array]:
        values, column = table.numbers(columns[name]), _axis(table.titles[columns[name]])
        if name in IN_METRES and column and column.has_unit:
            return IN_METRES[name], values * column.metres
        return name, values

    ways = (dict(map(along, by)) for by in _WAYS if set(by) <= columns.keys())
    return [Placed(tuple(way), np.column_stack(list(way.values()))) for way in ways]
