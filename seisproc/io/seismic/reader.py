"""Several files, or a pipe, as one numbered run of traces with the user's overrides applied."""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from seisproc.arrays import Array, Samples, compact, groups
from seisproc.errors import InputError
from seisproc.io import limits, sources
from seisproc.io.geometry.locate import Positions, read_positions
from seisproc.io.seismic.formats import open_file
from seisproc.io.seismic.moved import move_words
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.records import RecordFile, TraceFile
from seisproc.survey import gathers, headers, health
from seisproc.survey.traces import Traces

log = logging.getLogger(__name__)

BLOCK_BYTES = 4 << 20

NO_INTERVAL = "no header gives the sample interval; give it with --interval MS"


class Survey:
    def __init__(
        self, files: Sequence[TraceFile], overrides: Overrides, positions: Positions | None = None
    ) -> None:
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
        self.positions = Positions()  # none yet, while the first shot's number is looked up
        self.positions = positions or read_positions(overrides, self._first_shot)

    def _first_shot(self) -> int:
        return int(self.scan(["fldr"])["fldr"].min())

    def __len__(self) -> int:
        return int(self._ends[-1])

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

    def _by_file(self, rows: Array) -> Iterator[tuple[TraceFile, Array, Array]]:
        """Each file that `rows` touch, its traces' places among them, and its own rows."""
        if len(self.files) == 1:
            yield self.files[0], np.arange(len(rows)), rows
            return
        owner = np.searchsorted(self._ends, rows, side="right")
        for places in groups(owner):
            file, end = self.files[owner[places[0]]], self._ends[owner[places[0]]]
            yield file, places, rows[places] - (end - file.traces)

    def _check_size(self, rows: Array) -> None:
        size = 4 * len(rows) * self.count
        limits.check(self.name, "bytes in one gather", size, limits.GATHER_BYTES)

    def read(self, rows: Array) -> Traces:
        self._check_size(rows)
        parts = [(places, self._read(file, own)) for file, places, own in self._by_file(rows)]
        if len(parts) == 1:
            return parts[0][1]
        order = np.argsort(np.concatenate([places for places, _ in parts]))
        samples, start, raw = (
            np.concatenate([getattr(part, name) for _, part in parts])[order]
            for name in ("samples", "start", "headers")
        )
        return Traces(samples, self.interval, start, raw)

    def read_undecoded(self, rows: Array) -> tuple[Traces, Array] | None:
        """The traces and their stored records, if the samples need no rewriting."""
        (file, _, own), *others = self._by_file(rows)
        if others or not isinstance(file, RecordFile):
            return None
        if (stored := file.standard_records(own)) is None:
            return None
        raw, start = self._standard(file, own, stored[:, : headers.SIZE])
        return Traces(stored[:, headers.SIZE :].view(">f4"), self.interval, start, raw), stored

    def live_samples(self, rows: Array) -> Samples:
        """The samples with dead traces as zeros, which is how the core knows them."""
        self._check_size(rows)
        live = np.empty((len(rows), self.count), np.float32)
        order = np.argsort(rows)  # so that a record is read in one piece
        for file, places, own in self._by_file(rows[order]):
            _, samples = file.read(own)
            code = self.table["trid"][rows[order[places]]]
            samples[_spoiled(file, samples) | health.dead(samples, code)] = 0
            live[order[places]] = samples
        return live

    def _read(self, file: TraceFile, rows: Array) -> Traces:
        stored, samples = file.read(rows)
        raw, start = self._standard(file, rows, stored)
        if (spoiled := _spoiled(file, samples)).any():
            np.nan_to_num(samples, copy=False, posinf=0, neginf=0)
            headers.put(raw, "trid", np.where(spoiled, headers.DEAD, headers.get(raw, "trid")))
        return Traces(samples, self.interval, start, raw)

    def _standard(self, file: TraceFile, rows: Array, stored: Array) -> tuple[Array, Array]:
        """Big-endian headers with every override written in, and the start times."""
        raw = stored.copy() if file.order == ">" else headers.swapped(stored)
        move_words(raw, stored, file, self.overrides)
        stations = None if file.stations is None else file.stations[rows]
        self.positions.stamp(raw, stations, self.header.in_feet)
        if self.overrides.delay is not None:
            return raw, np.full(len(raw), self.overrides.delay)
        return raw, headers.delays(raw, file.header.revision)

    def scan(self, names: Sequence[str]) -> dict[str, Array]:
        """Header words of every trace, and each one's start time as `start`."""
        table: dict[str, Array] = {name: np.empty(len(self), np.int32) for name in names}
        start = np.empty(len(self))
        for rows in self.blocks():
            for file, places, own in self._by_file(rows):
                raw, start[rows[places]] = self._standard(file, own, file.raw_headers(own))
                for name in names:
                    table[name][rows[places]] = headers.get(raw, name)
        return {name: compact(column) for name, column in [*table.items(), ("start", start)]}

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
    return Survey([open_file(source, overrides) for source in opened], overrides)
