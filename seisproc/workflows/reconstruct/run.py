"""Reconstruct every gather, line or cube of a survey, a tile at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import tee

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.reconstruct.panel import outline
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.stretches import open_stretches
from seisproc.io.seismic.writer import Outlet, TraceWriter, have_room
from seisproc.settings import ReconstructSettings
from seisproc.survey import headers, siting
from seisproc.survey.gathers import Grids, find_grids
from seisproc.tasks import Later
from seisproc.workflows.job import Job
from seisproc.workflows.ordering import Rows, as_needed
from seisproc.workflows.panels import Panel, untouched
from seisproc.workflows.reconstruct.findings import Findings
from seisproc.workflows.reconstruct.gaps import Slots, densified
from seisproc.workflows.reconstruct.tiles import Target, records, solve, solved

TILING = {1: (600, 64), 2: (48, 12)}  # for a line and for a cube


@dataclass(frozen=True)
class Request:
    fill_gaps: bool = False
    densify: int = 1
    removed: str | None = None

    @property
    def inserts(self) -> bool:
        return self.fill_gaps or self.densify > 1


@dataclass(frozen=True)
class _Work:
    """On one survey, or one stretch of a pipe."""

    survey: Survey
    layout: Grids
    panels: list[Panel]
    settings: ReconstructSettings

    @cached_property
    def _table(self) -> headers.Table:
        return self.survey.table_with(*headers.MIDPOINT)

    @cached_property
    def _live(self) -> Array:
        """For each row; and last, for the absent traces."""
        live = [self.survey.live_samples(rows).any(axis=1) for rows in self.survey.blocks()]
        return np.concatenate([*live, [False]])

    def arguments(self, index: int) -> Iterator[tuple[object, ...]]:
        """Those of `solve`, for each tile of one panel."""
        panel = self.panels[index]
        along = siting.places(self._table, panel.grid)
        inside = outline(self._live[panel.grid]) if panel.grid.ndim > 1 else None
        for tile in panel.tiles:
            places = None if along is None else along[tile.where]
            yield (
                panel.later(tile.where),
                places,
                None if inside is None else inside[tile.where],
                self.settings,
            )


def reconstruct(job: Job, settings: ReconstructSettings, request: Request) -> Findings:
    found, writers = Findings(), list[TraceWriter]()
    separable = _nothing if job.gather_by or request.inserts else _whole_shots
    for survey in open_stretches(job.inputs, job.overrides, separable, job.run):
        survey.require_interval()
        paths = [None, request.removed] if request.removed else [None]
        writers = writers or [job.writer(survey.header, path) for path in paths]
        layout = job.grids(survey)
        grids = [densified(grid, request.densify) for grid in layout.grids]
        slots = Slots(survey, replace(layout, grids=grids), request.inserts, request.densify)
        total = len(slots.place)
        outlets = tuple(writer.outlet(total, survey.count, survey.interval) for writer in writers)
        work = _Work(survey, layout, [Panel(survey, grid, TILING) for grid in grids], settings)
        direct = have_room(outlets) and not request.inserts
        changes = _changes(job, work, slots, outlets if direct else (), found)
        for places, change in as_needed(changes, total, *outlets):
            made = records(slots.traces(places, found.traces), change, outlets)
            for writer, outlet, own in zip(writers, outlets, made):
                writer.put(outlet, places, own)
        found.add_survey(len(survey), layout, slots.inserted)
    return found


def _nothing(stretch: Survey) -> int:
    return 0


def _whole_shots(stretch: Survey) -> int:
    """The traces before the last shot, if the input is sorted by shot and is no cube."""
    table = stretch.table
    if (np.diff(table["fldr"]) < 0).any() or np.ptp(table["iline"]) or not np.ptp(table["tracf"]):
        return 0
    if find_grids(table).kind == "midpoint gathers":
        return 0
    return int(np.searchsorted(table["fldr"], table["fldr"][-1]))


def _changes(
    job: Job, work: _Work, slots: Slots, outlets: tuple[Outlet, ...], found: Findings
) -> Iterator[Rows]:
    """What is to be added to each trace that no worker wrote, with dead ones taken as zeros."""
    for rows in untouched(work.survey, work.layout.grids):
        yield slots.place[rows], np.zeros((len(rows), work.survey.count), np.float32)
    tasks, kept = tee(
        (*arguments, _target(panel, outlets))
        for index, panel in enumerate(work.panels)
        for arguments in work.arguments(index)
    )
    done = job.run("Reconstructing", solved, tasks, sum(len(one.tiles) for one in work.panels))

    def noted(panel: Panel) -> Iterator[Samples]:
        found.add_gather(panel, work.layout.keys)
        for tile, outcome, task in zip(panel.tiles, done, kept):
            found.add_tile(panel, panel.grid[tile.where], outcome, Later(solve, *task[:-1]))
            if outcome.change is not None:
                yield outcome.change

    for panel, grid in zip(work.panels, slots.grids):
        for rows, change in panel.blend(noted(panel), grid):
            yield slots.place[rows], change


def _target(panel: Panel, outlets: tuple[Outlet, ...]) -> Target | None:
    """Tiles that overlap must be blended first, so only a whole gather has one."""
    if not outlets or len(panel.tiles) > 1:
        return None
    core = panel.core(panel.tiles[0])
    return Target(core, panel.survey.excerpt(core.rows), outlets)
