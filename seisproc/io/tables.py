"""Tables of numbers as people save them: any usual encoding, separator and decimal mark, with or without a header."""

import codecs
import csv
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io import limits
from seisproc.io.sources import open_source

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<group>[ ',.])\d{3}((?P=group)\d{3})*((?!(?P=group))[.,]\d*)?")
_BLANK = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-")
_UNITS = ("m", "km", "ft", "feet", "ms", "s")
Row = tuple[int, list[str]]  # line number and cells


def read_text(path: str) -> str:
    source = open_source(path)
    limits.check(path, "bytes in a table", source.size, limits.TABLE_BYTES)
    raw = source.read(0, source.size)
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in raw[:2]:
        encoding = "utf-16-le" if raw[0] else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        text = raw.decode("latin-1")  # numbers and known names are ASCII in every code page
    if "\0" in text:
        raise InputError(f"{path}: not a text file")
    text = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    text = re.sub("[\ufeff\u200b\x1a]", "", re.sub("\r+\n?", "\n", text))
    if not text.strip():
        raise InputError(f"{path}: empty")
    return text


def plain(name: str) -> str:
    """A column name without its case, spaces and punctuation: `Time (ms)` is `timems`."""
    return re.sub("[^a-z0-9]", "", name.lower())


@dataclass(frozen=True)
class Table:
    path: str
    names: list[str]  # empty where there is no header
    rows: list[Row]
    decimal: str  # the decimal mark that the table proves; empty if it proves none

    @property
    def width(self) -> int:
        return len(self.names) or max(len(cells) for _, cells in self.rows)

    def find(self, *aliases: str) -> int | None:
        for alias in map(plain, aliases):
            if self.names.count(alias) > 1:
                raise InputError(f"{self.path}: two columns are called {alias}")
            if alias in self.names:
                return self.names.index(alias)
        return None

    def require(self, *aliases: str) -> int:
        if (index := self.find(*aliases)) is None:
            found = f"its columns are {', '.join(self.names)}" if self.names else "it has no header line"
            raise InputError(f"{self.path}: no column {aliases[0]}; {found}")
        return index

    def text(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]

    def numbers(self, index: int, blanks: bool = False) -> Array:
        """A column as floats; empty cells are NaN where `blanks` allows them."""
        return np.array([self._number(cell, n, blanks) for (n, _), cell in zip(self.rows, self.text(index))])

    def _number(self, cell: str, line: int, blanks: bool) -> float:
        if blanks and cell.lower() in _BLANK:
            return np.nan
        text = cell
        if (grouped := _GROUPED.fullmatch(cell)) and grouped["group"] != self.decimal:
            if not self.decimal and re.fullmatch(r"[-+]?\d+,\d+", cell):
                raise InputError(f"{self.path}, line {line}: is the comma in {cell} a decimal mark? Write a point")
            if self.decimal or not _NUMBER.fullmatch(cell):
                text = cell.replace(grouped["group"], "")
        if not _NUMBER.fullmatch(text) or not np.isfinite(value := float(text.replace(",", "."))):
            raise InputError(f"{self.path}, line {line}: expected a number, found {cell!r}")
        return value


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _GROUPED.fullmatch(cell))


def _is_comment(cell: str) -> bool:
    """A spreadsheet's error values begin with # too, and must not make their row vanish."""
    return cell.startswith("#") and not re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", cell)


def _split(line: str, separator: str) -> list[str]:
    cells = line.split() if separator == " " else next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    cells = [cell.strip().strip("\"'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _separator(lines: list[str]) -> str:
    """The separator that leaves the fewest cells that are not numbers. Commas come last: they may be decimal."""

    def merit(separator: str) -> tuple[int, float]:
        rows = [cells for line in lines if len(cells := _split(line, separator)) > 1 and any(map(_is_number, cells))]
        filled = [cell for cells in rows for cell in cells if cell]
        return len(rows), sum(map(_is_number, filled)) / max(len(filled), 1)

    return max(";\t| ,", key=merit)


def _decimal_mark(rows: list[Row], separator: str) -> str:
    marks = set()
    for cell in (cell for _, cells in rows for cell in cells if _is_number(cell)):
        if not (_GROUPED.fullmatch(cell) and len(set(re.findall("[ ',.]", cell))) == 1):
            marks.update(re.findall("[.,]", cell)[-1:])
    return marks.pop() if len(marks) == 1 else "." if separator == "," and not marks else ""


def _first_row(path: str, rows: list[list[str]]) -> int:
    """Where the numbers begin. A first row with a gap or a typing error must not pass for a title."""
    numbers = [sum(map(_is_number, cells)) for cells in rows]
    begin = next((n for n, cells in enumerate(rows) if 2 * numbers[n] >= max(sum(map(bool, cells)), 3)), None)
    if begin is None:
        raise InputError(f"{path}: no rows with two or more numbers")
    top = begin
    while top and numbers[top - 1] and not _is_comment(rows[top - 1][0]):
        top -= 1
    if top and len(rows[top - 1]) >= len(rows[begin]):  # a header, so all below it is data
        return top
    while begin > top and _is_number(rows[begin - 1][0]) and len(rows[begin - 1]) > 1:
        begin -= 1
    return begin


def _header(above: list[list[str]], width: int) -> list[str]:
    """The last line wide enough to name the columns. Units on a line of their own join the names above them."""
    if len(above) > 1 and len(above[-2]) >= width and any(plain(cell) in _UNITS for cell in above[-1]):
        units = [plain(cell) if plain(cell) in _UNITS else "" for cell in above[-1]]
        return [
            name if re.findall("[a-z]+", name.lower())[-1:] == [unit] else name + unit
            for name, unit in zip(above[-2], [*units, *[""] * len(above[-2])])
        ]
    return next((cells for cells in reversed(above) if len(cells) >= width), [])


def parse_table(path: str, text: str) -> Table:
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"')]
    try:
        separator = _separator([line for _, line in lines[:200] if not line.lstrip().startswith("#")])
        rows = [(n, _split(line, separator)) for n, line in lines]
    except csv.Error as error:
        raise InputError(f"{path}: not a table: {error}") from None
    begin = _first_row(path, [cells for _, cells in rows])
    body = [row for row in rows[begin:] if row[1] and not _is_comment(row[1][0])]
    if not body:
        raise InputError(f"{path}: all its rows are comments")
    width = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    header = _header([_split(line.lstrip("#% "), separator) for _, line in lines[:begin]], width)
    for line, cells in body:
        if len(cells) > (len(header) or width) or (separator == " " and len(cells) < width):
            raise InputError(f"{path}, line {line}: {len(cells)} cells where {len(header) or width} are expected")
    return Table(path, [plain(name) for name in header], body, _decimal_mark(body, separator))


def read_table(path: str) -> Table:
    return parse_table(path, read_text(path))
