"""Tables of numbers as people save them: any usual separator, with or without a header."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.numbers import BLANK, LARGEST, decimal_marks, is_number, parse_number
from seisproc.io.sources import Source
from seisproc.io.text import decoded, read_text, text_of
from seisproc.messages import log

_UNITS = ("m", "km", "cm", "mm", "ft", "feet", "usft", "yd", "metres", "meters", "masl", "ms", "s")
Row = tuple[int, list[str]]  # line number and cells

_SEPARATORS = ";\t| ,"  # commas come last, since they may be decimal
PIECE_BYTES = 4 << 20  # of a long table, that are parsed at a time
_LINES_TRIED = 200  # enough to tell the separator

_CELL_LINES = 20  # that a quoted cell may run over; after more, the quote was a stray one


def plain(name: str) -> str:
    """A column name without its case, spaces and punctuation: `Time (ms)` is `timems`."""
    return re.sub("[^a-z0-9]", "", name.lower())


@dataclass(frozen=True)
class Table:
    path: str
    titles: list[str]  # of the columns as written; empty where there is no header

    rows: list[Row]
    decimal: str  # the decimal mark that the table proves; empty if it proves none
    caption: list[str]  # the line above a table that has no header

    @cached_property
    def names(self) -> list[str]:
        return [plain(title) for title in self.titles]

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
        titles = ", ".join(self.titles)
        return f"its columns are {titles}" if self.titles else "it has no header line"

    def text(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]

    def numbers(self, index: int, blanks: bool = False) -> Array:
        """A column as floats; empty cells are NaN where `blanks` allows them."""
        cells, values = self.text(index), []
        with suppress(ValueError):  # numpy is much faster, where it can read them all
            plainly = np.array([cell or "nan" for cell in cells] if blanks else cells, float)
            sound = np.abs(np.nan_to_num(plainly) if blanks else plainly) <= LARGEST
            if self.decimal == "." and sound.all():
                return plainly
        for (line, _), cell in zip(self.rows, cells):
            try:
                blank = blanks and cell.lower() in BLANK
                values.append(np.nan if blank else parse_number(cell, self.decimal))
            except ValueError as error:
                raise InputError(f"{self.path}, line {line}: {error}") from None
        return np.array(values)

    def whole_numbers(self, index: int) -> Array:
        values = self.numbers(index)
        for row in np.flatnonzero(values % 1):
            cause = f"{values[row]:g} under {self.titles[index]} is not a whole number"
            raise InputError(f"{self.path}, line {self.rows[row][0]}: {cause}")
        return values.astype(int)


def _is_comment(cell: str) -> bool:
    """A spreadsheet's error values begin with # too, and must not make their row vanish."""
    return cell.startswith("#") and not re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", cell)


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = line.split()
    elif not re.search(r"[\s\"']", line):
        return line.rstrip(separator).split(separator)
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
    if separator == "," and not any("," in "".join(cells) for _, cells in rows):
        return "."
    marks = decimal_marks({cell for _, cells in rows for cell in cells})
    if not marks and separator == ",":
        return "."
    if not marks and separator == ";":  # which is the separator where commas are decimal
        numbers = "".join(cell for _, cells in rows for cell in cells if is_number(cell))
        return "," if "," in numbers and "." not in numbers else ""
    return marks.pop() if len(marks) == 1 else ""


def _is_data(cells: list[str]) -> bool:
    """Whether two cells or more are numbers, and at least half of those filled."""
    numbers = sum(map(is_number, cells))
    return numbers > 1 and 2 * numbers >= sum(map(bool, cells))


def _first_row(path: str, numbered: list[Row]) -> int:
    """Where the numbers begin. A first row with a gap or a slip must not pass for a title."""
    rows = [cells for _, cells in numbered]
    begin = next((n for n, cells in enumerate(rows) if _is_data(cells)), None)
    if begin is None:  # remarks may outnumber the numbers under a header
        numbers = (sum(map(is_number, cells)) for cells in rows)
        begin = next((n for n, count in enumerate(numbers) if n and count > 1), None)
    if begin is None:
        raise _first_bad_cell(path, numbered)
    top = begin
    while top and any(map(_is_figure, rows[top - 1])) and not _is_comment(rows[top - 1][0]):
        top -= 1
    if top and len(rows[top - 1]) >= len(rows[begin]):  # a header, so all below it is data
        return top
    while begin > top and _is_figure(rows[begin - 1][0]) and len(rows[begin - 1]) > 1:
        begin -= 1
    return begin


def _is_figure(cell: str) -> bool:
    """A number, or one that is written in a way that is not read, such as (4.25) or 4.25-."""
    return is_number(cell) or bool(re.fullmatch(r"[(~<>]?[\d.,]+[-)%]?", cell))


def _header(above: list[list[str]], width: int) -> list[str]:
    """The last line wide enough to name the columns. A line of units joins the names above it."""
    above = [cells for cells in above if any(map(plain, cells))]  # and not a rule of dashes
    if len(above) > 1 and len(above[-2]) >= width:
        units = [plain(cell) if plain(cell) in _UNITS else "" for cell in above[-1]]
        if any(units):
            return list(map(_with_unit, above[-2], itertools.chain(units, itertools.repeat(""))))
    return next((cells for cells in reversed(above) if len(cells) >= width), [])


def _titles(line: str, separator: str) -> list[str]:
    """Between spaces, a quoted title is one, and a remark in brackets goes with its word."""
    line = line.lstrip("#% ")
    if separator != " ":
        return _split(line, separator)
    titles = re.findall(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|\S+', line)
    return [title.strip('"') for title in titles]


def _with_unit(name: str, unit: str) -> str:
    named_already = not unit or re.findall("[a-z]+", name.lower())[-1:] == [unit]
    return name if named_already else f"{name} ({unit})"


def _logical_lines(text: str) -> Iterator[tuple[int, str]]:
    """Lines with their numbers. A quoted cell may hold line breaks, which become spaces."""
    lines, first = text.split("\n"), 0
    while first < len(lines):
        end = first + 1
        if lines[first].count('"') % 2 and re.search(r'(^|[,;\t|] ?)"([^"]|"")*$', lines[first]):
            following = enumerate(lines[end : end + _CELL_LINES], end + 1)
            end = next((n for n, line in following if _closes_cell(line)), end)
        yield first + 1, " ".join(lines[first:end])
        first = end


def _closes_cell(line: str) -> bool:
    return bool(line.count('"') % 2 and re.match(r'([^"]|"")*"([,;\t|]|\s*$)', line))


def _first_bad_cell(path: str, rows: list[Row]) -> InputError:
    """For a table with no row of numbers: the first cell with a digit that is none."""
    for line, cells in rows:
        for cell in cells if len(cells) > 1 else ():
            if re.match(r"\W*\d", cell) and not is_number(cell):
                return InputError(f"{path}, line {line}: expected a number, found {cell!r}")
    for line, cells in rows[1:]:
        for cell in (cell for cell in cells if not is_number(cell)):
            return InputError(f"{path}, line {line}: expected a number, found {cell!r}")
    return InputError(f"{path}: no rows with two or more numbers")


def parse_table(path: str, text: str, skipped: int = 0) -> Table:
    """So many lines of the file were `skipped` before those of `text`."""
    lines = [(n + skipped, line) for n, line in _logical_lines(text) if line.strip(' \t,;|"')]
    uncommented = [line for _, line in lines[:_LINES_TRIED] if not line.lstrip().startswith("#")]
    try:
        separator = _separator(uncommented)
        rows = [(n, _split(line, separator)) for n, line in lines]
    except csv.Error as error:
        raise InputError(f"{path}: not a table: {error}") from None
    begin = _first_row(path, rows)
    body = [(n, cells) for n, cells in rows[begin:] if cells and not _is_comment(cells[0])]
    for line, cells in rows[begin:]:
        if cells and _is_comment(cells[0]) and _is_data(cells[1:]):
            log.warning(f"{path}, line {line}: it begins with #, and is left out")
    if not body:
        raise InputError(f"{path}: all its rows are comments")
    width = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    above = [_titles(line, separator) for _, line in lines[:begin]]
    header = _header(above, width)
    _check_widths(path, body, len(header) or width, exact=separator == " ")
    caption = above[-1] if above and not header else []
    return Table(path, header, body, _decimal_mark(body, separator), caption)


def _check_widths(path: str, body: list[Row], width: int, exact: bool) -> None:
    """Between spaces an empty cell cannot be seen, so every row must be full."""
    for line, cells in body:
        if len(cells) > width or (exact and len(cells) < width):
            raise InputError(f"{path}, line {line}: {len(cells)} cells where {width} are expected")


def read_table(path: str) -> Table:
    return parse_table(path, read_text(path))


def table_pieces(source: Source) -> Iterator[Table]:
    """A table too long to hold as text, if it begins with a plain CSV header; else the whole."""
    header = re.match(rb"[A-Za-z]\w*(,[A-Za-z]\w*)+\r?\n", source.read(0, 1 << 12))
    if not header or source.size <= PIECE_BYTES:
        yield parse_table(source.name, text_of(source))
        return
    place, skipped = header.end(), 0
    while raw := source.read(place, PIECE_BYTES):
        if place + len(raw) < source.size:
            raw = raw[: raw.rfind(b"\n") + 1] or raw
        if raw.strip():
            yield parse_table(source.name, decoded(source.name, header[0] + raw), skipped)
        place, skipped = place + len(raw), skipped + raw.count(b"\n")
