"""Reconstruct every gather, line or cube of a survey, a tile at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import tee

import numpy as np

from seisproc.arrays import Array, Samples, spaced
from seisproc.core.reconstruct.holdout import POOR_DB
from seisproc.core.reconstruct.panel import FEWEST_TRACES, outline
from seisproc.errors import InputError
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.stretches import open_stretches
from seisproc.io.seismic.writer import Outlet, TraceWriter, have_room
from seisproc.settings import ReconstructSettings
from seisproc.survey import headers, positions, spacing
from seisproc.survey.gathers import Grids, find_grids
from seisproc.tasks import Later
from seisproc.workflows.job import Job
from seisproc.workflows.ordering import Rows, as_needed
from seisproc.workflows.panels import Panel, untouched
from seisproc.workflows.reconstruct.across import FEWEST_SHOTS, Across, is_prestack
from seisproc.workflows.reconstruct.findings import Findings, Request
from seisproc.workflows.reconstruct.gaps import Slots, densified
from seisproc.workflows.reconstruct.tiles import TILING, Target, records, solve, solved

TRIED = 4  # tiles, and gathers, on which the two ways are compared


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
    def live(self) -> Array:
        """For each row; and last, for the absent traces."""
        live = [self.survey.live_samples(rows).any(axis=1) for rows in self.survey.blocks()]
        return np.concatenate([*live, [False]])

    def arguments(self, index: int) -> Iterator[tuple[object, ...]]:
        """Those of `solve`, for each tile of one panel."""
        panel = self.panels[index]
        along = spacing.uneven_places(self._table, panel.grid)
        inside = outline(self.live[panel.grid]) if panel.grid.ndim > 1 else None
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
    whole = job.gather_by or request.inserts or request.velocity or request.targets
    separable = _nothing if whole else _whole_shots
    for survey in open_stretches(job.inputs, job.overrides, separable, job.run):
        survey.require_interval()
        paths = [None, request.removed] if request.removed else [None]
        writers = writers or [job.writer(survey.header, path) for path in paths]
        if across := _across(job, survey, settings, request, found):
            across.write(writers, settings, found)
        else:
            _by_gather(job, _work(job, survey, settings, request.densify), request, writers, found)
    return found


def _across(
    job: Job, survey: Survey, settings: ReconstructSettings, request: Request, found: Findings
) -> Across | None:
    """The work across shots, if an option asks for it or it predicts withheld traces better."""
    by_gather = job.gather_by or request.densify > 1 or settings.needs_gathers
    across = Across(survey, request, job.run) if not by_gather and is_prestack(survey) else None
    across = across if across and across.has_work else None
    if request.targets or request.velocity:
        if not across:
            raise InputError(
                f"{survey.name}: --targets and --velocity need live traces of one component from"
                f" {FEWEST_SHOTS} shots or more, with coordinates in metres or feet"
            )
        return across
    if across:
        trial = across.trial(TRIED, settings)
        rival = _gathers_error(job, _work(job, survey, settings), across.wanted.new.sum())
        error = 10 ** (-trial.judged.snr_db(less_noise=False) / 10)
        if trial.judged.snr_db() >= POOR_DB and error < rival:
            return across
        found.trial = trial
    return None


def _gathers_error(job: Job, work: _Work, absent: int) -> float:
    """The share of a missing trace's energy that its own gather fails to predict."""
    live = np.array([work.live[panel.grid].sum() for panel in work.panels])
    missing = np.array([panel.grid.size for panel in work.panels]) - live
    lacking = missing if missing.any() else np.ones_like(missing)
    able = np.flatnonzero((live >= FEWEST_TRACES) & (lacking > 0))
    tasks = [(*next(work.arguments(n)), None) for n in able[spaced(len(able), TRIED)]]
    scores = [one.holdout_snr_db for one in job.run("Trying gathers", solved, tasks, len(tasks))]
    errors = [10 ** (-score / 10) for score in scores if np.isfinite(score)] or [1.0]
    share = lacking[able].sum() / (lacking.sum() + max(absent - work.layout.absent, 0))
    return float(share * np.mean(errors) + 1 - share)


def _work(job: Job, survey: Survey, settings: ReconstructSettings, densify: int = 1) -> _Work:
    layout = job.grids(survey)
    panels = [Panel(survey, densified(grid, densify), TILING) for grid in layout.grids]
    return _Work(survey, layout, panels, settings)


def _by_gather(
    job: Job, work: _Work, request: Request, writers: list[TraceWriter], found: Findings
) -> None:
    survey, finer = work.survey, replace(work.layout, grids=[one.grid for one in work.panels])
    slots = Slots(survey, finer, request.inserts, request.densify)
    total = len(slots.place)
    outlets = tuple(writer.outlet(total, survey.count, survey.interval) for writer in writers)
    direct = have_room(outlets) and not request.inserts
    changes = _changes(job, work, slots, outlets if direct else (), found)
    for places, change in as_needed(changes, total, *outlets):
        made = records(slots.traces(places, found.traces), change, outlets)
        for writer, outlet, own in zip(writers, outlets, made):
            writer.put(outlet, places, own)
    found.add_survey(len(survey), work.layout, slots.inserted)


def _nothing(stretch: Survey) -> int:
    return 0


def _whole_shots(stretch: Survey) -> int:
    """The traces before the last shot, if shots come in order and cannot help each other."""
    table = stretch.table
    if positions.has_coordinates(table):
        return 0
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
