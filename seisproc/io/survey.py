"""Several files, or a pipe, as one numbered run of traces with the user's overrides applied."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import IO

import numpy as np

from seisproc import geometry, headers
from seisproc.arrays import Array, Samples, compact, groups
from seisproc.errors import InputError
from seisproc.io import limits, records, sources
from seisproc.io.formats import open_file
from seisproc.io.overrides import Overrides
from seisproc.io.positions import Positions, read_positions
from seisproc.io.records import RecordFile, TraceFile
from seisproc.traces import Traces

log = logging.getLogger(__name__)

BLOCK_BYTES = 4 << 20
STRETCH_BYTES = 8 << 20


class Survey:
    def __init__(self, files: Sequence[TraceFile], overrides: Overrides, positions: Positions | None = None) -> None:
        first = files[0]
        _check_alike(files)
        self.files, self.overrides = files, overrides
        self.name = first.source.name + (f" and {len(files) - 1} more" if len(files) > 1 else "")
        self.count, self.interval = first.count, first.interval
        revision = max(file.header.revision for file in files)
        if overrides.delay and abs(1e3 * overrides.delay - round(1e3 * overrides.delay)) > 1e-6:
            revision = max(revision, 1)  # revision 0 knows whole milliseconds only
        self.header = replace(first.header, revision=revision)
        self._block = max(BLOCK_BYTES // (headers.SIZE + 4 * self.count), 1)
        self._ends = np.cumsum([file.traces for file in files])
        self.positions = Positions()  # none yet, while the first shot's number is looked up
        self.positions = positions or read_positions(overrides, lambda: int(self.scan(["fldr"])["fldr"].min()))

    def __len__(self) -> int:
        return int(self._ends[-1])

    def require_interval(self) -> None:
        if not self.interval:
            raise InputError(f"{self.name}: no header gives the sample interval; give it with --interval MS")

    def blocks(self) -> Iterator[Array]:
        """All rows in order, a few megabytes at a time."""
        return (np.arange(row, min(row + self._block, len(self))) for row in range(0, len(self), self._block))

    @property
    def block_count(self) -> int:
        return -(-len(self) // self._block)

    def _by_file(self, rows: Array) -> Iterator[tuple[TraceFile, Array, Array]]:
        """Each file that `rows` touch, where its traces stand among them, and their rows in that file."""
        if len(self.files) == 1:
            yield self.files[0], np.arange(len(rows)), rows
            return
        owner = np.searchsorted(self._ends, rows, side="right")
        for places in groups(owner):
            file = self.files[owner[places[0]]]
            yield file, places, rows[places] - (self._ends[owner[places[0]]] - file.traces)

    def _check_size(self, rows: Array) -> None:
        limits.check(self.name, "bytes in one gather", 4 * len(rows) * self.count, limits.GATHER_BYTES)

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
        """The traces and their records, if those hold finite big-endian IEEE samples, which need no rewriting."""
        (file, _, own), *others = self._by_file(rows)
        if others or not isinstance(file, RecordFile) or (stored := file.standard_records(own)) is None:
            return None
        raw, start = self._standard(file, own, stored[:, : headers.SIZE])
        return Traces(stored[:, headers.SIZE :].view(">f4"), self.interval, start, raw), stored

    def live_samples(self, rows: Array) -> Samples:
        """The samples with dead traces as zeros, which is how the core knows them."""
        self._check_size(rows)
        live, order = np.empty((len(rows), self.count), np.float32), np.argsort(rows)  # a record is read in one piece
        for file, places, own in self._by_file(rows[order]):
            samples, code = file.read(own)[1], self.table["trid"][rows[order[places]]]
            low, high = samples.min(axis=1), samples.max(axis=1)
            if not (finite := np.isfinite(low) & np.isfinite(high)).all():
                _warn_of_nan(file)
            samples[~finite | (low == high) | headers.flagged_dead(code)] = 0
            live[order[places]] = samples
        return live

    def _read(self, file: TraceFile, rows: Array) -> Traces:
        raw, samples = file.read(rows)
        raw, start = self._standard(file, rows, raw)
        if not np.isfinite(samples).all():
            bad = ~np.isfinite(samples)
            samples[bad] = 0
            headers.put(raw, "trid", np.where(bad.any(axis=1), headers.DEAD, headers.get(raw, "trid")))
            _warn_of_nan(file)
        return Traces(samples, self.interval, start, raw)

    def _standard(self, file: TraceFile, rows: Array, stored: Array) -> tuple[Array, Array]:
        """Big-endian headers with every override written in, and the start times."""
        raw = stored.copy() if file.order == ">" else headers.swapped(stored)
        self._move_words(raw, stored, file)
        self.positions.stamp(raw, file.stations if file.stations is None else file.stations[rows], self.header.in_feet)
        delay = self.overrides.delay
        return raw, headers.delays(raw, file.header.revision) if delay is None else np.full(len(raw), delay)

    def _move_words(self, raw: Array, stored: Array, file: TraceFile) -> None:
        """Copy words to their standard places. Floats are true lengths; integers go under the scalar as they are."""
        lengths: dict[str, dict[str, Array]] = {}
        for given, byte, kind in self.overrides.words:
            name, values = headers.short_name(given), headers.get(stored, headers.Word(byte, kind), file.order)
            if not np.isfinite(values).all():
                raise InputError(f"{file.source.name}: byte {byte} of the trace headers holds no {kind} number")
            scalar = next((scalar for scalar, names in headers.SCALARS.items() if name in names), None)
            if scalar and kind[0] == "f":
                lengths.setdefault(scalar, {})[name] = values
            else:
                headers.put(raw, name, values)
        for scalar, words in lengths.items():
            headers.put_lengths(raw, scalar, words)

    def scan(self, names: Sequence[str]) -> dict[str, Array]:
        """Header words of every trace, and each one's start time as `start`."""
        table = {name: np.empty(len(self), np.int32) for name in names} | {"start": np.empty(len(self))}
        for rows in self.blocks():
            for file, places, own in self._by_file(rows):
                raw, table["start"][rows[places]] = self._standard(file, own, file.raw_headers(own))
                for name in names:
                    table[name][rows[places]] = headers.get(raw, name)
        return {name: compact(column) for name, column in table.items()}

    @cached_property
    def table(self) -> dict[str, Array]:
        return self.scan(geometry.WORDS)


def _warn_of_nan(file: TraceFile) -> None:
    log.warning(f"{file.source.name}: traces with NaN or infinite samples are treated as dead")


def _check_alike(files: Sequence[TraceFile]) -> None:
    def describe(file: TraceFile) -> str:
        return f"{file.count} samples at {1e3 * file.interval:.9g} ms" + (", in feet" if file.header.in_feet else "")

    for file in files[1:]:
        if describe(file) != describe(files[0]):
            raise InputError(
                f"{file.source.name} ({describe(file)}) and {files[0].source.name} ({describe(files[0])})"
                " cannot be one survey"
            )


def open_survey(paths: Sequence[str], overrides: Overrides) -> Survey:
    return Survey([open_file(sources.open_source(path), overrides) for path in paths or [sources.STANDARD]], overrides)


def open_stretches(paths: Sequence[str], overrides: Overrides, separable: Callable[[Survey], int]) -> Iterator[Survey]:
    """The input as successive surveys, so that work on a long pipe starts before the pipe ends.

    `separable` says how many leading traces of a stretch can be handled without those still to come.
    If that is none of the first stretch, or the input is no pipe, there is one survey.
    """
    path = paths[0] if paths else sources.STANDARD
    if len(paths) > 1 or not sources.is_pipe(path) or overrides.source_spacing or overrides.salvage:
        yield open_survey(paths, overrides)
        return
    name = sources.display_name(path)
    with sources.open_pipe(path) as pipe:
        head = sources.read_pipe(pipe, STRETCH_BYTES)
        first = _streamable(name, head, overrides)
        if first and separable(first):
            yield from _stretches(first, head, pipe, separable)
        else:
            yield Survey([open_file(sources.spool(name, pipe, head), overrides)], overrides)


def _streamable(name: str, head: bytes, overrides: Overrides) -> Survey | None:
    """The start of a pipe as a survey, if its trace headers prove the layout without the size of the whole."""
    if len(head) < STRETCH_BYTES:
        return None
    try:
        file = open_file(sources.in_memory(name, head, complete=False), overrides)
    except InputError:
        return None  # the whole input will tell the true cause
    proven = isinstance(file, RecordFile) and "ns" in file.constant and file.traces > 2 and file.header.revision < 2
    return Survey([file], overrides) if proven else None


def _stretches(first: Survey, head: bytes, pipe: IO[bytes], separable: Callable[[Survey], int]) -> Iterator[Survey]:
    file = first.files[0]
    assert isinstance(file, RecordFile)
    name, record, pending, done = file.source.name, file.layout.record, head[file.layout.first :], 0

    def survey(content: bytes) -> Survey:
        return Survey([file.continued(sources.in_memory(name, content))], first.overrides, first.positions)

    while True:
        if ready := separable(survey(pending)) if len(pending) >= record else 0:
            yield survey(pending[: ready * record])
            pending, done = pending[ready * record :], done + ready
        if not (more := sources.read_pipe(pipe, STRETCH_BYTES)):
            break
        pending += more
        limits.check(name, "bytes in one gather", len(pending), limits.GATHER_BYTES)
    if len(pending) % record:
        records.truncated(name, done + len(pending) // record, salvage=False)
    if pending:
        yield survey(pending)
