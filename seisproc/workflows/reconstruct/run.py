"""Reconstruct every gather, line or cube of a survey, a tile at a time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seisproc.arrays import Samples
from seisproc.core.reconstruct.panel import Reconstruction, reconstruct_panel
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.stretches import open_stretches
from seisproc.io.seismic.writer import TraceWriter
from seisproc.settings import ReconstructSettings
from seisproc.survey.gathers import Grids
from seisproc.survey.traces import Traces
from seisproc.workflows.job import Job
from seisproc.workflows.ordering import Rows, in_row_order
from seisproc.workflows.panels import Panel, untouched
from seisproc.workflows.reconstruct.findings import Findings
from seisproc.workflows.reconstruct.gaps import Slots


def reconstruct(
    job: Job, settings: ReconstructSettings, fill_gaps: bool, removed: str | None
) -> Findings:
    found, writers = Findings(), list[TraceWriter]()
    separable = _nothing if job.gather_by or fill_gaps else _whole_shots
    for survey in open_stretches(job.inputs, job.overrides, separable):
        survey.require_interval()
        paths = [None, removed] if removed else [None]
        writers = writers or [job.writer(survey.header, path) for path in paths]
        layout = job.grids(survey)
        slots = Slots(survey, layout.grids, fill_gaps)
        results = _results(job, survey, layout, slots, settings, found)
        for places, samples in in_row_order(results, len(slots.place)):
            _write(slots.traces(places, found.traces), samples, *writers)
        found.add_survey(len(survey), layout, slots.inserted)
    return found


def _write(
    traces: Traces, samples: Samples, output: TraceWriter, removed: TraceWriter | None = None
) -> None:
    samples = traces.where_given(samples)
    output.write(traces.replaced(samples))
    if removed:
        removed.write(replace(traces, samples=(traces.samples - samples) * traces.live[:, None]))


def _nothing(stretch: Survey) -> int:
    return 0


def _whole_shots(stretch: Survey) -> int:
    """The traces before the last shot, if the input is sorted by shot and is no cube."""
    table = stretch.table
    if (np.diff(table["fldr"]) < 0).any() or np.ptp(table["iline"]) or not np.ptp(table["tracf"]):
        return 0
    return int(np.searchsorted(table["fldr"], table["fldr"][-1]))


def _work(data: Samples, settings: ReconstructSettings) -> tuple[Samples, Reconstruction]:
    return data, reconstruct_panel(data, settings)


def _results(
    job: Job,
    survey: Survey,
    layout: Grids,
    slots: Slots,
    settings: ReconstructSettings,
    found: Findings,
) -> Iterator[Rows]:
    for rows in untouched(survey, layout.grids):
        yield slots.place[rows], survey.read(rows).samples
    panels = [Panel(survey, grid) for grid in layout.grids]
    tasks = ((panel.read(tile.where), settings) for panel in panels for tile in panel.tiles)
    done = job.run("Reconstructing", _work, tasks, sum(len(panel.tiles) for panel in panels))

    def noted(panel: Panel) -> Iterator[Samples]:
        for tile, (data, result) in zip(panel.tiles, done):
            found.add_tile(panel, panel.grid[tile.where], data, result)
            yield result.samples

    for panel, grid in zip(panels, slots.grids):
        for rows, samples in panel.blend(noted(panel), grid):
            yield slots.place[rows], samples
