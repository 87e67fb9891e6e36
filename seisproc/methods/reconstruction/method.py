"""Reconstruct every gather, line or cube of a survey, a tile at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import tee
from os import PathLike

import numpy as np

from seisproc.arrays import Array, Samples, spaced
from seisproc.errors import InputError, UsageError
from seisproc.io.output import Target
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.stretches import Stream
from seisproc.io.seismic.writer import Outlet, TraceWriter, have_room
from seisproc.methods.reconstruction.gaps import Slots, densified
from seisproc.methods.reconstruction.holdout import POOR_DB
from seisproc.methods.reconstruction.panel import FEWEST_TRACES, outline
from seisproc.methods.reconstruction.prestack.across_shots import (
    FEWEST_SHOTS,
    Prestack,
    is_prestack,
)
from seisproc.methods.reconstruction.prestack.tiling import FEWEST_RECORDED
from seisproc.methods.reconstruction.report import Filling, GatherReport
from seisproc.methods.reconstruction.summary import summarise
from seisproc.methods.reconstruction.tiles import TILING, Gather, records, solve, solved
from seisproc.methods.shared.ordering import Rows, as_needed
from seisproc.methods.shared.panels import Panel, untouched
from seisproc.methods.shared.results import Figure, Summary, TraceFiles, TraceResult
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Later, Run
from seisproc.parallel.workers import Workers
from seisproc.settings import ReconstructSettings
from seisproc.survey import headers, positions, spacing
from seisproc.survey.gathers import Grids, find_grids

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


def reconstruct(
    survey: Survey | Stream | TraceResult,
    settings: ReconstructSettings | None = None,
    *,
    fill_gaps: bool = False,
    densify: int = 1,
    targets: str | PathLike | None = None,
    velocity: str | PathLike | None = None,
    across_shots: bool = False,
    workers: Workers = None,
) -> "Reconstructed":
    """The traces with missing ones filled, and erratic noise taken out.

    fill_gaps : insert absent traces, shots and stations
    densify : put one less than so many traces between each pair
    targets : a table of the source and receiver positions at which to make traces
    velocity : a file of stacking velocities, in place of the moveout that is found
    across_shots : work across shots even if single gathers predict withheld traces better
    """
    result = Reconstructed(survey, settings or ReconstructSettings(), workers)
    forced = bool(across_shots or velocity or targets)
    result.filling = Filling(fill_gaps, densify, str(velocity or ""), str(targets or ""), forced)
    if result.filling.across_shots and result.by_gather:
        raise UsageError(
            "--targets and --velocity work across shots; they do not go with --gather-by,"
            " --densify, --method, --frame or --iterations"
        )
    if targets and fill_gaps:
        raise UsageError("give --targets or --fill-gaps, not both")
    return result


class Reconstructed(TraceResult):
    command = "reconstruct"
    settings: ReconstructSettings
    filling: Filling

    @property
    def by_gather(self) -> bool:
        """Whether an option rules out work across shots."""
        key = self.given.overrides.gather_by
        return bool(key or self.filling.densify > 1 or self.settings.needs_gathers)

    def write(
        self, path: Target, *, format: str | None = None, removed: Target | None = None
    ) -> None:
        """The traces; and what was `removed` from the recorded ones."""
        self._write(format, samples=path, removed=removed)

    def _compute(self, files: TraceFiles, run: Runner) -> Summary:
        self.found, filling = GatherReport(), self.filling
        whole = self.given.overrides.gather_by or filling.inserts or filling.across_shots
        for survey in self.stretches(_nothing if whole else _whole_shots, run):
            survey.require_interval()
            writers = files.writers(survey.header)
            self.found.shifted |= bool(survey.table_with("tstat")["tstat"].any())
            if prestack := self._prestack(survey, run):
                prestack.write(writers, self.found)
            else:
                work = _work(survey, self.settings, filling.densify)
                _by_gather(run, work, filling, writers, self.found)
        return summarise(self.found)

    def _prestack(self, survey: Survey, run: Run) -> Prestack | None:
        """The work across shots, if an option asks for it or it predicts withheld traces better."""
        forced = self.filling.across_shots
        able = not self.by_gather and is_prestack(survey, 1 if forced else FEWEST_SHOTS)
        if not (able and (prestack := Prestack(survey, self.filling, run)).has_work):
            if forced:
                raise InputError(
                    f"{survey.name}: --targets and --velocity need {FEWEST_RECORDED} live traces of"
                    " one component, with coordinates in metres or feet"
                )
            return None
        if forced:
            return prestack
        trial = prestack.trial(TRIED)
        rival = _gathers_error(run, _work(survey, self.settings), prestack.wanted.new.sum())
        error = 10 ** (-trial.judged.snr_db(less_noise=False) / 10)
        if trial.judged.snr_db() >= POOR_DB and error < rival:
            return prestack
        self.found.trial = trial
        return None

    def figure(self) -> Figure:
        from seisproc.methods.reconstruction.figure import draw

        _ = self.summary
        return draw(self.found)


def _gathers_error(run: Run, work: _Work, absent: int) -> float:
    """The share of a missing trace's energy that its own gather fails to predict."""
    live = np.array([work.live[panel.grid].sum() for panel in work.panels])
    missing = np.array([panel.grid.size for panel in work.panels]) - live
    lacking = missing if missing.any() else np.ones_like(missing)
    able = np.flatnonzero((live >= FEWEST_TRACES) & (lacking > 0))
    tasks = [(*next(work.arguments(n)), None) for n in able[spaced(len(able), TRIED)]]
    scores = [one.holdout_snr_db for one in run("Trying gathers", solved, tasks, len(tasks))]
    errors = [10 ** (-score / 10) for score in scores if np.isfinite(score)] or [1.0]
    share = lacking[able].sum() / (lacking.sum() + max(absent - work.layout.absent, 0))
    return float(share * np.mean(errors) + 1 - share)


def _work(survey: Survey, settings: ReconstructSettings, densify: int = 1) -> _Work:
    layout = survey.layout
    panels = [Panel(survey, densified(grid, densify), TILING) for grid in layout.grids]
    return _Work(survey, layout, panels, settings)


def _by_gather(
    run: Run, work: _Work, filling: Filling, writers: list[TraceWriter], found: GatherReport
) -> None:
    survey, finer = work.survey, replace(work.layout, grids=[one.grid for one in work.panels])
    slots = Slots(survey, finer, filling.inserts, filling.densify)
    total = len(slots.place)
    outlets = tuple(writer.outlet(total, survey.count, survey.interval) for writer in writers)
    direct = have_room(outlets) and not filling.inserts
    changes = _changes(run, work, slots, outlets if direct else (), found)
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
    run: Run, work: _Work, slots: Slots, outlets: tuple[Outlet, ...], found: GatherReport
) -> Iterator[Rows]:
    """What is to be added to each trace that no worker wrote, with dead ones taken as zeros."""
    for rows in untouched(work.survey, work.layout.grids):
        yield slots.place[rows], np.zeros((len(rows), work.survey.count), np.float32)
    tasks, kept = tee(
        (*arguments, _target(panel, outlets))
        for index, panel in enumerate(work.panels)
        for arguments in work.arguments(index)
    )
    done = run("Reconstructing", solved, tasks, sum(len(one.tiles) for one in work.panels))

    def noted(panel: Panel) -> Iterator[Samples]:
        found.add_gather(panel, work.layout.keys)
        for tile, outcome, task in zip(panel.tiles, done, kept):
            found.add_tile(panel, panel.grid[tile.where], outcome, Later(solve, *task[:-1]))
            if outcome.change is not None:
                yield outcome.change

    for panel, grid in zip(work.panels, slots.grids):
        for rows, change in panel.blend(noted(panel), grid):
            yield slots.place[rows], change


def _target(panel: Panel, outlets: tuple[Outlet, ...]) -> Gather | None:
    """Tiles that overlap must be blended first, so only a whole gather has one."""
    if not outlets or len(panel.tiles) > 1:
        return None
    core = panel.core(panel.tiles[0])
    return Gather(core, panel.survey.excerpt(core.rows), outlets)
