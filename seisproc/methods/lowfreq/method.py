"""Expand the low frequencies of a line or cube, a tile at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import starmap

import numpy as np
import scipy

from seisproc.arrays import Array, Samples, spaced
from seisproc.core.numerics.tiles import Tile
from seisproc.errors import InputError, UsageError, naming
from seisproc.io.output import Target, opened
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.writer import Outlet, Unwritten, deliver
from seisproc.io.wells.logs import WellLog
from seisproc.io.wells.series import time_depth_text, wavelet_text
from seisproc.messages import Listener
from seisproc.methods.lowfreq.expand import Expansion
from seisproc.methods.lowfreq.guides import FileOrArray, horizons_on, velocities_on, wavelet_on
from seisproc.methods.lowfreq.holdout import DISTANCES
from seisproc.methods.lowfreq.locating import locate_wells
from seisproc.methods.lowfreq.model import Known
from seisproc.methods.lowfreq.prepare import Given, Prepared, prepare
from seisproc.methods.lowfreq.summary import summarise
from seisproc.methods.lowfreq.volume import Volume
from seisproc.methods.lowfreq.wavelet import Axis
from seisproc.methods.lowfreq.wells import Well
from seisproc.methods.shared.panels import Core, Panel, untouched
from seisproc.methods.shared.placing import MEASURED
from seisproc.methods.shared.results import Figure, Summary, TraceFiles, TraceResult
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Later, Run
from seisproc.parallel.workers import Workers
from seisproc.settings import LowfreqSettings
from seisproc.survey.traces import Traces

FEWEST_SAMPLES = 32  # a few periods
# For a line and for a cube. Smoothing dies out within half an overlap, so tiles need no blending.
TILING = {1: (600, 48), 2: (64, 16)}


def lowfreq_expand(
    survey: Survey | TraceResult,
    settings: LowfreqSettings | None = None,
    *,
    wells: Sequence[WellLog | Well] = (),
    wavelet: FileOrArray | None = None,
    tie_window: tuple[float, float] | None = None,
    horizons: Sequence[FileOrArray] = (),
    velocity: FileOrArray | None = None,
    workers: Workers = None,
) -> "Expanded":
    """A line or cube with its low band restored. Its `write` can save impedance too.

    wells : from `read_well`, or each a `Well`
    wavelet : a file, a Ricker wavelet's peak frequency, or samples with time 0 in their middle
    tie_window : seconds between which the wells are tied
    horizons : each a file, or seconds after the first sample for each trace, with NaN in gaps
    velocity : a file, or an interval velocity in m/s for each sample
    """
    if (len(horizons) or velocity is not None) and not wells:
        raise UsageError("--horizon and --velocity need a --well")
    result = Expanded(survey, settings or LowfreqSettings(), workers)
    survey, logged = result.given, [one for one in wells if isinstance(one, WellLog)]
    result.heard = Listener(survey.warnings + [text for one in logged for text in one.warnings])
    with result.heard:
        if survey.count < FEWEST_SAMPLES or not survey.layout.grids:
            raise InputError(
                f"{survey.name}: needs seismic traces of {FEWEST_SAMPLES} samples or more"
            )
        result.panels = [Panel(survey, grid, TILING) for grid in survey.layout.grids]
        panel, logs = locate_wells(survey, result.panels, wells)
        axis = Axis(panel.count, survey.interval)
        times = panel.start + axis.interval * np.arange(axis.count)
        window = (times >= tie_window[0]) & (times <= tie_window[1]) if tie_window else None
        pulse = wavelet_on(panel, wavelet, result.settings.crossover)
        guides = horizons_on(panel, horizons), velocities_on(panel, velocity)
        given = Given(logs, pulse, window, *guides)
        result.panel, result.volume = panel, Volume(panel.read, panel.grid.shape)
        with naming(survey.name):
            result.prepared = prepare(result.volume, axis, given, result.settings)
    return result


class Expanded(TraceResult):
    command = "lowfreq-expand"
    given: Survey
    settings: LowfreqSettings
    panels: list[Panel]
    panel: Panel  # the one with the wells, or else the largest
    volume: Volume  # its traces
    prepared: Prepared

    @cached_property
    def summary(self) -> Summary:
        return summarise(self)

    @property
    def trust_by_distance(self) -> tuple[Array, Array]:
        """Traces from the nearest well, as far out as there are any, and the correlation there."""
        if (trust := self.prepared.holdout.by_distance) is None:
            return DISTANCES[:0], np.zeros(0)
        wells = [self.prepared.ties[n].well.cell for n in self.prepared.carriers]
        cells = np.argwhere(self.panel.grid >= 0)
        farthest = scipy.spatial.KDTree(wells).query(cells[spaced(len(cells), MEASURED)])[0].max()
        return DISTANCES[farthest >= DISTANCES], trust[farthest >= DISTANCES]

    def write(
        self,
        path: Target,
        *,
        format: str | None = None,
        reflectivity: Target | None = None,
        impedance: Target | None = None,
        background: Target | None = None,
    ) -> None:
        """The traces, and any of the others. Impedance is in the unit of the wells' logs."""
        if background and not self.prepared.carriers:
            raise InputError(f"{self.given.name}: a background needs a well that ties")
        others = {"reflectivity": reflectivity, "impedance": impedance, "background": background}
        self._write(format, samples=path, **others)

    def write_wavelet(self, path: Target) -> None:
        with opened(table=path) as outputs:
            outputs["table"].write(wavelet_text(*self.prepared.wavelet.series()))

    def write_time_depth(self, path: Target, well: int = 0) -> None:
        """The tied times of one of the wells, which count from 0."""
        tied = self.prepared.ties[well].well
        if tied.depths is None:
            raise InputError(f"{tied.name}: it is in time, so it has no depths to save")
        with opened(table=path) as outputs:
            outputs["table"].write(time_depth_text(tied.depths, tied.times + self.panel.start))

    def figure(self) -> Figure:
        from seisproc.methods.lowfreq.figure import draw

        return draw(self)

    def _compute(self, files: TraceFiles, run: Runner) -> Summary:
        survey = self.given
        outlets = files.outlets(survey.header, len(survey), survey.count, survey.interval)
        files.finish(self._delivered(dict(zip(files.outputs, outlets)), run))
        return self.summary

    def _delivered(self, outlets: dict[str, Outlet], run: Run) -> Iterator[Unwritten]:
        survey, prepared = self.given, self.prepared
        for rows in untouched(survey, survey.layout.grids):
            nothing = [np.zeros((len(rows), survey.count), np.float32)] * len(outlets)
            yield _under_headers(survey.read(rows), rows, nothing, outlets)
        tiles = ((panel, tile) for panel in self.panels for tile in panel.tiles)
        work = [(panel, tile) for panel, tile in tiles if len(panel.core(tile).rows)]

        def task(panel: Panel, tile: Tile) -> tuple[object, ...]:
            known = prepared.known(tile.where) if panel is self.panel else Known([])
            traces = Later(survey.excerpt((core := panel.core(tile)).rows).read)
            model = prepared.model.on(Axis(panel.count, survey.interval))
            return Later(Expansion, panel.later(tile.where), model, known), core, traces, outlets

        yield from run("Expanding", _expanded, starmap(task, work), len(work))


def _expanded(tile: Expansion, core: Core, traces: Traces, outlets: dict[str, Outlet]) -> Unwritten:
    """The outlets are named for the results of an `Expansion`."""
    results = [core.taken(getattr(tile, name), traces.samples.shape[1]) for name in outlets]
    return _under_headers(traces, core.rows, results, outlets)


def _under_headers(
    traces: Traces, rows: Array, results: list[Samples], outlets: dict[str, Outlet]
) -> Unwritten:
    """Dead traces keep what they held."""
    samples = traces.where_given(results[0]), *results[1:]
    return deliver([*outlets.values()], rows, *(replace(traces, samples=own) for own in samples))
