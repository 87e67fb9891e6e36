"""Tables of numbers as people save them: any usual separator, with or without a header."""

import csv
import itertools
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.numbers import BLANK, decimal_marks, is_number, parse_number
from seisproc.io.text import read_text

_UNITS = ("m", "km", "ft", "feet", "ms", "s")
Row = tuple[int, list[str]]  # line number and cells

_SEPARATORS = ";\t| ,"  # commas come last, since they may be decimal
_LINES_TRIED = 200  # enough to tell the separator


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
            raise InputError(f"{self.path}: no column {aliases[0]}; {self.columns}")
        return index

    @property
    def columns(self) -> str:
        """What a message says of the header."""
        return f"its columns are {', '.join(self.names)}" if self.names else "it has no header line"

    def text(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]

    def numbers(self, index: int, blanks: bool = False) -> Array:
        """A column as floats; empty cells are NaN where `blanks` allows them."""
        values = []
        for (line, _), cell in zip(self.rows, self.text(index)):
            try:
                blank = blanks and cell.lower() in BLANK
                values.append(np.nan if blank else parse_number(cell, self.decimal))
            except ValueError as error:
                raise InputError(f"{self.path}, line {line}: {error}") from None
        return np.array(values)


def _is_comment(cell: str) -> bool:
    """A spreadsheet's error values begin with # too, and must not make their row vanish."""
    return cell.startswith("#") and not re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", cell)


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = line.split()
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    cells = [cell.strip().strip("\"'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _separator(lines: list[str]) -> str:
    """The separator that leaves the fewest cells that are not numbers."""

    def merit(separator: str) -> tuple[int, float]:
        rows = [_split(line, separator) for line in lines]
        rows = [cells for cells in rows if len(cells) > 1 and any(map(is_number, cells))]
        filled = [cell for cells in rows for cell in cells if cell]
        return len(rows), sum(map(is_number, filled)) / max(len(filled), 1)

    return max(_SEPARATORS, key=merit)


def _decimal_mark(rows: list[Row], separator: str) -> str:
    marks = decimal_marks(cell for _, cells in rows for cell in cells)
    if not marks and separator == ",":
        return "."
    return marks.pop() if len(marks) == 1 else ""


def _is_data(cells: list[str]) -> bool:
    """Whether two cells or more are numbers, and at least half of those filled."""
    numbers = sum(map(is_number, cells))
    return numbers > 1 and 2 * numbers >= sum(map(bool, cells))


def _first_row(path: str, rows: list[list[str]]) -> int:
    """Where the numbers begin. A first row with a gap or a slip must not pass for a title."""
    begin = next((n for n, cells in enumerate(rows) if _is_data(cells)), None)
    if begin is None:
        raise InputError(f"{path}: no rows with two or more numbers")
    top = begin
    while top and any(map(is_number, rows[top - 1])) and not _is_comment(rows[top - 1][0]):
        top -= 1
    if top and len(rows[top - 1]) >= len(rows[begin]):  # a header, so all below it is data
        return top
    while begin > top and is_number(rows[begin - 1][0]) and len(rows[begin - 1]) > 1:
        begin -= 1
    return begin


def _header(above: list[list[str]], width: int) -> list[str]:
    """The last line wide enough to name the columns. A line of units joins the names above it."""
    if len(above) > 1 and len(above[-2]) >= width:
        units = [plain(cell) if plain(cell) in _UNITS else "" for cell in above[-1]]
        if any(units):
            return list(map(_with_unit, above[-2], itertools.chain(units, itertools.repeat(""))))
    return next((cells for cells in reversed(above) if len(cells) >= width), [])


def _with_unit(name: str, unit: str) -> str:
    return name if re.findall("[a-z]+", name.lower())[-1:] == [unit] else name + unit


def parse_table(path: str, text: str) -> Table:
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"')]
    uncommented = [line for _, line in lines[:_LINES_TRIED] if not line.lstrip().startswith("#")]
    try:
        separator = _separator(uncommented)
        rows = [(n, _split(line, separator)) for n, line in lines]
    except csv.Error as error:
        raise InputError(f"{path}: not a table: {error}") from None
    begin = _first_row(path, [cells for _, cells in rows])
    body = [(n, cells) for n, cells in rows[begin:] if cells and not _is_comment(cells[0])]
    if not body:
        raise InputError(f"{path}: all its rows are comments")
    width = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    header = _header([_split(line.lstrip("#% "), separator) for _, line in lines[:begin]], width)
    most = len(header) or width
    for line, cells in body:
        if len(cells) > most or (separator == " " and len(cells) < width):
            raise InputError(f"{path}, line {line}: {len(cells)} cells where {most} are expected")
    return Table(path, [plain(name) for name in header], body, _decimal_mark(body, separator))


def read_table(path: str) -> Table:
    return parse_table(path, read_text(path))
