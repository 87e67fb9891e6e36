"""Expand the low frequencies of a line or cube, a tile at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import starmap

import numpy as np
import scipy

from seisproc.arrays import Array, spaced
from seisproc.core.lowfreq.holdout import DISTANCES
from seisproc.core.lowfreq.model import Known
from seisproc.core.lowfreq.prepare import Given, LogScore, Prepared, against_log, prepare
from seisproc.core.lowfreq.section import Section
from seisproc.core.lowfreq.wavelet import Axis, Wavelet
from seisproc.core.lowfreq.wells import Well
from seisproc.core.numerics.tiles import Tile
from seisproc.errors import InputError
from seisproc.io.wells.series import read_wavelet, time_depth_text, wavelet_text
from seisproc.settings import LowfreqSettings
from seisproc.tasks import Later
from seisproc.workflows.job import Job
from seisproc.workflows.lowfreq.guides import horizon_on, velocities_on
from seisproc.workflows.lowfreq.request import Request
from seisproc.workflows.lowfreq.tiles import Wanted, expanded, records
from seisproc.workflows.lowfreq.wells import load_wells
from seisproc.workflows.ordering import Rows, as_needed
from seisproc.workflows.panels import Panel, untouched
from seisproc.workflows.placing import MEASURED

FEWEST_SAMPLES = 32  # a few periods
# For a line and for a cube. Smoothing dies out within half an overlap, so tiles need no blending.
TILING = {1: (600, 48), 2: (64, 16)}
VOLUMES = ("reflectivity", "impedance", "background")


@dataclass(frozen=True)
class Expanded:
    panel: Panel  # the one with the wells, or else the largest
    layout: str
    prepared: Prepared
    at_wells: list[LogScore]
    left_out: list[LogScore]  # without each well's own help, if there are several
    section: Section
    settings: LowfreqSettings

    @property
    def trust_by_distance(self) -> tuple[Array, Array]:
        """Traces from the nearest well, as far out as there are any, and the correlation there."""
        if (trust := self.prepared.holdout.by_distance) is None:
            return DISTANCES[:0], np.zeros(0)
        wells = [self.prepared.ties[n].well.cell for n in self.prepared.carriers]
        cells = np.argwhere(self.panel.grid >= 0)
        farthest = scipy.spatial.KDTree(wells).query(cells[spaced(len(cells), MEASURED)])[0].max()
        return DISTANCES[farthest >= DISTANCES], trust[farthest >= DISTANCES]


def lowfreq_expand(job: Job, settings: LowfreqSettings, request: Request) -> Expanded:
    survey = job.survey()
    layout = job.grids(survey)
    if survey.count < FEWEST_SAMPLES or not layout.grids:
        raise InputError(f"{survey.name}: needs seismic traces of {FEWEST_SAMPLES} samples or more")
    panels = [Panel(survey, grid, TILING) for grid in layout.grids]
    main, logs = load_wells(survey, panels, request.wells)
    section = Section(main.read, main.grid.shape)
    job.progress("Measuring the wavelet and the wells", 0, 1)
    prepared = _prepare(main, section, logs, settings, request)
    if request.background and not prepared.carriers:
        raise InputError(f"{request.background}: a background needs a well that ties")
    _save_ties(job, main, prepared, request)
    _write(job, panels, main, prepared, request)
    at_wells = [against_log(section, prepared, n) for n in range(len(logs))]
    several = range(len(logs) if len(logs) > 1 else 0)
    left_out = [against_log(section, prepared, n, leave_out=True) for n in several]
    return Expanded(main, layout.kind, prepared, at_wells, left_out, section, settings)


def _prepare(
    panel: Panel, section: Section, logs: list[Well], settings: LowfreqSettings, request: Request
) -> Prepared:
    axis, name = Axis(panel.count, panel.survey.interval), panel.survey.name
    ricker = request.wavelet if isinstance(request.wavelet, float) else 0
    if max(settings.crossover or 0, ricker) >= axis.hertz[-1]:
        raise InputError(f"{name}: its traces hold nothing above {axis.hertz[-1]:g} Hz")
    wavelet = Wavelet.ricker(axis, ricker) if ricker else None
    if isinstance(request.wavelet, str):
        wavelet = Wavelet.from_series(axis, *read_wavelet(request.wavelet))
    times = panel.start + axis.interval * np.arange(axis.count)
    window = None
    if request.tie_window:
        window = (times >= request.tie_window[0]) & (times <= request.tie_window[1])
    picked = [horizon_on(panel, path) for path in request.horizons]
    horizons = np.stack(picked, axis=-1) if picked else None
    velocities = velocities_on(panel, request.velocity) if request.velocity else {}
    try:
        return prepare(section, axis, Given(logs, wavelet, window, horizons, velocities), settings)
    except InputError as error:
        raise InputError(f"{name}: {str(error).removeprefix(name + ': ')}") from None


def _write(
    job: Job, panels: list[Panel], main: Panel, prepared: Prepared, request: Request
) -> None:
    survey = main.survey
    paths = {name: path for name in VOLUMES if (path := getattr(request, name))}
    writers = [job.writer(survey.header, path) for path in (None, *paths.values())]
    outlets = [writer.outlet(len(survey), survey.count, survey.interval) for writer in writers]
    wanted = Wanted(outlets, ["samples", *paths])
    unwritten = _unwritten(job, panels, main, prepared, wanted)
    for rows, made in as_needed(unwritten, len(survey), *outlets):
        for n, (writer, outlet) in enumerate(zip(writers, outlets)):
            writer.put(outlet, rows, np.ascontiguousarray(made[:, n]))


def _unwritten(
    job: Job, panels: list[Panel], main: Panel, prepared: Prepared, wanted: Wanted
) -> Iterator[Rows]:
    """The records that no worker could write."""
    survey = main.survey
    for rows in untouched(survey, [panel.grid for panel in panels]):
        nothing = [np.zeros((len(rows), survey.count), np.float32)] * len(wanted.outlets)
        yield rows, np.stack(records(survey.read(rows), nothing, wanted.outlets), axis=1)
    work = [(panel, tile) for panel in panels for tile in panel.tiles if len(panel.core(tile).rows)]

    def task(panel: Panel, tile: Tile) -> tuple[object, ...]:
        known, core = prepared.known(tile.where) if panel is main else Known([]), panel.core(tile)
        traces = Later(survey.excerpt(core.rows).read)
        return panel.later(tile.where), prepared.model, known, core, traces, wanted

    yield from filter(None, job.run("Expanding", expanded, starmap(task, work), len(work)))


def _save_ties(job: Job, panel: Panel, prepared: Prepared, request: Request) -> None:
    if request.save_wavelet:
        job.outputs.open(request.save_wavelet, False).write(
            wavelet_text(*prepared.wavelet.series())
        )
    for path, (well, *_) in zip(request.save_time_depth, prepared.ties):
        if well.depths is None:
            raise InputError(f"{well.name}: it is in time, so it has no depths to save in {path}")
        job.outputs.open(path, False).write(time_depth_text(well.depths, well.times + panel.start))
