"""Tables too long to hold as text, read a piece at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from seisproc.arrays import Array
from seisproc.io.numbers import LARGEST
from seisproc.io.sources import Source
from seisproc.io.tables import Table, parse_table
from seisproc.io.text import decoded, text_of

PIECE_BYTES = 4 << 20
_PLAIN_HEADER = re.compile(rb"[A-Za-z]\w*(,[A-Za-z]\w*)+\r?\n")
_PLAIN = b"0123456789.,+-\nabcdefghijklmnopqrstuvwxyz"


@dataclass(frozen=True)
class PlainTable(Table):
    """Commas, bare cells and full rows, as programs write them. That needs no guessing."""

    cells: list[str] = field(default_factory=list)  # row after row

    def text(self, index: int) -> list[str]:
        return self.cells[index :: self.width]

    def numbers(self, index: int, blanks: bool = False) -> Array:
        cells = self.text(index)
        try:
            values = np.array([cell or "nan" for cell in cells] if blanks else cells, float)
        except ValueError:
            return super().numbers(index, blanks)
        sound = np.abs(np.nan_to_num(values) if blanks else values) <= LARGEST
        return values if sound.all() else super().numbers(index, blanks)


def table_pieces(source: Source) -> Iterator[Table]:
    """A table that does not begin with a plain CSV header is one piece."""
    if not (header := _PLAIN_HEADER.match(source.read(0, 1 << 12))) or source.size == header.end():
        yield parse_table(source.name, text_of(source))
        return
    titles, place, line = header[0].decode().strip().split(","), header.end(), 2
    while raw := source.read(place, PIECE_BYTES):
        if place + len(raw) < source.size:
            raw = raw[: raw.rfind(b"\n") + 1] or raw
        if raw.strip():
            yield _piece(source.name, titles, raw, line)
        place, line = place + len(raw), line + raw.count(b"\n")


def _piece(name: str, titles: list[str], raw: bytes, line: int) -> Table:
    bare = raw.replace(b"\r\n", b"\n").rstrip(b"\n")
    lines = bare.split(b"\n")
    commas = len(titles) - 1
    full = {one.count(b",") for one in lines} == {commas} and b"," * commas not in lines
    if bare.translate(None, _PLAIN) or not (full and re.search(rb"\d", lines[0])):
        return parse_table(name, ",".join(titles) + "\n" * (line - 1) + decoded(name, raw))
    rows: list[tuple[int, list[str]]] = [(n, titles) for n in range(line, line + len(lines))]
    return PlainTable(name, titles, rows, ".", [], bare.decode().replace("\n", ",").split(","))
