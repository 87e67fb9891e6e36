"""Reconstruct each gather, line or cube of a survey on its own, a tile at a time."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import starmap, tee
from typing import Any

import numpy as np

from seisproc.arrays import Array, Samples, spaced
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.writer import Outlets, Unwritten, deliver
from seisproc.methods.reconstruction.gaps import Slots, changed, densified
from seisproc.methods.reconstruction.leakage import removal
from seisproc.methods.reconstruction.panel import (
    FEWEST_TRACES,
    outline,
    reconstruct_panel,
    too_small,
)
from seisproc.methods.reconstruction.report import Filling, Findings, Solved
from seisproc.methods.shared.panels import Core, Panel, untouched
from seisproc.methods.shared.results import TraceFiles
from seisproc.parallel.tasks import Later, Run
from seisproc.settings import ReconstructSettings
from seisproc.survey import headers, spacing
from seisproc.survey.traces import Traces

TILING = {1: (600, 64), 2: (48, 12)}  # for a line and for a cube


class ByGather:
    """The work on one survey, or on one stretch of a pipe."""

    def __init__(
        self, survey: Survey, settings: ReconstructSettings, filling: Filling, run: Run
    ) -> None:
        self._survey, self._settings, self._filling, self._run = survey, settings, filling, run
        grids = [densified(grid, filling.densify) for grid in survey.layout.grids]
        self._layout = replace(survey.layout, grids=grids)
        self._panels = [Panel(survey, grid, TILING) for grid in grids]
        self._table = survey.table_with(*headers.MIDPOINT)

    @cached_property
    def _live(self) -> Array:
        """For each row; and last, for the absent traces."""
        live = [self._survey.live_samples(rows).any(axis=1) for rows in self._survey.blocks()]
        return np.concatenate([*live, [False]])

    def _tiles(self, panel: Panel) -> Iterator[tuple[object, ...]]:
        """The arguments of `reconstruct_panel` for each."""
        along = spacing.uneven_places(self._table, panel.grid)
        inside = outline(self._live[panel.grid]) if panel.grid.ndim > 1 else None
        for where, _ in panel.tiles:
            own = (None if whole is None else whole[where] for whole in (along, inside))
            yield panel.later(where), self._settings, *own

    def error(self, tried: int, absent: int) -> float:
        """The share of a missing trace's energy that its gather fails to predict, on some tiles."""
        live = np.array([self._live[panel.grid].sum() for panel in self._panels])
        missing = np.array([panel.grid.size for panel in self._panels]) - live
        lacking = missing if missing.any() else np.ones_like(missing)
        able = np.flatnonzero((live >= FEWEST_TRACES) & (lacking > 0))
        tasks = [next(self._tiles(self._panels[n])) for n in able[spaced(len(able), tried)]]
        solved = self._run("Trying gathers", _solved, tasks, len(tasks))
        scores = [one.holdout_snr_db for one, _ in solved]
        errors = [10 ** (-score / 10) for score in scores if np.isfinite(score)] or [1.0]
        share = lacking[able].sum() / (lacking.sum() + max(absent - self._layout.absent, 0))
        return float(share * np.mean(errors) + 1 - share)

    def write(self, files: TraceFiles, found: Findings) -> None:
        survey = self._survey
        slots = Slots(survey, self._layout, self._filling.inserts, self._filling.densify)
        outlets = files.outlets(survey.header, len(slots.place), survey.count, survey.interval)
        files.finish(self._delivered(slots, outlets, found))
        found.add_survey(len(survey), survey.layout, slots.inserted)

    def _delivered(self, slots: Slots, outlets: Outlets, found: Findings) -> Iterator[Unwritten]:
        def with_change(rows: Array, change: Samples) -> Unwritten:
            places = slots.place[rows]
            return deliver(outlets, places, *changed(slots.traces(places, found.traces), change))

        def noted(panel: Panel) -> Iterator[Any]:
            found.add_gather(panel, self._layout.keys)
            for tile, (solved, made), task in zip(panel.tiles, done, kept):
                found.add_tile(panel, panel.grid[tile.where], solved, task[:4])
                yield made

        for rows in untouched(self._survey, self._layout.grids):
            yield with_change(rows, np.zeros((len(rows), self._survey.count), np.float32))
        tasks, kept = tee(
            (*tile, *self._target(panel, outlets))
            for panel in self._panels
            for tile in self._tiles(panel)
        )
        count = sum(len(panel.tiles) for panel in self._panels)
        done = self._run("Reconstructing", _solved, tasks, count)
        for panel, grid in zip(self._panels, slots.grids):
            if self._is_whole(panel):
                yield from noted(panel)
            else:
                yield from starmap(with_change, panel.blend(noted(panel), grid))

    def _is_whole(self, panel: Panel) -> bool:
        """Whether a worker can write it. Tiles must be blended first, and new traces made."""
        return len(panel.tiles) == 1 and not self._filling.inserts

    def _target(self, panel: Panel, outlets: Outlets) -> tuple[object, ...]:
        if not self._is_whole(panel):
            return ()
        core = panel.core(panel.tiles[0])
        return core, Later(self._survey.excerpt(core.rows).read), outlets


def _solved(
    data: Samples,
    settings: ReconstructSettings,
    places: Array | None,
    inside: Array | None,
    *target: Any,
) -> tuple[Solved, Samples | Unwritten]:
    """What was found, and what is to be added to the traces unless they have a `target`."""
    result, edited = reconstruct_panel(data, settings, places, inside)
    change = result.samples - data
    solved = Solved(
        live=np.asarray(data.any(axis=-1)),
        empty=~np.asarray(result.samples.any(axis=-1)) & (True if inside is None else inside),
        removal=removal(data, change, edited),
        holdout_snr_db=result.holdout_snr_db,
        changes=result.changes,
        too_small=too_small(data),
    )
    return solved, _deliver(change, *target) if target else change


def _deliver(change: Samples, core: Core, traces: Traces, outlets: Outlets) -> Unwritten:
    own = core.taken(change, traces.samples.shape[1])
    return deliver(outlets, core.rows, *changed(traces, own))
