"""Reconstruct every gather, line or cube of a survey, a tile at a time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seisproc import grids
from seisproc.arrays import Array, Samples
from seisproc.core.reconstruct.panel import Reconstruction, reconstruct_panel
from seisproc.io.report import Report
from seisproc.io.survey import Survey, open_stretches
from seisproc.io.writer import TraceWriter
from seisproc.settings import ReconstructSettings
from seisproc.workflows.findings import Findings, draw, summary
from seisproc.workflows.gaps import Slots
from seisproc.workflows.job import Job, in_row_order
from seisproc.workflows.panels import Panel, survey_grids, untouched


def reconstruct(
    job: Job, settings: ReconstructSettings, fill_gaps: bool, removed: str | None, gather_by: str | None
) -> Report:
    found, writers = Findings(), list[TraceWriter]()
    for survey in open_stretches(
        job.inputs, job.overrides, lambda part: 0 if gather_by or fill_gaps else _whole_shots(part)
    ):
        survey.require_interval()
        writers = writers or [job.writer(survey.header), *([job.writer(survey.header, removed)] if removed else [])]
        layout = survey_grids(survey, gather_by)
        slots = Slots(survey, layout.grids, fill_gaps)
        for places, samples in in_row_order(_results(job, survey, layout, slots, settings, found), len(slots.place)):
            traces = slots.traces(places, found.counts["traces"])
            samples = np.where(samples.any(axis=1, keepdims=True), samples, traces.samples)
            writers[0].write(traces.replaced(samples))
            for writer in writers[1:]:
                writer.write(replace(traces, samples=(traces.samples - samples) * traces.live[:, None]))
        absent = sum(int((grids.interior(grid) & (grid < 0)).sum()) for grid in layout.grids)
        found.counts.update(traces=len(survey), gathers=len(layout.grids), absent=absent, inserted=slots.inserted)
        found.kind = found.kind or layout.kind
    if job.qc:
        draw(job.qc, found.worst)
    return summary(found)


def _whole_shots(stretch: Survey) -> int:
    """The traces before the last shot, if the input is sorted by shot and is no cube."""
    shot = stretch.table["fldr"]
    if (np.diff(shot) < 0).any() or np.ptp(stretch.table["iline"]) or not np.ptp(stretch.table["tracf"]):
        return 0
    return int(np.searchsorted(shot, shot[-1]))


def _work(data: Samples, settings: ReconstructSettings) -> tuple[Samples, Reconstruction]:
    return data, reconstruct_panel(data, settings)


def _results(
    job: Job, survey: Survey, layout: grids.Grids, slots: Slots, settings: ReconstructSettings, found: Findings
) -> Iterator[tuple[Array, Samples]]:
    for rows in untouched(survey, layout):
        yield slots.place[rows], survey.read(rows).samples
    panels = [Panel(survey, grid) for grid in layout.grids]
    tasks = ((panel.read(tile.where), settings) for panel in panels for tile in panel.tiles)
    done = job.run("Reconstructing", _work, tasks, sum(len(panel.tiles) for panel in panels))

    def noted(panel: Panel) -> Iterator[Samples]:
        for tile, (data, result) in zip(panel.tiles, done):
            found.add(panel, panel.grid[tile.where], data, result)
            yield result.samples

    for panel, grid in zip(panels, slots.grids):
        for _, cells, samples in panel.blend(noted(panel)):
            if (wanted := grid.ravel()[cells] >= 0).any():
                yield slots.place[grid.ravel()[cells[wanted]]], samples[wanted]
