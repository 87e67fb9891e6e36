"""Tables of positions: one row a source, a receiver or a trace."""

import os
import re

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.geometry.columns import AXES, DEPTH, ELEVATION, Column, X, Y, understood
from seisproc.io.geometry.identities import Locate
from seisproc.io.geometry.lookup import by_number, by_trace
from seisproc.io.numbers import is_number
from seisproc.io.tables import Table
from seisproc.messages import log
from seisproc.survey.positions import RECEIVERS, SOURCES

NUMBERS = {
    SOURCES: ("shot", "fldr", "ffid", "record", "source", "shotpoint", "sp"),
    RECEIVERS: ("channel", "tracf", "receiver", "geophone", "chan"),
}
_EITHER_NUMBER = ("station", "stn", "id", "number", "no", "point", "peg", "n")
_RECORDER_NUMBERS = ("fldr", "ffid", "record", "channel", "tracf", "chan")
_FILE_NAMES = {SOURCES: "shot|source|src", RECEIVERS: "rec|rcv|geophone|station|chan"}
_OF_PICKS = ("trace", "offsetm", "timems", "uncertaintyms", "confidence", "status")


def from_table(table: Table, role: str) -> dict[str, Locate]:
    """How to locate the sources, the receivers or both. `role` is empty if the user gave none."""
    titles = {n: found for n, title in enumerate(table.titles) if (found := understood(title))}
    ends = [end for end in NUMBERS if any(one[:2] == (end, X) for one in titles.values())]
    if len(ends) == 2:
        return _by_trace(table, titles, [role] if role else ends)
    role = role or next(iter(ends), "") or _role(table)
    if table.titles:
        number = _number_column(table, role)
        own = {n: one for n, one in titles.items() if one.end in ("", role) and n != number}
        numbers, places = table.numbers(number), _places(table, own, {number})
    else:
        numbers, places = _bare_columns(table)
    by_station = not table.titles or not table.names[number].startswith(_RECORDER_NUMBERS)
    return {role: by_number(table.path, role, numbers.tolist(), places, by_station)}


def _by_trace(table: Table, titles: dict[int, Column], ends: list[str]) -> dict[str, Locate]:
    numbers = [table.require(*names) for names in NUMBERS.values()]
    keys = list(zip(*(table.numbers(column).tolist() for column in numbers)))
    located = {}
    for end in ends:
        own = {n: one for n, one in titles.items() if one.end == end}
        others = {n for n, one in titles.items() if one.end}
        located[end] = by_trace(table.path, keys, _places(table, own, {*numbers, *others}))
    return located


def _number_column(table: Table, role: str) -> int:
    """The recorder's own number, if there is one, since every trace carries it."""
    names = [*NUMBERS[role], *_EITHER_NUMBER]
    names.sort(key=lambda name: name not in _RECORDER_NUMBERS)
    spellings = [name + suffix for suffix in ("", "number", "no", "id") for name in names]
    return table.require(*spellings)


def _places(table: Table, titles: dict[int, Column], explained: set[int]) -> Array:
    """(row, 4) metres. Columns that are not `explained` must not be dropped in silence."""
    chosen = {axis: n for axis in AXES if (n := _best(table, titles, axis)) is not None}
    if X not in chosen:
        geographic = any(name.startswith(("lat", "lon")) for name in table.names)
        cure = "; project longitude and latitude to metres first" if geographic else ""
        raise InputError(f"{table.path}: no column x; {table.columns}{cure}")
    places = np.full((len(table.rows), len(AXES)), np.nan)
    for axis, n in chosen.items():
        values = table.numbers(n, blanks=axis == DEPTH)
        places[:, AXES.index(axis)] = titles[n].metres * np.nan_to_num(values)
        if titles[n].unknown:
            log.warning(f"{table.path}: the column {table.titles[n]} is taken as {axis}")
    if DEPTH in chosen and ELEVATION in chosen and table.names[chosen[ELEVATION]] == "sourcez":
        places[:, 2] += places[:, 3]  # picks have the height of the shot, not of the surface
    _warn_of_unused(table, chosen, explained)
    return places


def _best(table: Table, titles: dict[int, Column], axis: str) -> int | None:
    ranked = sorted((one.rank, n) for n, one in titles.items() if one.axis == axis)
    if len(ranked) > 1 and ranked[0][0] == ranked[1][0]:
        first, second = (table.titles[n] for _, n in ranked[:2])
        raise InputError(f"{table.path}: the columns {first} and {second} both give {axis}")
    return ranked[0][1] if ranked else None


def _warn_of_unused(table: Table, chosen: dict[str, int], explained: set[int]) -> None:
    lacking = [axis for axis in (Y, ELEVATION) if axis not in chosen]
    for n, title in enumerate(table.titles):
        known = n in explained or n in chosen.values() or table.names[n] in _OF_PICKS
        may_matter = lacking or "depth" in table.names[n]
        if not known and may_matter and any(map(is_number, table.text(n))):
            called = " or ".join(lacking or [DEPTH])
            log.warning(f"{table.path}: the column {title} is not used; call it {called} if it is")


def _bare_columns(table: Table) -> tuple[Array, Array]:
    if any(map(understood, table.caption)):
        named = f"{len(table.caption)} names for {table.width} columns"
        raise InputError(f"{table.path}: its header has {named}; name each of them")
    if table.width not in (2, 4):
        raise InputError(
            f"{table.path}: {table.width} columns without a header are ambiguous; name them on a"
            " first line, such as `station x z`, or give four: number, x, y, z"
        )
    numbers, *axes = (table.numbers(index) for index in range(table.width))
    return numbers, np.column_stack(axes + [np.nan * numbers] * (len(AXES) - len(axes)))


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
