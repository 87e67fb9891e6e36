"""Positions from SPS source (S), receiver (R) and relation (X) records."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from typing import TypeAlias

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io import limits
from seisproc.io.geometry.identities import Locate, Lookup
from seisproc.io.geometry.lookup import by_number, look_up, unique
from seisproc.io.geometry.spsfile import SpsFile
from seisproc.io.numbers import parse_number
from seisproc.messages import log
from seisproc.survey.positions import RECEIVERS, SOURCES

Point: TypeAlias = tuple[str, float, int]  # line, point number and point index
Relation: TypeAlias = tuple[Point, Point]  # source and receiver
_MOST_RELATIONS = limits.TABLE_BYTES // 64


def sps_locators(files: list[SpsFile]) -> dict[str, Locate]:
    """By the relations; without any, by point number."""
    sps = _Sps(", ".join(file.path for file in files))
    for file in files:
        sps.add(file, _unit(file, files))
    located: dict[str, Locate] = {}
    for side, (role, listed) in enumerate(sps.points.items()):
        if listed:
            what = f"{role[:-1]} line, point and index"
            points = unique(sps.paths, what, (key for key, _ in listed), (at for _, at in listed))
            if sps.relations:
                located[role] = partial(sps.related, role, side, points)
            else:
                numbers, places = [point[1] for point in points], np.array([*points.values()])
                located[role] = by_number(sps.paths, role, numbers, places, by_station=True)
    if files and not located:
        raise InputError(f"{sps.paths}: no S or R records")
    return located


def _unit(file: SpsFile, files: list[SpsFile]) -> float:
    """A file that names no unit has that of the others."""
    if file.metres:
        return file.metres
    unit = next((other.metres for other in files if other.metres), 1.0)
    if unit != 1 and any(kind != "X" for _, kind, _ in file.records()):
        log.warning(f"{file.path}: no grid unit in H20, so the other files' {unit:g} m is used")
    return unit


def _number(cell: str) -> float:
    return parse_number(cell, ".")


def _point(line: str, number: float, index: str) -> Point:
    name = f"{float(line):.12g}" if re.fullmatch(r"[\d.]+", line) else line
    return name, round(number, 2), int(index or 1)


def _place(cells: dict[str, str], grid: float, height: float) -> Array:
    """NaN for a blank elevation, depth or uphole time in ms, which leaves the headers' own."""
    x, y = (grid * _number(cells[name]) for name in "xy")
    z, depth = (height * _number(cells[name]) if cells[name] else np.nan for name in ("z", "depth"))
    return np.array([x, y, z, depth, _number(cells["uphole"]) if cells["uphole"] else np.nan])


class _Sps:
    def __init__(self, paths: str) -> None:
        self.paths = paths
        self.points: dict[str, list[tuple[Point, Array]]] = {SOURCES: [], RECEIVERS: []}
        # By record and channel. There are several where record numbers start again.
        self.relations: dict[tuple[int, int], set[Relation]] = defaultdict(set)
        self._components: dict[tuple[int, int], set[Relation]] = defaultdict(set)

    def add(self, file: SpsFile, unit: float) -> None:
        height = unit if file.is_newer else 1.0  # revision 0 has its heights in metres
        if unit != 1:
            taken = "the same unit" if file.is_newer else "metres, as revision 0 has them"
            log.info(f"SPS positions are not in metres; heights are taken as {taken}")
        for number, kind, cells in file.records():
            try:
                if kind == "X":
                    self._relate(cells)
                else:
                    point = _point(cells["line"], _number(cells["point"]), cells["index"])
                    role = SOURCES if kind == "S" else RECEIVERS
                    self.points[role].append((point, _place(cells, unit, height)))
            except ValueError:
                cause = f"not an SPS {kind} record in the standard columns"
                raise InputError(f"{file.path}, line {number}: {cause}") from None
            count = len(self.relations)
            limits.check(file.path, "traces in SPS relations", count, _MOST_RELATIONS)

    def _relate(self, cells: dict[str, str]) -> None:
        """With a channel increment of 3, the two channels after each share its point."""
        record, step = int(cells["record"]), int(cells["increment"] or 1) or 1
        source = _point(cells["line"], _number(cells["point"]), cells["index"])
        first, last = int(cells["first_channel"]), int(cells["last_channel"])
        channels = range(first, last + 1, step) if first <= last else range(first, last - 1, -step)
        ends = _number(cells["first_point"]), _number(cells["last_point"])
        for channel, point in zip(channels, np.linspace(*ends, len(channels)).tolist()):
            relation = source, _point(cells["receiver_line"], point, cells["receiver_index"])
            self.relations[record, channel].add(relation)
            for component in range(1, step):
                self._components[record, channel + component].add(relation)

    def related(self, role: str, side: int, points: Mapping[Point, Array], lookup: Lookup) -> Array:
        record, channel, station, _ = (column.tolist() for column in lookup.wanted)
        wanted = (self._relation(*trace)[side] for trace in zip(record, channel, station))
        return look_up(self.paths, f"{role[:-1]} line, point and index", points, wanted)

    def _relation(self, record: int, channel: int, station: float) -> Relation:
        found = self.relations.get((record, channel)) or self._components.get((record, channel))
        trace = f"record {record}, channel {channel}"
        if not found:
            raise InputError(f"{self.paths}: no X record for {trace}")
        if len(found) > 1:
            found = {relation for relation in found if relation[0][1] == station}
        if len(found) != 1:
            raise InputError(
                f"{self.paths}: X records disagree on {trace}; if record numbers start again on"
                " a new tape, the traces need their source points at bytes 17-20"
            )
        return next(iter(found))
