"""SPS source (S), receiver (R) and relation (X) records, in the columns of revision 0 or 2.1."""

import re
from typing import TypeAlias

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io import limits
from seisproc.io.geometry.lookup import Locate, by_number, by_trace, look_up
from seisproc.survey.positions import FOOT, RECEIVERS, SOURCES

Point: TypeAlias = tuple[str, float, int]  # line, point number and point index

# Columns of each field, from 1 and inclusive: in revision 0, and in 2.1.
_POINT = {
    "line": ((2, 17), (2, 11)),
    "point": ((18, 25), (12, 21)),
    "index": ((26, 26), (24, 24)),
    "x": ((47, 55), (47, 55)),
    "y": ((56, 65), (56, 65)),
    "z": ((66, 71), (66, 71)),
}
_RELATION = {
    "record": ((8, 11), (8, 15)),
    "line": ((14, 29), (18, 27)),
    "point": ((30, 37), (28, 37)),
    "index": ((38, 38), (38, 38)),
    "first_channel": ((39, 42), (39, 43)),
    "last_channel": ((43, 46), (44, 48)),
    "increment": ((47, 47), (49, 49)),
    "receiver_line": ((48, 63), (50, 59)),
    "first_point": ((64, 71), (60, 69)),
    "last_point": ((72, 79), (70, 79)),
    "receiver_index": ((80, 80), (80, 80)),
}
_LINES_TRIED = 300  # more than any header block
_SHORTEST_RECORD = 60  # columns, up to the northing
_MOST_RELATIONS = limits.TABLE_BYTES // 64


def is_sps(text: str) -> bool:
    lines = [line for line in text.split("\n", _LINES_TRIED)[:_LINES_TRIED] if line.strip()]
    has_record = any(line[0] in "SRX" and len(line) > _SHORTEST_RECORD for line in lines)
    return has_record and all(line[0] in "HCSRX" for line in lines)


def _is_revision_2(lines: list[str]) -> bool:
    if stated := next((line for line in lines if line.startswith("H00")), ""):
        return "2.1" in stated
    return any(re.match(r"[SR].{7}\.\d\d|X.{23}\.\d\d", line) for line in lines)


def _cells(line: str, newer: bool) -> dict[str, str]:
    layout = _RELATION if line[0] == "X" else _POINT
    spans = {name: columns[newer] for name, columns in layout.items()}
    return {name: line[first - 1 : last].strip() for name, (first, last) in spans.items()}


def _point(line: str, number: str | float, index: str) -> Point:
    name = f"{float(line):.2f}" if re.fullmatch(r"[\d.]+", line) else line
    return name, round(float(number), 2), int(index or 1)


class Sps:
    def __init__(self) -> None:
        self._paths: list[str] = []
        self._points: dict[str, dict[Point, Array]] = {SOURCES: {}, RECEIVERS: {}}
        self._relations: dict[tuple[int, int], tuple[Point, Point]] = {}  # by record and channel

    def add(self, path: str, text: str) -> None:
        self._paths.append(path)
        lines = text.split("\n")
        newer = _is_revision_2(lines)
        unit = FOOT if re.search(r"(?im)^H20 .{28}.*\b(feet|foot)", text) else 1.0
        for number, line in enumerate(lines, 1):
            try:
                if line[:1] in ("S", "R"):
                    self._place(SOURCES if line[0] == "S" else RECEIVERS, _cells(line, newer), unit)
                elif line[:1] == "X":
                    self._relate(_cells(line, newer))
            except ValueError:
                cause = f"not an SPS {line[0]} record in the standard columns"
                raise InputError(f"{path}, line {number}: {cause}") from None
            limits.check(path, "traces in SPS relations", len(self._relations), _MOST_RELATIONS)

    def _place(self, role: str, cells: dict[str, str], unit: float) -> None:
        place = np.array([float(cells["x"]), float(cells["y"]), float(cells["z"] or 0)])
        self._points[role][_point(cells["line"], cells["point"], cells["index"])] = place * unit

    def _relate(self, cells: dict[str, str]) -> None:
        source = _point(cells["line"], cells["point"], cells["index"])
        step = int(cells["increment"] or 1)
        channels = range(int(cells["first_channel"]), int(cells["last_channel"]) + 1, step)
        points = np.linspace(float(cells["first_point"]), float(cells["last_point"]), len(channels))
        for channel, point in zip(channels, points):
            receiver = _point(cells["receiver_line"], point, cells["receiver_index"])
            self._relations[int(cells["record"]), channel] = source, receiver

    def locators(self) -> dict[str, Locate]:
        """By the relations; without any, by point number."""
        path, found = ", ".join(self._paths), {}
        for side, (role, points) in enumerate(self._points.items()):
            if self._relations:
                related = [pair[side] for pair in self._relations.values()]
                places = look_up(path, f"{role[:-1]} point", points, related)
                found[role] = by_trace(path, list(self._relations), places)
            elif points:
                numbers = [number for _, number, _ in points]
                found[role] = by_number(path, role, numbers, np.array([*points.values()]), True)
        return found
