"""Interpreted horizons, in the plain exports of OpendTect, Petrel and the like."""

import re
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.placed import COORDINATES, Placed, placing_columns, placings
from seisproc.io.tables import Table, parse_table
from seisproc.io.text import read_text

_TIMES = ("z", "time", "twt", "t", "timetwt")
_SECONDS = {"ms": 1e-3, "msec": 1e-3, "s": 1.0, "sec": 1.0}
_DEPTHS = ("depth", "depthm", "depthft", "zm", "zft", "tvdss")
_LINES = ("inline", "crossline")
NULLS = (0, -999, -999.25, -9999, -99999, 9999, 99999)
LATEST = 40  # seconds. With no unit named, larger times are milliseconds; past those, nulls


class Horizon(NamedTuple):
    path: str
    placings: list[Placed]  # that its columns may mean
    time: Array  # two-way seconds


def read_horizon(path: str) -> Horizon:
    """Times may be negative, as Petrel writes them. Rows with a null time are left out."""
    labelled = re.compile(r"(?i)\b(in|x|cross)line\s*:(?=\s*-?\d)")  # as in Charisma's format
    table = parse_table(path, labelled.sub(" ", read_text(path)))
    if (depth := table.find(*_DEPTHS)) is not None:
        raise InputError(f"{path}: its column {table.titles[depth]!r} is a depth, and not a time")
    ways, column, unit = _by_titles(table) or _by_layout(table)
    time = table.numbers(column, blanks=True)
    picked = ~np.isin(time, NULLS) & (np.abs(time) < 1e3 * LATEST)
    if not picked.any():
        raise InputError(f"{path}: all its times are null")
    time = time[picked] * np.sign(np.median(time[picked]))
    unit = unit or (1.0 if np.median(time) < LATEST else 1e-3)
    return Horizon(path, [Placed(by, places[picked]) for by, places in ways], unit * time)


def _by_titles(table: Table) -> tuple[list[Placed], int, float | None] | None:
    """A time under another title, such as the horizon's name, must be the one column left."""
    if not (ways := placings(table)):
        return None
    for name in _TIMES:
        for suffix in (*_SECONDS, ""):
            if (column := table.find(name + suffix)) is not None:
                return ways, column, _SECONDS.get(suffix)
    left = set(range(table.width)) - set(placing_columns(table).values())
    if len(left) != 1:
        raise InputError(f"{table.path}: no column time_ms or z; {table.columns}")
    return ways, left.pop(), None


def _by_layout(table: Table) -> tuple[list[Placed], int, None]:
    """One number or one pair, and a time; or two pairs, with the time between or after them."""
    if table.width == 2:
        ways = [(name,) for name in ("cdp", *_LINES, "trace")]
        return [Placed(by, table.numbers(0)[:, None]) for by in ways], 1, None
    if table.width == 4 or table.width > 6:
        raise InputError(f"{table.path}: its {table.width} columns need titles; {table.columns}")

    def pair(first: int) -> Array:
        return np.column_stack([table.numbers(first), table.numbers(first + 1)])

    last_are_counts = table.width == 5 and not (pair(3) % 1).any() and not (pair(0) % 1 == 0).all()
    time_third = table.width == 3 or (last_are_counts and (table.numbers(2) % 1).any())
    pairs = [pair(0)] if time_third else [pair(0), pair(2)]
    ways_to_place = [Placed(by, one) for one in pairs for by in (_LINES, COORDINATES)]
    return ways_to_place, 2 if time_third else 4, None
