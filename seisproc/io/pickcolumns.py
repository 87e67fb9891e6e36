"""The columns of a table of picks, under whichever titles it gives them."""

import re
import zlib

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.geometry.columns import DEPTH, ELEVATION, Column, X, Y, understood
from seisproc.io.numbers import BLANK, is_number
from seisproc.io.tables import Table
from seisproc.messages import log
from seisproc.survey.positions import RECEIVERS, SOURCES

SHOT, CHANNEL = ("shot", "fldr", "ffid"), ("channel", "tracf")
TIME = ("time", "t", "pick", "pick_time", "traveltime", "first_break", "fb")
STATUSES = ("ok", "trigger", "", "weak", "dead", "rejected")
LAYOUTS = "Picks are read from tables with a header, pyGIMLi's .sgt, SeisImager's .vs, and SEG-Y"
_SECONDS = {"ms": 1e-3, "msec": 1e-3, "s": 1.0, "sec": 1.0}


def seconds(table: Table, *names: str) -> Array | None:
    """The first column of those names that has a unit of time, such as `Time (ms)`."""
    for name in names:
        for unit, size in _SECONDS.items():
            if (column := table.find(name + unit)) is not None:
                return table.numbers(column, blanks=True) * size
    return None


def pick_times(table: Table) -> Array:
    if (times := seconds(table, *TIME)) is None:
        raise InputError(f"{table.path}: no column time_ms or time_s; {table.columns}. {LAYOUTS}")
    return times


def has_named_shots(table: Table) -> bool:
    column = table.find(*SHOT)
    cells = [] if column is None else table.text(column)
    words = (cell for cell in cells if re.search("[A-Za-z_]", cell))
    return any(word.lower() not in BLANK and not is_number(word) for word in words)


def shots(table: Table) -> Array | None:
    """What tells records apart. A name gives a number of its own, the same in any table."""
    if (column := table.find(*SHOT)) is None:
        return None
    if not has_named_shots(table):
        return table.numbers(column, blanks=True)
    return np.array([-1.0 - zlib.crc32(name.encode()) for name in table.text(column)])


def statuses(table: Table) -> list[str]:
    column = table.find("status")
    words = [""] * len(table.rows) if column is None else list(map(str.lower, table.text(column)))
    for word in sorted(set(words) - set(STATUSES)):
        where = f"{table.path}, line {table.rows[words.index(word)][0]}"
        log.warning(f"{where}: picks of the unknown status {word} are left out")
    return words


def _position(table: Table, end: str, axis: str) -> tuple[Column, int] | None:
    titles = [(understood(title), index) for index, title in enumerate(table.titles)]
    found = [(one, n) for one, n in titles if one and (one.end, one.axis) == (end, axis)]
    if not found:
        return None
    column, index = min(found, key=lambda one: one[0].rank)
    if column.unknown or sum(one.rank == column.rank for one, _ in found) > 1:
        title = table.titles[index]
        raise InputError(f"{table.path}: the column {title!r} is not clear; {table.columns}")
    return column, index


def metres(table: Table, end: str, axis: str) -> Array | None:
    found = _position(table, end, axis)
    return found and table.numbers(found[1], blanks=axis == DEPTH) * found[0].metres


def has_ends(table: Table) -> bool:
    return all(_position(table, end, X) for end in (SOURCES, RECEIVERS))


def has_blank_ends(table: Table) -> bool:
    found = (_position(table, end, X) for end in (SOURCES, RECEIVERS))
    return any("" in table.text(one[1]) for one in found if one)


def ends(table: Table) -> tuple[Array, Array]:
    """Each (row, 3). A `z` is the height of the shot itself; an elevation is the ground's."""
    if not has_ends(table):
        raise InputError(
            f"{table.path}: no columns source_x and receiver_x; {table.columns}. {LAYOUTS}"
        )
    for axis in (Y, ELEVATION):
        if bool(_position(table, SOURCES, axis)) != bool(_position(table, RECEIVERS, axis)):
            raise InputError(f"{table.path}: only one end has its {axis}; {table.columns}")
    places = np.zeros((2, len(table.rows), 3))
    for place, end in zip(places, (SOURCES, RECEIVERS)):
        for n, axis in enumerate((X, Y, ELEVATION)):
            if (values := metres(table, end, axis)) is not None:
                place[:, n] = values
        height = _position(table, end, ELEVATION)
        if (not height or height[0].rank) and (depth := metres(table, end, DEPTH)) is not None:
            place[:, 2] -= np.nan_to_num(depth)
    return places[0], places[1]
