"""Source and receiver positions from tables, SPS files or a regular spacing, written into trace headers."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seisproc import headers
from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.geometry import FOOT
from seisproc.io import sps
from seisproc.io.overrides import Overrides
from seisproc.io.tables import Table, parse_table, read_text

_NUMBERS = {
    "sources": ("shot", "fldr", "ffid", "record", "source", "shotpoint", "sp"),
    "receivers": ("channel", "tracf", "receiver", "geophone", "chan"),
}
_EITHER_NUMBER = ("station", "id", "number", "no", "point", "n")
_FILE_NAMES = {"sources": "shot|source|src", "receivers": "rec|rcv|geophone|station|chan"}
_AXES = (("x", "easting", "east", "distance"), ("y", "northing", "north"), ("z", "elevation", "elev", "height"))
_WORDS = {"sources": ("sx", "sy", "selev"), "receivers": ("gx", "gy", "gelev")}
_PREFIXES = {"sources": ("source", "shot", "s"), "receivers": ("receiver", "g", "r")}

Locate = Callable[[Array, Array | None], Array]  # trace headers and receiver stations to (trace, 3) metres


@dataclass
class Positions:
    locate: dict[str, Locate] = field(default_factory=dict)

    def add(self, role: str, locate: Locate) -> None:
        if role in self.locate:
            raise InputError(f"positions of the {role} are given twice")
        self.locate[role] = locate

    def stamp(self, raw: Array, stations: Array | None, in_feet: bool) -> None:
        if not self.locate:
            return
        if len(self.locate) == 1 and np.isin(headers.get(raw, "counit"), (2, 3, 4)).any():
            raise InputError("the headers hold geographic coordinates, so give positions of sources and receivers both")
        located = ~np.isin(headers.get(raw, "trid"), range(4, 11))  # auxiliary channels stand nowhere
        part = raw[located]
        for role, locate in self.locate.items():
            x, y, z = locate(part, stations if stations is None else stations[located]).T / (FOOT if in_feet else 1)
            names = _WORDS[role]
            headers.put_lengths(part, "scalco", {names[0]: x, names[1]: y})
            headers.put_lengths(part, "scalel", {names[2]: z})
        sx, sy, gx, gy = (
            headers.scaled(headers.get(part, n), headers.get(part, "scalco")) for n in headers.COORDINATES[:4]
        )
        headers.put(part, "offset", np.hypot(gx - sx, gy - sy) * np.where(gx < sx, -1, 1))
        headers.put(part, "counit", 1)
        raw[located] = part


def read_positions(overrides: Overrides, first_shot: Callable[[], int]) -> Positions:
    positions, survey, sps_paths = Positions(), sps.Sps(), []
    for argument in overrides.geometry:
        role, _, path = argument.partition("=")
        role, path = (role, path) if role in _WORDS else ("", argument)
        text = read_text(path)
        if sps.is_sps(text):
            survey.add(path, text)
            sps_paths.append(path)
        else:
            _add_table(positions, parse_table(path, text), role)
    if sps_paths:
        _add_sps(positions, survey, ", ".join(sps_paths))
    if overrides.source_spacing:
        positions.add("sources", _regular("fldr", first_shot(), *overrides.source_spacing))
    if overrides.receiver_spacing:
        positions.add("receivers", _regular("tracf", 1, *overrides.receiver_spacing))
    return positions


def _regular(word: str, first_number: int, step: float, first: float) -> Locate:
    return lambda raw, _: np.outer(first + step * (headers.get(raw, word) - first_number), [1, 0, 0])


def _lookup(path: str, what: str, table: Mapping[Any, Any], keys: list[Any]) -> Array:
    try:
        return np.array([table[key] for key in keys], float).reshape(-1, 3)
    except KeyError as missing:
        raise InputError(f"{path}: no position for {what} {missing}") from None


def _by_trace(path: str, table: Mapping[Any, Any]) -> Locate:
    return lambda raw, _: _lookup(
        path,
        "shot and channel",
        table,
        list(zip(headers.get(raw, "fldr").tolist(), headers.get(raw, "tracf").tolist())),
    )


def _by_number(path: str, role: str, table: Mapping[Any, Any], by_station: bool) -> Locate:
    """Rows are matched by station number where the traces carry one, else by record or channel."""

    def locate(raw: Array, stations: Array | None) -> Array:
        station = headers.get(raw, "ep") if role == "sources" else stations
        what, key = ("shot", "fldr") if role == "sources" else ("channel", "tracf")
        if by_station and station is not None and station.all():
            return _lookup(path, f"{role[:-1]} station", table, station.astype(int).tolist())
        return _lookup(path, what, table, headers.get(raw, key).tolist())

    return locate


def _add_sps(positions: Positions, survey: sps.Sps, path: str) -> None:
    for side, (role, points) in enumerate((("sources", survey.sources), ("receivers", survey.receivers))):
        if survey.relations:
            places = _lookup(path, f"{role[:-1]} point", points, [pair[side] for pair in survey.relations.values()])
            positions.add(role, _by_trace(path, dict(zip(survey.relations, places))))
        elif points:
            table = _unique(path, [point[1] for point in points], np.array(list(points.values())))
            positions.add(role, _by_number(path, role, table, by_station=True))


def _unique(path: str, keys: list[Any], places: Array) -> dict[Any, Array]:
    table: dict[Any, Array] = {}
    for key, place in zip(keys, places):
        if (table.setdefault(key, place) != place).any():
            raise InputError(f"{path}: {key} stands at two different positions")
    return table


def _axis(table: Table, names: list[str]) -> Array | None:
    for suffix, unit in (("", 1.0), ("m", 1.0), ("ft", FOOT), ("feet", FOOT), ("km", 1e3)):
        if (index := table.find(*(name + suffix for name in names))) is not None:
            return table.numbers(index) * unit
    return None


def _named_places(table: Table, prefixes: tuple[str, ...]) -> Array | None:
    x, y, z = (_axis(table, [prefix + name for prefix in prefixes for name in names]) for names in _AXES)
    return None if x is None else np.column_stack([x, *(0 * x if axis is None else axis for axis in (y, z))])


def _add_table(positions: Positions, table: Table, role: str) -> None:
    ends = {end: places for end in _WORDS if (places := _named_places(table, _PREFIXES[end])) is not None}
    if len(ends) == 2:
        keys = list(zip(*(table.numbers(table.require(*_NUMBERS[end])).tolist() for end in _WORDS)))
        for end, places in ends.items():
            positions.add(end, _by_trace(table.path, _unique(table.path, keys, places)))
        return
    role = role or next(iter(ends), "") or _role(table)
    if table.names:
        numbers = table.numbers(
            table.require(*_NUMBERS[role], *_EITHER_NUMBER, *(n + "number" for n in _NUMBERS[role]))
        )
        places = _named_places(table, ("", *_PREFIXES[role]))
        if places is None:
            raise InputError(f"{table.path}: no column x; its columns are {', '.join(table.names)}")
    else:
        numbers, places = _bare_columns(table)
    by_station = table.find("fldr", "ffid", "record", "channel", "tracf", "chan") is None
    positions.add(role, _by_number(table.path, role, _unique(table.path, numbers.tolist(), places), by_station))


def _bare_columns(table: Table) -> tuple[Array, Array]:
    if table.width not in (2, 4):
        raise InputError(
            f"{table.path}: {table.width} columns without a header are ambiguous; name them on a first line,"
            " such as `station x z`, or give four: number, x, y, z"
        )
    columns = [table.numbers(index) for index in range(table.width)]
    return columns[0], np.column_stack([*columns[1:], *[0 * columns[0]] * (4 - table.width)])


def _role(table: Table) -> str:
    name = os.path.splitext(os.path.basename(table.path))[0].lower()
    by_header = [role for role, numbers in _NUMBERS.items() if table.find(*numbers) is not None]
    by_name = [role for role, pattern in _FILE_NAMES.items() if re.search(pattern, name)]
    for roles in (by_header, by_name):
        if len(roles) == 1:
            return roles[0]
    raise InputError(f"{table.path}: sources or receivers? Give --geometry sources=FILE or --geometry receivers=FILE")
