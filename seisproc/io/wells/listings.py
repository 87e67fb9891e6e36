"""Tables of a well's surveys as contractors list them: behind comment signs, and in two blocks."""

import re
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.io.numbers import is_number
from seisproc.io.tables import parse_table, plain
from seisproc.io.text import read_text

_COMMENT = re.compile(r"^\s*(#+|!+|%+|//|\*+)[ \t,;]*|[ \t]*#+\s*$")
_BETWEEN = re.compile(r"[\s;|]+|,")
SAME_COLUMN = 0.5  # share of their joint range within which two blocks' columns meet or overlap


class Listing(NamedTuple):
    path: str
    names: list[str]  # plain; empty where there is no header
    columns: list[Array]

    def find(self, pattern: str) -> int | None:
        return next((n for n, name in enumerate(self.names) if re.search(pattern, name)), None)


def read_listing(path: str) -> Listing:
    lines = read_text(path).split("\n")
    if not any(map(_is_row, lines)):
        lines = [_COMMENT.sub("", line) for line in lines]
    table = parse_table(path, "\n".join(_tabbed(lines)))
    numeric = [n for n in range(table.width) if any(map(is_number, table.text(n)))]
    columns = [table.numbers(n, blanks=True) for n in numeric]
    names = [table.names[n] for n in numeric] if table.names else []
    return _stacked(Listing(path, names, columns))


def _is_row(line: str) -> bool:
    cells = [cell.strip("\"'") for cell in _BETWEEN.split(line.strip()) if cell]
    numbers = sum(map(is_number, cells))
    return not _COMMENT.match(line) and 1 < len(cells) < 2 * numbers


def _tabbed(lines: list[str]) -> list[str]:
    """Columns between spaces get tabs, so that a title may have two words and a row be short."""
    rows = [line.split() for line in lines if _is_row(line)]
    if not rows or any(re.search("[;|,\t]", line) for line in filter(_is_row, lines)):
        return lines
    width = len(rows[0])
    if any(len(cells) != width for cells in rows[:-1]) or width % len(rows[-1]):
        return lines

    def cells(line: str) -> list[str]:
        bare = re.sub(r"(?i)(tvd)\s+(ss)\b", r"\1\2", _COMMENT.sub("", line).strip())
        readings = re.split(r"\s{2,}|\t", bare), re.findall(r"\S+(?:\s[(\[][^)\]]*[)\]])?", bare)
        return next((reading for reading in readings if len(reading) == width), [plain(bare)])

    first = next(n for n, line in enumerate(lines) if _is_row(line))
    return ["\t".join(cells(line) if n < first else line.split()) for n, line in enumerate(lines)]


def _stacked(listing: Listing) -> Listing:
    """Blocks of the same columns that stand side by side, one under the other."""
    count = len(listing.columns)
    for width in (width for width in range(2, count // 2 + 1) if count % width == 0):
        blocks = [listing.columns[first : first + width] for first in range(0, count, width)]
        repeated = listing.names == listing.names[:width] * len(blocks)
        if repeated and (listing.names or all(map(_continues, *blocks[:2]))):
            columns = [np.concatenate(parts) for parts in zip(*blocks)]
            return Listing(listing.path, listing.names[:width], columns)
    return listing


def _continues(first: Array, second: Array) -> bool:
    """Whether two columns can be one: they alternate, or the second goes on from the first."""
    both = np.r_[first, second]
    reach = SAME_COLUMN * (np.nanmax(both) - np.nanmin(both))
    steps = np.diff(np.column_stack([first, second]).ravel())
    return bool(not (steps < 0).any() or 0 <= second[0] - first[-1] < reach / 2)
