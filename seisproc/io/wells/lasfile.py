"""The text of a LAS file, version 1.2 to 3.0, as its header items and its curves.

lasio reads the header lines. It misreads wrapped data and version 3.0, so those are read here.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from lasio.reader import read_header_line

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io import numbers
from seisproc.io.numbers import BLANK
from seisproc.messages import log

_SEPARATORS = {"COMMA": ",", "TAB": "\t"}
# Full columns leave no space before a minus, or beside the stars of an overflow.
_RUN_ON = re.compile(r"(?<=\d)(?=-\d|\*)|(?<=\*)(?=-?\d)")
_OVERFLOW = re.compile(r"(?i)[-+]?([*#]+(\.[*#]+)?|1\.#(inf|ind|qnan|snan)\d*|overflow)")
_PLAIN = re.compile(r"[-+]?(\d{1,15}([.,]\d*)?|[.,]\d+)([eE][-+]?0*1?\d)?")  # and not too large
_CELL = re.compile(r'"[^"]*"|\S+')

Line: TypeAlias = tuple[int, str]


class Item(NamedTuple):
    name: str
    unit: str
    value: str
    description: str


class Curve(NamedTuple):
    name: str
    unit: str
    cells: Sequence[str]


@dataclass(frozen=True)
class LasFile:
    path: str
    items: dict[str, Item]  # of the version, the well and the parameters
    curves: list[Curve]

    def number(self, name: str) -> float | None:
        """An item's value, which version 1.2 puts after the colon; None if absent or null."""
        item = self.items.get(name, Item(name, "", "", ""))
        texts = [text for text in (item.value, item.description) if _PLAIN.fullmatch(text)]
        value = _number(texts[0]) if texts else None
        return None if name != "NULL" and value == self.number("NULL") else value

    def values(self, curve: Curve, nulls: bool = True) -> Array:
        """NaN for empty cells, and for the declared null if `nulls`."""
        try:
            values = np.array([_number(cell) for cell in curve.cells])
        except ValueError as error:
            raise InputError(f"{self.path}: the curve {curve.name} holds text: {error}") from None
        null = self.number("NULL") if nulls else None
        return np.where((np.abs(values) < numbers.LARGEST) & (values != null), values, np.nan)


def _number(cell: str) -> float:
    if cell.lower() in BLANK or _OVERFLOW.fullmatch(cell):
        return np.nan
    return float(cell.replace(",", ".").replace("D", "E"))


def parse_las(path: str, text: str) -> LasFile:
    sections = _sections(text)
    items: dict[str, Item] = {}
    for kind in ("version", "parameters", "well"):
        items |= {item.name: item for item in _items(path, sections[kind], strict=False)}
    definitions = _items(path, sections["curves"], strict=True)
    if not (definitions and sections["data"]):
        raise InputError(f"{path}: not a whole LAS file: it lacks its curves or their data")
    stated = {name: item.value.upper() for name, item in items.items()}
    separator = _SEPARATORS.get(stated.get("DLM", ""))
    rows = [(n, _cells(line, separator)) for n, line in sections["data"]]
    if rows[1:] and not any(_PLAIN.fullmatch(cell) for cell in rows[0][1]):  # titles
        del rows[0]
    columns = _columns(path, rows, len(definitions), stated.get("WRAP", "").startswith("Y"))
    curves = [Curve(item.name, item.unit, cells) for item, cells in zip(definitions, columns)]
    return LasFile(path, items, curves)


def _kind(title: str) -> str:
    """Version 3.0 may hold cores and tops too, in sections that begin with the same letters."""
    name = re.split(r"[\s|\[]", title.upper())[0]
    defined_by = title.upper().partition("|")[2].strip()
    if re.fullmatch(r"\w+(\[\d+\])?", defined_by):  # data, which the section after the bar defines
        return "data" if re.match(r"(LOG_DEFINITION|CURVE)", defined_by) else "other"
    if name.startswith("LOG_") or not re.search("_(PARAMETER|DEFINITION|DATA)", name):
        name = {"LOG_DEFINITION": "C", "LOG_DATA": "A"}.get(name, name.removeprefix("LOG_"))
        kinds = {"V": "version", "W": "well", "P": "parameters", "C": "curves", "A": "data"}
        return kinds.get(name[:1], "other")
    return "other"


def _sections(text: str) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = defaultdict(list)
    kind = "other"
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith("~"):
            kind = _kind(line.lstrip()[1:].lstrip())
            if kind in ("curves", "data") and sections[kind]:
                log.warning(f"only the first log of a LAS file is read, and not line {number} on")
                break
        elif line.strip() and not line.lstrip().startswith("#"):
            sections[kind].append((number, line))
    return sections


def _items(path: str, lines: list[Line], strict: bool) -> list[Item]:
    """A curve must not be skipped, or the rest would take the wrong columns."""
    items = []
    for number, line in lines:
        try:
            parts = read_header_line(re.sub(r"^([^.]*)\.\.(?=\d)", r"\1.0.", line.strip()))
            items.append(Item(parts["name"].upper(), parts["unit"], parts["value"], parts["descr"]))
        except AttributeError:  # how lasio says that no pattern fits
            if strict:
                raise InputError(f"{path}, line {number}: not a curve's definition") from None
    return items


def _cells(line: str, separator: str | None) -> list[str]:
    if separator:
        pieces = re.split(f'{separator}(?=(?:[^"]*"[^"]*")*[^"]*$)', line)  # outside quotes
        return [piece.strip() for piece in pieces]
    return _CELL.findall(line)


def _columns(
    path: str, rows: list[tuple[int, list[str]]], count: int, wrapped: bool
) -> list[list[str]]:
    """In a wrapped file the count of curves ends a row, and it must do so at the end of a line."""
    cells: list[str] = []
    for number, own in rows:
        if len(own) != count and (wrapped or len(own) < count):
            own = [piece for cell in own for piece in _RUN_ON.split(cell)]
        filled = len(cells) % count + len(own)
        if filled > count or (filled < count and not wrapped):
            raise InputError(f"{path}, line {number}: {filled} values for {count} curves")
        cells += own
    if len(cells) % count:
        raise InputError(f"{path}: truncated within its last row")
    return [cells[column::count] for column in range(count)]
