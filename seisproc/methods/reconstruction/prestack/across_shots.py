"""Reconstruct a prestack survey across its shots, a tile at a time."""

from collections.abc import Iterator
from itertools import starmap

import numpy as np

from seisproc.arrays import Array, Samples, labels, rows_of, spaced
from seisproc.errors import InputError
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.writer import Unwritten, deliver
from seisproc.io.velocities import INTERVAL, read_velocities
from seisproc.methods.reconstruction.by_gather import TILING
from seisproc.methods.reconstruction.gaps import changed
from seisproc.methods.reconstruction.leakage import removal
from seisproc.methods.reconstruction.prestack import targets
from seisproc.methods.reconstruction.prestack.moveout import Velocity
from seisproc.methods.reconstruction.prestack.places import Places
from seisproc.methods.reconstruction.prestack.tile import Made, make_tile
from seisproc.methods.reconstruction.prestack.tiling import FEWEST_RECORDED, Recorded, Tiling
from seisproc.methods.reconstruction.report import Filling, Findings, PrestackReport
from seisproc.methods.reconstruction.scales import TRACES_FOR_PERIOD, mean_period
from seisproc.methods.shared.ordering import Rows
from seisproc.methods.shared.panels import Panel, own_times
from seisproc.methods.shared.placing import VelocityField
from seisproc.methods.shared.results import TraceFiles
from seisproc.parallel.tasks import Run
from seisproc.survey import geographic, positions
from seisproc.survey.components import components

AT_ONCE = 1000  # traces that pass through unchanged


def is_prestack(survey: Survey, fewest_shots: int) -> bool:
    """Whether it is one component, from several shots, with coordinates that are lengths."""
    table, component = survey.table, components(survey.table)
    return bool(
        positions.has_coordinates(table)
        and labels(table["sx"], table["sy"]).max() + 1 >= fewest_shots
        and len(np.unique(component[component > 0])) == 1
        and not np.isin(table["counit"], geographic.CODES).any()
    )


def _sizes(samples: Samples) -> Array:
    return np.asarray(np.abs(samples).mean(axis=1, dtype=float))


class Prestack:
    """The work on one survey. It has none if too few of its traces are live."""

    def __init__(self, survey: Survey, filling: Filling, run: Run) -> None:
        self._survey, self._run, every = survey, run, targets.as_recorded(survey)
        tasks = ((survey.later_samples(rows),) for rows in survey.blocks())
        size = np.concatenate([*run("Reading", _sizes, tasks, survey.block_count)])
        seismic = components(survey.table) > 0
        self._live = np.flatnonzero(seismic & (size > 0))
        self.has_work = len(self._live) >= FEWEST_RECORDED
        if not self.has_work:
            return
        self.wanted = targets.with_absent(every, seismic) if filling.fill_gaps else every
        if filling.targets:
            self.wanted = targets.read_targets(filling.targets, rows_of(every, seismic))
        renumber = bool(filling.targets or self.wanted.new.any())
        self._headers = targets.Headers(survey, self.wanted, rows_of(every, seismic), renumber)
        self._panel = Panel(survey, np.arange(len(survey)), TILING)
        self._made = np.flatnonzero(seismic[self.wanted.row])  # auxiliary traces pass through
        self._velocities = _velocities(survey, filling.velocity)

        own = np.full(len(survey), -1)
        own[self._live] = np.arange(len(self._live))
        self.missing = (self.wanted.new | (own[self.wanted.row] < 0)) & seismic[self.wanted.row]
        some = self._live[spaced(len(self._live), TRACES_FOR_PERIOD)]
        period = mean_period(survey.live_samples(some))
        self._recorded = Recorded(places_of(rows_of(every, self._live)), size[self._live], period)
        own = np.where(self.missing, -1, own[self.wanted.row])[self._made]
        self._tiling = Tiling(self._recorded, places_of(rows_of(self.wanted, self._made)), own)

    def trial(self, tiles: int) -> PrestackReport:
        """On some tiles, with missing traces if there are any."""
        every = self._tiling.tiles
        lacking = [rows for rows in every if self.missing[self._made[rows]].any()] or every
        found, chosen = self._findings(), [lacking[n] for n in spaced(len(lacking), tiles)]
        for places, made in self._made_in(chosen):
            found.add_tile(places, made)
        return found

    def write(self, files: TraceFiles, found: Findings) -> None:
        survey, done = self._survey, self._findings()
        outlets = files.outlets(survey.header, len(self.missing), survey.count, survey.interval)

        def delivered(places: Array, change: Samples) -> Unwritten:
            traces = self._headers.traces(places)
            recorded = traces.samples * traces.live[:, None]
            taken = removal(recorded, change, done.edited[places])
            found.add_removal(self.wanted.row[places] + 1, taken)
            done.keep_for_picture(places, traces, change)
            return deliver(outlets, places, *changed(traces, change))

        files.finish(starmap(delivered, self._changes(done)))
        found.add_prestack(len(survey), done)

    def _findings(self) -> PrestackReport:
        return PrestackReport(self.wanted, self._recorded, self.missing, self._survey.interval)

    def _changes(self, found: PrestackReport) -> Iterator[Rows]:
        count = self._survey.count
        others = np.setdiff1d(np.arange(len(self.wanted.row)), self._made)
        for first in range(0, len(others), AT_ONCE):
            places = others[first : first + AT_ONCE]
            yield places, np.zeros((len(places), count), np.float32)
        for places, made in self._made_in(self._tiling.tiles):
            found.add_tile(places, made)
            yield places, own_times(made.change, self._panel.shift[self.wanted.row[places]], count)

    def _made_in(self, tiles: list[Array]) -> Iterator[tuple[Array, Made]]:
        """Each tile's places in the output, and its result."""
        planned = (self._tiling.task(rows, self._velocity(rows)) for rows in tiles)
        tasks = ((self._panel.later((self._live[reads],)), tile) for reads, tile in planned)
        results = self._run("Reconstructing", make_tile, tasks, len(tiles))
        return zip((self._made[rows] for rows in tiles), results, strict=True)

    def _velocity(self, rows: Array) -> Velocity | None:
        if not (field := self._velocities):
            return None
        time = self._panel.start + self._survey.interval * np.arange(self._panel.count)
        speeds = field.at(self.wanted.row[self._made[rows]]).mean(axis=0)
        return Velocity(time, np.interp(time, field.times, speeds))


def places_of(traces: targets.Targets) -> Places:
    return Places(traces.source[:, :2], traces.receiver[:, :2])


def _velocities(survey: Survey, path: str | None) -> VelocityField | None:
    if not path:
        return None
    if (given := read_velocities(path)).kind == INTERVAL:
        raise InputError(f"{path}: it holds interval velocities, and moveout needs stacking ones")
    return VelocityField(survey, given)
