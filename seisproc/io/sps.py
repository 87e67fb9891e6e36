"""SPS source (S), receiver (R) and relation (X) records, in the columns of revision 0 or 2.1."""

import re
from dataclasses import dataclass, field

from seisproc.errors import InputError
from seisproc.io import limits

Point = tuple[str, float, int]  # line, point number and point index
# Columns, from 1 and inclusive. Point: line, point, index, x, y, z.
# Relation: record, source line, point, index, first and last channel, step, receiver line, first and last point, index.
_REVISION_2 = (
    [(2, 11), (12, 21), (24, 24), (47, 55), (56, 65), (66, 71)],
    [(8, 15), (18, 27), (28, 37), (38, 38), (39, 43), (44, 48), (49, 49), (50, 59), (60, 69), (70, 79), (80, 80)],
)
_REVISION_0 = (
    [(2, 17), (18, 25), (26, 26), (47, 55), (56, 65), (66, 71)],
    [(8, 11), (14, 29), (30, 37), (38, 38), (39, 42), (43, 46), (47, 47), (48, 63), (64, 71), (72, 79), (80, 80)],
)


def is_sps(text: str) -> bool:
    lines = [line for line in text.split("\n", 300)[:300] if line.strip()]
    return all(line[0] in "HCSRX" for line in lines) and any(line[0] in "SRX" and len(line) > 60 for line in lines)


def _point(line: str, number: str | float, index: str) -> Point:
    name = f"{float(line):.2f}" if re.fullmatch(r"[\d.]+", line) else line
    return name, round(float(number), 2), int(index or 1)


@dataclass
class Sps:
    sources: dict[Point, tuple[float, ...]] = field(default_factory=dict)
    receivers: dict[Point, tuple[float, ...]] = field(default_factory=dict)
    relations: dict[tuple[int, int], tuple[Point, Point]] = field(default_factory=dict)  # by record and channel

    def add(self, path: str, text: str) -> None:
        lines = text.split("\n")
        stated = next((line for line in lines if line.startswith("H00")), "")
        newer = "2.1" in stated if stated else any(re.match(r"[SR].{7}\.\d\d|X.{23}\.\d\d", line) for line in lines)
        points, relations = _REVISION_2 if newer else _REVISION_0
        unit = 0.3048 if re.search(r"(?im)^H20 .{28}.*\b(feet|foot)", text) else 1.0
        for number, line in enumerate(lines, 1):
            try:
                if line[:1] in ("S", "R"):
                    name, point, index, x, y, z = (line[a - 1 : b].strip() for a, b in points)
                    table = self.sources if line[0] == "S" else self.receivers
                    table[_point(name, point, index)] = (float(x) * unit, float(y) * unit, float(z or 0) * unit)
                elif line[:1] == "X":
                    self._relate(*(line[a - 1 : b].strip() for a, b in relations))
            except ValueError:
                raise InputError(
                    f"{path}, line {number}: not an SPS {line[0]} record in the standard columns"
                ) from None
            limits.check(path, "traces in SPS relations", len(self.relations), limits.TABLE_BYTES // 64)

    def _relate(self, record: str, *cells: str) -> None:
        source, (first, last, step, line, begin, end, index) = _point(*cells[:3]), cells[3:]
        channels = range(int(first), int(last) + 1, int(step or 1))
        for n, channel in enumerate(channels):
            point = float(begin) + (float(end) - float(begin)) * n / max(len(channels) - 1, 1)
            self.relations[int(record), channel] = (source, _point(line, point, index))
