"""Picks with their positions, as `statics` reads them, and the same with modelled times added."""

import csv
import io
from collections.abc import Iterator, Sequence

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io import pickcolumns
from seisproc.io.csvwriter import csv_chunks
from seisproc.io.geometry.columns import DEPTH
from seisproc.io.numbers import is_number
from seisproc.io.sgt import Sgt, is_sgt, parse_sgt
from seisproc.io.sources import Source
from seisproc.io.tables import Table, table_pieces
from seisproc.io.text import text_of
from seisproc.io.vs import is_vs, parse_vs
from seisproc.survey.positions import SOURCES

FITTED = "fitted_ms"
SGT_BYTES = 1 << 26  # a larger file is no .sgt
MOST_HOLES = 4


class PickFiles:
    def __init__(self, sources: Sequence[Source]) -> None:
        self._sources = sources
        self.name = ", ".join(source.name for source in self._sources)

    def _pieces(self) -> Iterator[Table | Sgt]:
        for source in self._sources:
            yield from _pieces(source)

    def columns(self) -> list[Array]:
        """Source, receiver, time, uncertainty, shot, depth and uphole time. NaN is unknown."""
        pieces = [
            _from_sgt(one) if isinstance(one, Sgt) else _from_table(one) for one in self._pieces()
        ]
        return [_joined([piece.pop(0) for piece in pieces]) for _ in range(len(pieces[0]))]

    def with_fitted(self, fitted: Array) -> Iterator[bytes]:
        first, titles = 0, None
        for piece in self._pieces():
            columns = _sgt_cells(piece) if isinstance(piece, Sgt) else _cells(piece)
            count = len(next(iter(columns.values())))
            columns[FITTED] = _as_cells(1e3 * fitted[first : first + count])
            if titles not in (None, list(columns)):
                raise InputError(f"{self.name}: --fitted needs tables with the same columns")
            text = io.StringIO()
            rows = zip(*columns.values())
            csv.writer(text, lineterminator="\n").writerows(rows if titles else [columns, *rows])
            first, titles = first + count, list(columns)
            yield text.getvalue().encode()


def _pieces(source: Source) -> Iterator[Table | Sgt]:
    could_be_sgt = source.size < SGT_BYTES and b"#" in source.read(0, 1 << 16)
    if could_be_sgt and is_sgt(text := text_of(source)):
        yield parse_sgt(source.name, text)
    elif is_vs(source.read(0, 1 << 8).decode("latin-1").removeprefix("ï»¿")):
        yield parse_vs(source.name, text_of(source))
    else:
        yield from table_pieces(source)


def _joined(pieces: list[Array]) -> Array:
    if all(np.isnan(piece).all() for piece in pieces) and pieces[0].ndim == 1:
        return np.broadcast_to(np.nan, sum(map(len, pieces)))  # which takes no memory
    return np.concatenate(pieces)


def _in_space(places: Array) -> Array:
    """A section's two columns are distance and height; pyGIMLi saves them with a third of 0."""
    flat = places.shape[1] == 2 or not places[:, 2].any()
    return np.insert(places[:, :2], 1, 0, axis=1) if flat else places


def _from_sgt(picks: Sgt) -> list[Array]:
    places, unknown = np.vstack(picks[:2]), np.full(len(picks.time), np.nan)
    is_plan = places.shape[1] == 3 and _is_areal(places)
    source, receiver = np.split(places if is_plan else _in_space(places), 2)
    error = unknown if picks.error is None else picks.error
    return [source, receiver, picks.time, error, unknown, unknown, unknown]


def _is_areal(places: Array) -> bool:
    """Whether the second column goes up and down as neither the ground nor boreholes do."""
    x, y = np.unique(places[:, :2], axis=0).T
    return bool(np.abs(np.diff(y)).sum() > 2 * np.ptp(x) and len(np.unique(x)) > MOST_HOLES)


def _from_table(table: Table) -> list[Array]:
    optional = (
        pickcolumns.seconds(table, "uncertainty", "error", "err"),
        pickcolumns.shots(table),
        pickcolumns.metres(table, SOURCES, DEPTH),
        pickcolumns.seconds(table, "uphole", "uphole_time"),
    )
    unknown = np.broadcast_to(np.nan, len(table.rows))
    known = [unknown if one is None else one for one in optional]
    ends, usable = pickcolumns.ends(table), np.isin(pickcolumns.statuses(table), ("ok", ""))
    return [*ends, np.where(usable, pickcolumns.pick_times(table), np.nan), *known]


def _as_cells(values: Array) -> list[str]:
    return b"".join(csv_chunks({"": values})).decode().split("\n")[1:-1]


def _sgt_cells(picks: Sgt) -> dict[str, list[str]]:
    source, receiver, time, *_ = _from_sgt(picks)
    titles = [f"{end}_{axis}" for end in ("source", "receiver") for axis in "xyz"]
    return dict(zip([*titles, "time_ms"], map(_as_cells, [*source.T, *receiver.T, 1e3 * time])))


def _cells(table: Table) -> dict[str, list[str]]:
    columns = {title: table.text(n) for n, title in enumerate(table.titles) if title != FITTED}
    written = _with_point if table.decimal == "," else str
    return {_inert(title): [_inert(written(x)) for x in cells] for title, cells in columns.items()}


def _with_point(cell: str) -> str:
    """The same digits, since commas separate the cells that are written."""
    return cell.replace(".", "").replace(",", ".") if is_number(cell) else cell


def _inert(cell: str) -> str:
    """As typed, but so that no spreadsheet will run it."""
    return "'" + cell if cell[1:] and cell[0] in "=+-@" and not is_number(cell) else cell
