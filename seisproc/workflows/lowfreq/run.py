"""Expand the low frequencies of a line or cube, a tile at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Samples
from seisproc.core.lowfreq.expand import Guide, Model, expand
from seisproc.core.lowfreq.section import LogScore, Prepared, Section, against_log, prepare
from seisproc.core.lowfreq.wavelet import Axis, Wavelet
from seisproc.core.lowfreq.wells import Well
from seisproc.errors import InputError
from seisproc.io.wells.series import read_wavelet
from seisproc.settings import LowfreqSettings
from seisproc.tasks import Tasks
from seisproc.workflows.job import Job
from seisproc.workflows.lowfreq.request import Request
from seisproc.workflows.lowfreq.wells import load_wells
from seisproc.workflows.ordering import Rows, in_row_order
from seisproc.workflows.panels import Panel, untouched

FEWEST_SAMPLES = 32  # a few periods
PREVIEW_REACH = 300  # traces on either side of the first well, in the picture


class Preview(NamedTuple):
    """A stretch of the line, or of one inline, through the first well."""

    before: Samples
    after: Samples
    first: int  # place of its first trace, from 0


@dataclass(frozen=True)
class Expanded:
    panel: Panel  # the one with the wells, or else the largest
    layout: str
    prepared: Prepared
    at_wells: list[LogScore]
    left_out: list[LogScore]  # without each well's own help, if there are several
    preview: Preview | None


def lowfreq_expand(
    job: Job, settings: LowfreqSettings, request: Request, preview: bool
) -> Expanded:
    survey = job.survey()
    layout = job.grids(survey)
    if survey.count < FEWEST_SAMPLES or not layout.grids:
        raise InputError(f"{survey.name}: needs seismic traces of {FEWEST_SAMPLES} samples or more")
    panels = [Panel(survey, grid) for grid in layout.grids]
    main, logs = load_wells(survey, panels, request.wells)
    section = Section(main.read, main.grid.shape)
    job.progress("Measuring the wavelet and the wells", 0, 1)
    prepared = _prepare(main, section, logs, settings, request)
    _write(job, panels, main, prepared, request)
    at_wells = [against_log(section, prepared, n) for n in range(len(logs))]
    several = range(len(logs) if len(logs) > 1 else 0)
    left_out = [against_log(section, prepared, n, leave_out=True) for n in several]
    shown = _preview(section, prepared) if preview else None
    return Expanded(main, layout.kind, prepared, at_wells, left_out, shown)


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
    try:
        return prepare(section, axis, logs, wavelet, settings, window)
    except InputError as error:
        raise InputError(f"{name}: {str(error).removeprefix(name + ': ')}") from None


def _write(
    job: Job, panels: list[Panel], main: Panel, prepared: Prepared, request: Request
) -> None:
    survey, extras = main.survey, (request.reflectivity, request.impedance)
    output = job.writer(survey.header)
    writers = [job.writer(survey.header, path) for path in extras if path]
    results = _results(job, panels, main, prepared, (bool(extras[0]), bool(extras[1])))
    for rows, samples in in_row_order(results, len(survey)):
        traces = survey.read(rows)
        output.write(replace(traces, samples=traces.where_given(samples[:, 0])))
        for n, writer in enumerate(writers, 1):
            writer.write(replace(traces, samples=samples[:, n]))


def _results(
    job: Job, panels: list[Panel], main: Panel, prepared: Prepared, extras: tuple[bool, bool]
) -> Iterator[Rows]:
    """(trace, output, sample): the traces, then reflectivity and impedance as `extras` asks."""
    survey = main.survey
    for rows in untouched(survey, [panel.grid for panel in panels]):
        yield rows, np.zeros((len(rows), 1 + sum(extras), survey.count), np.float32)

    def tasks() -> Tasks:
        for panel in panels:
            for tile in panel.tiles:
                guides = prepared.guides(tile.where) if panel is main else []
                yield panel.later(tile.where), prepared.model, guides, *extras

    done = job.run("Expanding", _work, tasks(), sum(len(panel.tiles) for panel in panels))
    for panel in panels:
        yield from panel.blend(done, panel.grid)


def _work(
    data: Samples, model: Model, guides: list[Guide], reflectivity: bool, impedance: bool
) -> Samples:
    axis = Axis(data.shape[-1], model.wavelet.axis.interval)
    if axis != model.wavelet.axis:  # a gather whose delays vary otherwise
        model = replace(model, wavelet=model.wavelet.on(axis))
    result = expand(data, model, guides)
    parts = [result.samples]
    if reflectivity:
        parts.append(result.reflectivity)
    if impedance:
        parts.append(result.impedance)
    return np.stack(parts, axis=-2, dtype=np.float32)


def _preview(section: Section, prepared: Prepared) -> Preview:
    middle = tuple(size // 2 for size in section.shape)
    cell = prepared.ties[0].well.cell if prepared.ties else middle
    where = (*section.around(cell, 1)[:-1], section.around(cell, PREVIEW_REACH)[-1])
    before = section.read(where)
    after = expand(before, prepared.model, prepared.guides(where)).samples
    if before.ndim == 3:
        inline = cell[0] - where[0].start
        before, after = before[inline], after[inline]
    return Preview(before, after, where[-1].start)
