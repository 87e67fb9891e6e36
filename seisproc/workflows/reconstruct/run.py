"""Reconstruct every gather, line or cube of a survey, a tile at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from seisproc.arrays import Samples
from seisproc.core.numerics.tasks import Tasks
from seisproc.core.reconstruct.contest import Siting
from seisproc.core.reconstruct.panel import Outcome, reconstruct_panel
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.stretches import open_stretches
from seisproc.io.seismic.writer import TraceWriter
from seisproc.settings import ReconstructSettings
from seisproc.survey import headers, marks, siting
from seisproc.survey.gathers import Grids, find_grids
from seisproc.survey.traces import Traces
from seisproc.workflows.job import Job
from seisproc.workflows.ordering import Rows, in_row_order
from seisproc.workflows.panels import Panel, untouched
from seisproc.workflows.reconstruct.findings import Findings
from seisproc.workflows.reconstruct.gaps import Slots, densified
from seisproc.workflows.reconstruct.neighbours import TOGETHER, NextShots


@dataclass(frozen=True)
class Request:
    fill_gaps: bool = False
    densify: int = 1
    removed: str | None = None

    @property
    def inserts(self) -> bool:
        return self.fill_gaps or self.densify > 1


def reconstruct(job: Job, settings: ReconstructSettings, request: Request) -> Findings:
    found, writers = Findings(), list[TraceWriter]()
    separable = _nothing if job.gather_by or request.inserts else _whole_shots
    for survey in open_stretches(job.inputs, job.overrides, separable):
        survey.require_interval()
        paths = [None, request.removed] if request.removed else [None]
        writers = writers or [job.writer(survey.header, path) for path in paths]
        layout = job.grids(survey)
        grids = [densified(grid, request.densify) for grid in layout.grids]
        slots = Slots(survey, replace(layout, grids=grids), request.inserts, request.densify)
        panels = [Panel(survey, grid) for grid in grids]
        results = _results(job, survey, layout, panels, slots, settings, found)
        for places, change in in_row_order(results, len(slots.place)):
            _write(slots.traces(places, found.traces), change, *writers)
        found.add_survey(len(survey), layout, slots.inserted)
    return found


def _write(
    traces: Traces, change: Samples, output: TraceWriter, removed: TraceWriter | None = None
) -> None:
    """Only the change is shifted and blended, so a trace with none keeps every bit."""
    live, changed = traces.live[:, None], change.any(axis=1, keepdims=True)
    result = traces.replaced(np.where(changed, traces.samples * live + change, traces.samples))
    marks.mark_filled(result.headers, (changed & ~live)[:, 0])
    output.write(result)
    if removed:
        removed.write(replace(traces, samples=0 - change * live))


def _nothing(stretch: Survey) -> int:
    return 0


def _whole_shots(stretch: Survey) -> int:
    """The traces before the last run of shots, if the input is sorted by shot and is no cube."""
    table = stretch.table
    if (np.diff(table["fldr"]) < 0).any() or np.ptp(table["iline"]) or not np.ptp(table["tracf"]):
        return 0
    if find_grids(table).kind == "midpoint gathers":
        return 0
    run = table["fldr"] // TOGETHER
    return int(np.searchsorted(run, run[-1]))


def _work(data: Samples, settings: ReconstructSettings, siting: Siting) -> tuple[Samples, Outcome]:
    return data, reconstruct_panel(data, settings, siting)


def _results(
    job: Job,
    survey: Survey,
    layout: Grids,
    panels: list[Panel],
    slots: Slots,
    settings: ReconstructSettings,
    found: Findings,
) -> Iterator[Rows]:
    """What is to be added to each trace, with dead ones taken as zeros."""
    for rows in untouched(survey, layout.grids):
        yield slots.place[rows], np.zeros((len(rows), survey.count), np.float32)
    tasks = _tasks(survey, layout, panels, settings)
    done = job.run("Reconstructing", _work, tasks, sum(len(panel.tiles) for panel in panels))

    def noted(panel: Panel) -> Iterator[Samples]:
        found.add_gather(panel, layout.keys)
        for tile, (data, outcome) in zip(panel.tiles, done):
            found.add_tile(panel, panel.grid[tile.where], data, outcome)
            yield outcome.result.samples - data

    for panel, grid in zip(panels, slots.grids):
        for rows, change in panel.blend(noted(panel), grid):
            yield slots.place[rows], change


def _tasks(
    survey: Survey, layout: Grids, panels: list[Panel], settings: ReconstructSettings
) -> Tasks:
    table, next_shots = survey.table_with(*headers.MIDPOINT), NextShots(panels, layout)
    for index, panel in enumerate(panels):
        along = siting.places(table, panel.grid)
        for tile in panel.tiles:
            data = panel.read(tile.where)
            helping = None if data.any(axis=-1).all() else next_shots.at(index, tile.where)
            yield data, settings, Siting(None if along is None else along[tile.where], helping)
