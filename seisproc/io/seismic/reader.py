"""Several files, or a pipe, as one numbered run of traces with the user's overrides applied."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from seisproc.arrays import Array, Samples, groups
from seisproc.errors import InputError
from seisproc.io import limits, sources
from seisproc.io.geometry.identities import Identities, source_stations
from seisproc.io.geometry.locate import Positions, locate, read_locators
from seisproc.io.geometry.topography import Topography
from seisproc.io.seismic.arrays import check_interval, checked, file_of
from seisproc.io.seismic.excerpt import Excerpt, Part, live_samples
from seisproc.io.seismic.formats import open_file
from seisproc.io.seismic.overrides import Overrides, Span
from seisproc.io.seismic.records import TraceFile
from seisproc.io.seismic.samples import IEEE
from seisproc.io.seismic.selection import selected
from seisproc.io.seismic.together import as_one_survey
from seisproc.messages import Listener
from seisproc.parallel.tasks import Later, Run, run_here
from seisproc.survey import gathers, headers, health, positions
from seisproc.survey.components import components
from seisproc.survey.traces import Traces

BLOCK_BYTES = 4 << 20

NO_INTERVAL = "no header gives the sample interval; give it with --interval MS"


class Survey:
    """Numbered traces with their headers. Samples are read from the files on demand.

    len(survey) : its traces
    count, interval : samples in a trace, and seconds between them
    table : header words by their Seismic Unix names, with a value for each trace
    warnings : from reading it
    """

    folder: object = None  # a temporary one that holds its file, and lasts as long as it does

    def __init__(
        self, files: Sequence[TraceFile], overrides: Overrides, run: Run = run_here
    ) -> None:
        first, self._run = files[0], run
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
        self._levels: Topography | None = None
        self.warnings: list[str] = []
        if overrides.gives_positions or overrides.select:
            self._place_and_select()
        if overrides.topography:
            self._levels = self._topography(str(overrides.topography))

    @classmethod
    def from_arrays(
        cls,
        samples: ArrayLike,
        interval: float,
        source: ArrayLike | None = None,
        receiver: ArrayLike | None = None,
        start: float = 0.0,
    ) -> "Survey":
        """A survey held in memory.

        samples : (trace, sample) or (inline, crossline, sample), with zeros for dead traces
        interval, start : seconds; `start` is the first sample's time after the shot
        source, receiver : x; x and y; or x, y and z for each trace, in metres. Traces with one
            source position are one shot
        """
        data = checked(samples, 2, 3)
        stated = Overrides(check_interval(interval), start, ">", IEEE)
        survey = cls([file_of(data, source, receiver, stated)], stated)
        if source is None:
            keys = ("iline", "xline") if data.ndim == 3 else ("cdp",)
            grid = np.arange(len(survey)).reshape(data.shape[:-1])
            survey.layout = gathers.Grids("cube" if data.ndim == 3 else "line", keys, [grid])
        return survey

    @cached_property
    def layout(self) -> gathers.Grids:
        """Its gathers, line or cube."""
        key = self.overrides.gather_by
        return gathers.find_grids(self.table_with(key), key)

    @property
    def samples(self) -> Samples:
        """All of them, (trace, sample)."""
        return np.concatenate([self.read(rows).samples for rows in self.blocks()])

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

    def _topography(self, path: str) -> Topography:
        table = self.scan(["trid", *positions.WORDS])
        if not positions.has_coordinates(table):
            raise InputError(
                f"{path}: {self.name} has no positions to give heights; see --geometry"
            )
        ends, seismic = positions.ends(table, self.header.in_feet), components(table) > 0
        return Topography.read(path, np.vstack([end[seismic, :2] for end in reversed(ends)]))

    def _select(self, select: Sequence[tuple[str, tuple[Span, ...]]], among: Array) -> Array:
        if not select:
            return among
        table = self.scan([*headers.SCALARS, *(word for word, _ in select)])
        return selected(self.name, table, select, among)

    def _identities(self) -> tuple[Identities, Array]:
        """Every trace's numbers, and whether it is seismic."""
        table = self.scan(["fldr", "tracf", "trid", "ep", "sp", "scalsp"])
        receivers = [np.broadcast_to(file.stations, file.traces) for file in self.files]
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

    def _parts(self, rows: Array, given: Positions) -> list[Part]:
        size = 4 * len(rows) * self.count
        limits.check(self.name, "bytes in one gather", size, limits.GATHER_BYTES)
        rows = rows if self._selected is None else self._selected[rows]
        if len(self.files) == 1:
            places, own = np.arange(len(rows)), rows
            return [Part(self.files[0], _short(places), _short(own), given.take(rows))]
        parts, owner = [], np.searchsorted(self._ends, rows, side="right")
        for places in groups(owner):
            file, end = self.files[owner[places[0]]], self._ends[owner[places[0]]]
            own = rows[places] - (end - file.traces)
            parts.append(Part(file, places, own, given.take(rows[places])))
        return parts

    def excerpt(self, rows: Array) -> Excerpt:
        parts = self._parts(rows, self._positions)
        return Excerpt(parts, self.overrides, self.header.revision, self._levels)

    def read(self, rows: Array) -> Traces:
        return self.excerpt(rows).read()

    def live_samples(self, rows: Array) -> Samples:
        """The samples with dead traces as zeros, which is how the core knows them."""
        return self.later_samples(rows).now()

    def later_samples(self, rows: Array) -> Later[Samples]:
        """`live_samples` for a task to read."""
        order = np.argsort(rows)  # so that a record is read in one piece
        in_order = self._parts(rows[order], Positions())
        parts = [part._replace(places=_short(order[part.places])) for part in in_order]
        flagged = health.flagged_dead(self.table["trid"][rows])
        return Later(live_samples, parts, flagged, self.count)

    def scan(self, names: Sequence[str]) -> dict[str, Array]:
        """Header words of every trace, with its `start` in seconds and its `uphole_ms`.

        A word that never changes takes no memory.
        """
        table: dict[str, Array] = {}
        tasks = ((Later(self.excerpt(rows).words, tuple(names)),) for rows in self.blocks())
        found = self._run("Reading headers", dict[str, Array], tasks, self.block_count)
        for rows, words in zip(self.blocks(), found, strict=True):
            for name, values in words.items():
                column = table.setdefault(name, np.broadcast_to(values[0], len(self)))
                if not column.flags.writeable and (values != column[0]).any():
                    table[name] = column = column.copy()
                if column.flags.writeable:
                    column[rows[0] : rows[-1] + 1] = values
        return table

    @cached_property
    def table(self) -> dict[str, Array]:
        return self.scan(gathers.WORDS)

    def table_with(self, *names: str | None) -> dict[str, Array]:
        """The table with more words; the file is scanned again only for those that it lacks."""
        lacking = [name for name in names if name and name not in self.table]
        return self.table | (self.scan(lacking) if lacking else {})


def _short(numbers: Array) -> Array:
    """In four bytes if they fit, since they may be sent to a worker."""
    return numbers.astype(np.int32) if numbers.max(initial=0) < 2**31 else numbers


def open_survey(paths: Sequence[str], overrides: Overrides, run: Run = run_here) -> Survey:
    with Listener() as heard:
        opened = (sources.open_source(path) for path in paths or [sources.STANDARD])
        files = [open_file(source, overrides) for source in opened]
        survey = Survey(as_one_survey(files), overrides, run)
    survey.warnings = heard.warnings
    return survey
