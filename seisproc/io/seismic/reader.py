"""Several files, or a pipe, as one numbered run of traces with the user's overrides applied."""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples, compact, groups
from seisproc.errors import InputError
from seisproc.io import limits, sources
from seisproc.io.geometry.identities import Identities, source_stations
from seisproc.io.geometry.locate import Positions, locate, read_locators
from seisproc.io.seismic.formats import open_file
from seisproc.io.seismic.moved import move_words
from seisproc.io.seismic.overrides import Overrides, Span
from seisproc.io.seismic.records import RecordFile, TraceFile
from seisproc.io.seismic.seg2 import Seg2File, number_records
from seisproc.io.seismic.selection import selected
from seisproc.survey import gathers, headers, health, positions
from seisproc.survey.components import components
from seisproc.survey.times import delays, milliseconds, put_times
from seisproc.survey.traces import Traces

log = logging.getLogger(__name__)

BLOCK_BYTES = 4 << 20

NO_INTERVAL = "no header gives the sample interval; give it with --interval MS"


class _Part(NamedTuple):
    """Some traces of one file."""

    file: TraceFile
    places: Array  # among the rows that were asked for
    own: Array  # rows in the file
    overall: Array  # rows in all the files together, before any selection


class Survey:
    def __init__(self, files: Sequence[TraceFile], overrides: Overrides) -> None:
        first = files[0]
        _check_alike(files)
        self.files, self.overrides = files, overrides
        self.name = first.source.name + (f" and {len(files) - 1} more" if len(files) > 1 else "")
        self.count, self.interval = first.count, first.interval
        revision = max(file.header.revision for file in files)
        if overrides.delay and not headers.is_whole(1e3 * overrides.delay):
            revision = max(revision, 1)  # revision 0 knows whole milliseconds only
        self.header = replace(first.header, revision=revision)
        self._block = max(BLOCK_BYTES // (headers.SIZE + 4 * self.count), 1)
        self._ends = np.cumsum([file.traces for file in files])
        self._positions = Positions()
        self._selected: Array | None = None
        if overrides.gives_positions or overrides.select:
            self._place_and_select()

    def _place_and_select(self) -> None:
        """Traces that their numbers leave out need no position; positions can then select too."""
        select, wanted = self.overrides.select, np.ones(len(self), bool)
        by_number = [one for one in select if one[0] not in positions.WORDS]
        by_position = [one for one in select if one[0] in positions.WORDS]
        wanted = self._select(by_number, wanted)
        if self.overrides.gives_positions:
            locators = read_locators(self.overrides)
            self._positions = locate(locators, *self._identities(), wanted)
        wanted = self._select(by_position, wanted)
        self._selected = None if wanted.all() else np.flatnonzero(wanted)

    def _select(self, select: Sequence[tuple[str, tuple[Span, ...]]], among: Array) -> Array:
        if not select:
            return among
        table = self.scan([*headers.SCALARS, *(word for word, _ in select)])
        return selected(self.name, table, select, among)

    def _identities(self) -> tuple[Identities, Array]:
        """Every trace's numbers, and whether it is seismic."""
        table = self.scan(["fldr", "tracf", "trid", "ep", "sp", "scalsp"])
        receivers = [
            np.zeros(one.traces) if one.stations is None else one.stations for one in self.files
        ]
        sources = source_stations(table, self.header.revision)
        traces = Identities(table["fldr"], table["tracf"], sources, np.concatenate(receivers))
        return traces, components(table) > 0

    def __len__(self) -> int:
        return int(self._ends[-1]) if self._selected is None else len(self._selected)

    def require_interval(self) -> None:
        if not self.interval:
            raise InputError(f"{self.name}: {NO_INTERVAL}")

    def blocks(self) -> Iterator[Array]:
        """All rows in order, a few megabytes at a time."""
        for first in range(0, len(self), self._block):
            yield np.arange(first, min(first + self._block, len(self)))

    @property
    def block_count(self) -> int:
        return math.ceil(len(self) / self._block)

    def _by_file(self, rows: Array) -> Iterator[_Part]:
        rows = rows if self._selected is None else self._selected[rows]
        if len(self.files) == 1:
            yield _Part(self.files[0], np.arange(len(rows)), rows, rows)
            return
        owner = np.searchsorted(self._ends, rows, side="right")
        for places in groups(owner):
            file, end = self.files[owner[places[0]]], self._ends[owner[places[0]]]
            yield _Part(file, places, rows[places] - (end - file.traces), rows[places])

    def _check_size(self, rows: Array) -> None:
        size = 4 * len(rows) * self.count
        limits.check(self.name, "bytes in one gather", size, limits.GATHER_BYTES)

    def read(self, rows: Array) -> Traces:
        self._check_size(rows)
        parts = list(self._by_file(rows))
        pieces = [self._read(part) for part in parts]
        if len(pieces) == 1:
            return pieces[0]
        order = np.argsort(np.concatenate([part.places for part in parts]))
        columns = zip(*((piece.samples, piece.start, piece.headers) for piece in pieces))
        samples, start, raw = (np.concatenate(column)[order] for column in columns)
        return Traces(samples, self.interval, start, raw)

    def read_undecoded(self, rows: Array) -> tuple[Traces, Array] | None:
        """The traces and their stored records, if the samples need no rewriting."""
        part, *others = self._by_file(rows)
        if others or not isinstance(part.file, RecordFile):
            return None
        if (stored := part.file.standard_records(part.own)) is None:
            return None
        raw, start = self._standard(part, stored[:, : headers.SIZE])
        return Traces(stored[:, headers.SIZE :].view(">f4"), self.interval, start, raw), stored

    def live_samples(self, rows: Array) -> Samples:
        """The samples with dead traces as zeros, which is how the core knows them."""
        self._check_size(rows)
        live = np.empty((len(rows), self.count), np.float32)
        order = np.argsort(rows)  # so that a record is read in one piece
        for file, places, own, _ in self._by_file(rows[order]):
            samples = file.read(own)[1]
            code = self.table["trid"][rows[order[places]]]
            samples[_spoiled(file, samples) | health.dead(samples, code)] = 0
            live[order[places]] = samples
        return live

    def _read(self, part: _Part) -> Traces:
        stored, samples = part.file.read(part.own)
        raw, start = self._standard(part, stored)
        if (spoiled := _spoiled(part.file, samples)).any():
            np.nan_to_num(samples, copy=False, posinf=0, neginf=0)
            headers.put(raw, "trid", np.where(spoiled, headers.DEAD, headers.get(raw, "trid")))
        return Traces(samples, self.interval, start, raw)

    def _standard(self, part: _Part, stored: Array) -> tuple[Array, Array]:
        """Big-endian headers with every override written in, and the start times."""
        file = part.file
        raw = stored.copy() if file.order == ">" else headers.swapped(stored)
        if self.overrides.words:
            move_words(raw, stored, file, self.overrides)
        self._positions.stamp(raw, part.overall, file.header)
        if file.header.revision < self.header.revision:
            put_times(raw, {}, file.header.revision, self.header.revision)
        if self.overrides.delay is not None:
            return raw, np.full(len(raw), self.overrides.delay)
        return raw, delays(raw, self.header.revision)

    def scan(self, names: Sequence[str]) -> dict[str, Array]:
        """Header words of every trace, with its `start` in seconds and its `uphole_ms`."""
        table: dict[str, Array] = {name: np.empty(len(self), np.int32) for name in names}
        start, uphole = np.empty(len(self)), np.empty(len(self), np.float32)
        for rows in self.blocks():
            for part in self._by_file(rows):
                own = rows[part.places]
                raw, start[own] = self._standard(part, part.file.raw_headers(part.own))
                uphole[own] = milliseconds(raw, "sut", self.header.revision)
                for name in table:
                    table[name][own] = headers.get(raw, name)
        table |= {"start": start, "uphole_ms": uphole}
        return {name: compact(column) for name, column in table.items()}

    @cached_property
    def table(self) -> dict[str, Array]:
        return self.scan(gathers.WORDS)

    def table_with(self, *names: str | None) -> dict[str, Array]:
        """The table with more words; the file is scanned again only for those that it lacks."""
        lacking = [name for name in names if name and name not in self.table]
        return self.table | (self.scan(lacking) if lacking else {})


def _spoiled(file: TraceFile, samples: Samples) -> Array:
    spoiled = health.spoiled(samples)
    if spoiled.any():
        log.warning(f"{file.source.name}: traces with NaN or infinite samples are treated as dead")
    return spoiled


def _check_alike(files: Sequence[TraceFile]) -> None:
    def describe(file: TraceFile) -> str:
        unit = ", in feet" if file.header.in_feet else ""
        return f"{file.count} samples at {1e3 * file.interval:.9g} ms{unit}"

    first, *others = files
    for file in others:
        if describe(file) != describe(first):
            pair = " and ".join(f"{one.source.name} ({describe(one)})" for one in (file, first))
            raise InputError(f"{pair} cannot be one survey")


def open_survey(paths: Sequence[str], overrides: Overrides) -> Survey:
    opened = (sources.open_source(path) for path in paths or [sources.STANDARD])
    files = [open_file(source, overrides) for source in opened]
    number_records(file for file in files if isinstance(file, Seg2File))
    return Survey(files, overrides)
