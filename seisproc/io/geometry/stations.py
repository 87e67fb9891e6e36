"""Tables of positions: one row a source, a receiver or a trace."""

import os
import re

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.geometry.lookup import Locate, by_number, by_trace
from seisproc.io.tables import Table
from seisproc.survey.positions import FOOT, RECEIVERS, SOURCES

NUMBERS = {
    SOURCES: ("shot", "fldr", "ffid", "record", "source", "shotpoint", "sp"),
    RECEIVERS: ("channel", "tracf", "receiver", "geophone", "chan"),
}
PREFIXES = {SOURCES: ("source", "shot", "s"), RECEIVERS: ("receiver", "g", "r")}
_EITHER_NUMBER = ("station", "id", "number", "no", "point", "n")
_RECORDER_NUMBERS = ("fldr", "ffid", "record", "channel", "tracf", "chan")
_FILE_NAMES = {SOURCES: "shot|source|src", RECEIVERS: "rec|rcv|geophone|station|chan"}
_AXES = (
    ("x", "easting", "east", "distance"),
    ("y", "northing", "north"),
    ("z", "elevation", "elev", "height"),
)
_METRES = {"": 1.0, "m": 1.0, "ft": FOOT, "feet": FOOT, "km": 1e3}


def from_table(table: Table, role: str) -> dict[str, Locate]:
    """How to locate the sources, the receivers or both. `role` is empty if the user gave none."""
    named = {end: _named_places(table, prefixes) for end, prefixes in PREFIXES.items()}
    ends = {end: places for end, places in named.items() if places is not None}
    if len(ends) == 2:
        numbers = [table.numbers(table.require(*NUMBERS[end])).tolist() for end in ends]
        keys = list(zip(*numbers))
        return {end: by_trace(table.path, keys, places) for end, places in ends.items()}
    role = role or next(iter(ends), "") or _role(table)
    stations, places = _named_columns(table, role) if table.names else _bare_columns(table)
    by_station = table.find(*_RECORDER_NUMBERS) is None
    return {role: by_number(table.path, role, stations.tolist(), places, by_station)}


def _axis(table: Table, names: list[str]) -> Array | None:
    for suffix, unit in _METRES.items():
        if (index := table.find(*(name + suffix for name in names))) is not None:
            return table.numbers(index) * unit
    return None


def _named_places(table: Table, prefixes: tuple[str, ...]) -> Array | None:
    spellings = ([prefix + name for prefix in prefixes for name in names] for names in _AXES)
    x, y, z = (_axis(table, names) for names in spellings)
    if x is None:
        return None
    return np.column_stack([0 * x if axis is None else axis for axis in (x, y, z)])


def _named_columns(table: Table, role: str) -> tuple[Array, Array]:
    spelled_out = [name + "number" for name in NUMBERS[role]]
    numbers = table.numbers(table.require(*NUMBERS[role], *_EITHER_NUMBER, *spelled_out))
    places = _named_places(table, ("", *PREFIXES[role]))
    if places is None:
        raise InputError(f"{table.path}: no column x; {table.columns}")
    return numbers, places


def _bare_columns(table: Table) -> tuple[Array, Array]:
    if table.width not in (2, 4):
        raise InputError(
            f"{table.path}: {table.width} columns without a header are ambiguous; name them on a"
            " first line, such as `station x z`, or give four: number, x, y, z"
        )
    numbers, *axes = (table.numbers(index) for index in range(table.width))
    return numbers, np.column_stack(axes + [0 * numbers] * (3 - len(axes)))


def _role(table: Table) -> str:
    name = os.path.splitext(os.path.basename(table.path))[0].lower()
    by_header = [role for role, numbers in NUMBERS.items() if table.find(*numbers) is not None]
    by_name = [role for role, pattern in _FILE_NAMES.items() if re.search(pattern, name)]
    for roles in (by_header, by_name):
        if len(roles) == 1:
            return roles[0]
    raise InputError(
        f"{table.path}: sources or receivers?"
        " Give --geometry sources=FILE or --geometry receivers=FILE"
    )
