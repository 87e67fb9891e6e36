"""Someone's first-break picks: from a table, an `.sgt` file, or the headers of a SEG-Y file."""

from os import PathLike, fspath
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.io import pickcolumns, pickword
from seisproc.io.geometry.columns import Y
from seisproc.io.sgt import is_sgt, parse_sgt
from seisproc.io.sources import open_source
from seisproc.io.tables import Table, parse_table
from seisproc.io.text import text_of
from seisproc.io.vs import is_vs, parse_vs
from seisproc.survey import positions

KEPT = ("ok", "trigger", "")  # statuses; a pick with any other is not to be followed
PICKED, REJECTED = "picked", "rejected"  # in the column `edited`


class PickList(NamedTuple):
    """A row for each pick, in seconds and metres. What the file does not give is None."""

    path: str
    time: Array  # NaN where there is none
    status: Array
    numbers: Array | None = None  # (row, 2): shot and channel
    ends: tuple[Array, Array] | None = None  # sources and receivers, with two columns or three
    table: Table | None = None
    has_y: bool = True

    @property
    def trusted(self) -> Array:
        return np.where(np.isin(self.status, KEPT), self.time, np.nan)

    def seconds(self, name: str) -> Array | None:
        """Another column of times."""
        return pickcolumns.seconds(self.table, name) if self.table else None

    @property
    def marked(self) -> Array:
        """The column `edited` of `pick`, or blanks."""
        if not self.table or (column := self.table.find("edited")) is None:
            return np.full(len(self.time), "")
        return np.char.lower(self.table.text(column))

    def as_edits(self) -> tuple[Array, Array]:
        """The times that were set, and which picks were rejected.

        In an output of `pick` that has edits, only those count.
        """
        meant = self.marked != "" if (self.marked != "").any() else True
        blank = np.isnan(self.time) & (self.status == "") & (self.table is not None)
        rejected = np.isin(self.status, ("weak", REJECTED)) | blank
        return np.where(meant, self.trusted, np.nan), rejected & meant


def read_picks(path: str | PathLike, may_be_empty: bool = False) -> PickList:
    """Picks from a table, an .sgt or .vs file, or SEG-Y headers, as in `picks.sgy@237:i4:us`.

    The result has a `time` in seconds and a `status` for each pick. It has their shot and channel
    `numbers` or their `ends` in metres, as far as the file does.
    """
    path, word = pickword.split_path(fspath(path))
    source = open_source(path)
    if word or pickword.holds_traces(source):
        time, table, in_feet = pickword.read(source, word)
        ends = positions.ends(table, in_feet) if positions.has_coordinates(table) else None
        numbers = np.c_[table["fldr"], table["tracf"]]
        return PickList(path, time, np.full(len(time), ""), numbers, ends)
    if is_sgt(text := text_of(source)) or is_vs(text):
        sgt = parse_vs(path, text) if is_vs(text) else parse_sgt(path, text)
        return PickList(path, sgt.time, np.full(len(sgt.time), ""), None, sgt[:2])
    if may_be_empty and "time_ms" in text and len(text.strip().splitlines()) == 1:  # titles alone
        return PickList(path, np.empty(0), np.empty(0, str))
    return from_table(parse_table(path, text))


def from_table(table: Table) -> PickList:
    time, status = pickcolumns.pick_times(table), np.array(pickcolumns.statuses(table))
    has_channels = table.find(*pickcolumns.CHANNEL) is not None
    numbered = has_channels and not pickcolumns.has_named_shots(table)
    placed = pickcolumns.has_ends(table) and not (numbered and pickcolumns.has_blank_ends(table))
    ends = pickcolumns.ends(table) if placed else None
    numbers, has_y = None, placed and pickcolumns.metres(table, positions.SOURCES, Y) is not None
    if numbered or ends is None:
        columns = table.require(*pickcolumns.SHOT), table.require(*pickcolumns.CHANNEL)
        numbers = np.column_stack([table.numbers(column) for column in columns])
    return PickList(table.path, time, status, numbers, ends, table, has_y)
