"""Reconstruct every gather, line or cube of a survey, a tile at a time."""

import logging
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from seisproc import grids
from seisproc.arrays import Array, Samples
from seisproc.core.reconstruct.panel import FEWEST_TRACES, Reconstruction, reconstruct_panel, too_small
from seisproc.errors import InputError
from seisproc.io.output import Output
from seisproc.io.report import Report
from seisproc.io.survey import Survey, open_stretches
from seisproc.io.writer import TraceWriter
from seisproc.settings import ReconstructSettings
from seisproc.workflows.gaps import Slots
from seisproc.workflows.job import Job, in_row_order, save_figure
from seisproc.workflows.panels import Panel, survey_grids, untouched

log = logging.getLogger(__name__)

WIDE_GAP = 8  # traces
POOR_DB = 3.0


class _Shown(NamedTuple):
    score: float
    data: Samples
    result: Reconstruction
    interval: float
    start: float
    traces: Array  # their numbers in the input


class _Findings:
    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.missing: set[int] = set()  # input trace numbers
        self.erratic: set[int] = set()
        self.holdouts: list[float] = []
        self.last_changes: list[float] = []
        self.kind = ""
        self.worst: _Shown | None = None

    def add(self, panel: Panel, rows: Array, data: Samples, result: Reconstruction) -> None:
        live, first = np.asarray(data.any(axis=-1)), self.counts["traces"] + 1
        self.missing.update((rows[~live & (rows >= 0)] + first).tolist())
        self.erratic.update((rows[result.erratic] + first).tolist())
        self.holdouts.append(result.holdout_snr_db)
        self.last_changes += result.changes[-1:]
        score = np.nan_to_num(result.holdout_snr_db, nan=1e3)
        if live.any() and (self.worst is None or score < self.worst.score):
            self.worst = _Shown(score, data, result, panel.survey.interval, panel.start, rows[rows >= 0] + first)
        if too_small(data):
            log.warning(f"gathers with under {FEWEST_TRACES} live traces, or very short ones, pass through unchanged")
        else:
            _warn_of_gaps(live, grids.interior(rows) | (rows >= 0))


def _warn_of_gaps(live: Array, inside: Array) -> None:
    if (ndimage.distance_transform_edt(~live) * inside).max() > WIDE_GAP / 2:
        log.warning(f"some gaps are wider than {WIDE_GAP} traces; do not trust their middles")
    # A periodic mask has a line in its spectrum, which copies every event to a false dip.
    spectrum = np.abs(np.fft.fftn((live - live[inside].mean()) * inside)) ** 2
    if (~live & inside).sum() >= 8 and spectrum.max() > max(0.2, 20 / live.size) * spectrum.sum():
        peak = np.unravel_index(spectrum.argmax(), live.shape)
        if max(min(k, n - k) for k, n in zip(peak, live.shape)) > 2:
            log.warning("the gaps are regular, so events are aliased and the filled traces are not to be trusted")


def reconstruct(
    job: Job, settings: ReconstructSettings, fill_gaps: bool, removed: str | None, gather_by: str | None
) -> Report:
    found, writers = _Findings(), list[TraceWriter]()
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
        _draw(job.qc, found.worst)
    return _summary(found)


def _whole_shots(stretch: Survey) -> int:
    """The traces before the last shot, if the input is sorted by shot and is no cube."""
    shot = stretch.table["fldr"]
    if (np.diff(shot) < 0).any() or np.ptp(stretch.table["iline"]) or not np.ptp(stretch.table["tracf"]):
        return 0
    return int(np.searchsorted(shot, shot[-1]))


def _work(data: Samples, settings: ReconstructSettings) -> tuple[Samples, Reconstruction]:
    return data, reconstruct_panel(data, settings)


def _results(
    job: Job, survey: Survey, layout: grids.Grids, slots: Slots, settings: ReconstructSettings, found: _Findings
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


def _summary(found: _Findings) -> Report:
    scores, counts = [score for score in found.holdouts if np.isfinite(score)], found.counts
    holdout, change = np.median(scores) if scores else np.nan, max(found.last_changes, default=0.0)
    log.info(
        f"{counts['traces']} traces ({found.kind}, {counts['gathers']} in all): {len(found.missing)} missing,"
        f" {len(found.erratic)} erratic, {counts['inserted']} inserted\n"
        f"the last step changed the estimate by {change:.1%}; "
        + (
            f"SNR on held-out traces {holdout:.1f} dB (worst tile {min(scores):.1f} dB)"
            if scores
            else "no traces held out"
        )
    )
    if counts["absent"] > counts["inserted"]:
        log.info(f"{counts['absent']} traces are absent from the numbering; --fill-gaps inserts them")
    if holdout < POOR_DB:
        log.warning(
            "held-out traces are predicted poorly: the filled traces are little better than guesses,"
            " and events may have been taken for noise (see --removed)"
        )
    return dict(counts) | {
        "layout": found.kind, "missing_traces": sorted(found.missing), "erratic_traces": sorted(found.erratic),
        "last_change": change, "holdout_snr_db": holdout, "worst_holdout_snr_db": min(scores, default=np.nan),
    }  # fmt: skip


def _draw(qc: Output, shown: _Shown | None) -> None:
    from seisproc.plots.reconstruct import reconstruct_figure
    from seisproc.plots.sections import Section

    if shown is None:
        raise InputError(f"{qc.name}: the input has no live trace to draw")
    title = f"The worst gather or tile, within input traces {shown.traces.min()} to {shown.traces.max()}"
    before, after = shown.data, shown.result.samples
    if before.ndim == 3:
        title, before, after = title + ": its middle inline", before[len(before) // 2], after[len(after) // 2]
    section = Section(before, shown.interval, np.full(len(before), shown.start), title)
    save_figure(reconstruct_figure(section, after, shown.result.changes), qc)
