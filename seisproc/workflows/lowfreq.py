"""Expand the low frequencies of a line or cube, a tile at a time."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.lowfreq import wells
from seisproc.core.lowfreq.expand import Guide, Model, expand
from seisproc.core.lowfreq.section import Prepared, Section, against_log, prepare
from seisproc.core.lowfreq.wavelet import Axis, Wavelet
from seisproc.errors import InputError
from seisproc.io.report import Report
from seisproc.io.series import read_wavelet
from seisproc.settings import LowfreqSettings
from seisproc.workflows.job import Job, in_row_order, save_figure
from seisproc.workflows.panels import Panel, survey_grids, untouched
from seisproc.workflows.wells import load_well

log = logging.getLogger(__name__)

POOR = 0.5  # correlation, of a tie or of the hidden band
FEWEST_SAMPLES = 32


@dataclass(frozen=True)
class Request:
    wells: Sequence[tuple[str, Mapping[str, str]]]
    wavelet: str | float | None  # a file, or a Ricker's peak frequency
    tie_window: tuple[float, float] | None
    reflectivity: str | None
    impedance: str | None
    gather_by: str | None


def lowfreq_expand(job: Job, settings: LowfreqSettings, request: Request) -> Report:
    survey = job.survey()
    layout = survey_grids(survey, request.gather_by)
    if survey.count < FEWEST_SAMPLES or not layout.grids:
        raise InputError(f"{survey.name}: needs seismic traces of {FEWEST_SAMPLES} samples or more")
    if layout.kind.endswith("gathers"):
        log.warning("these look like unstacked gathers, for which the convolutional model holds only roughly")
    panels = [Panel(survey, grid) for grid in layout.grids]
    placed = [load_well(survey, panels, *well) for well in request.wells]
    if any(panel is not placed[0][0] for panel, _ in placed):
        raise InputError(f"{survey.name}: the wells lie on different lines or gathers; expand each on its own")
    main = placed[0][0] if placed else max(panels, key=lambda panel: panel.grid.size)
    section = Section(main.read, main.grid.shape)
    job.progress("Measuring the wavelet and the wells", 0, 1)
    prepared = _prepare(main, section, [well for _, well in placed], settings, request)
    extras = {name: path for name in ("reflectivity", "impedance") if (path := getattr(request, name))}
    parts, writers = ["samples", *extras], [job.writer(survey.header, path) for path in (None, *extras.values())]

    def results() -> Iterator[tuple[Array, Samples]]:
        for rows in untouched(survey, layout):
            yield rows, np.zeros((len(rows), len(parts), survey.count), np.float32)
        tasks = (
            (panel.read(tile.where), prepared.model, prepared.guides(tile.where) if panel is main else [], parts)
            for panel in panels
            for tile in panel.tiles
        )
        done = job.run("Expanding", _work, tasks, sum(len(panel.tiles) for panel in panels))
        for panel in panels:
            for _, cells, samples in panel.blend(done):
                if (present := panel.grid.ravel()[cells] >= 0).any():
                    yield panel.grid.ravel()[cells[present]], samples[present]

    for rows, samples in in_row_order(results(), len(survey)):
        traces = survey.read(rows)
        writers[0].write(
            replace(traces, samples=np.where(samples[:, 0].any(1, keepdims=True), samples[:, 0], traces.samples))
        )
        for n, writer in enumerate(writers[1:], 1):
            writer.write(replace(traces, samples=samples[:, n]))
    if job.qc:
        _draw(job, main, section, prepared)
    return _summary(main, section, prepared) | {"traces": len(survey), "layout": layout.kind}


def _prepare(
    panel: Panel, section: Section, logs: list[wells.Well], settings: LowfreqSettings, request: Request
) -> Prepared:
    axis, wavelet = Axis(panel.count, panel.survey.interval), None
    if max(settings.crossover or 0, request.wavelet if isinstance(request.wavelet, float) else 0) >= axis.hertz[-1]:
        raise InputError(f"{panel.survey.name}: its traces hold nothing above {axis.hertz[-1]:g} Hz")
    if isinstance(request.wavelet, str):
        wavelet = Wavelet.from_series(axis, *read_wavelet(request.wavelet))
    elif request.wavelet:
        wavelet = Wavelet.ricker(axis, request.wavelet)
    times, (begin, end) = panel.start + axis.interval * np.arange(axis.count), request.tie_window or (-np.inf, np.inf)
    try:
        return prepare(section, axis, logs, wavelet, settings, (times >= begin) & (times <= end))
    except InputError as error:
        raise InputError(f"{panel.survey.name}: {str(error).removeprefix(panel.survey.name + ': ')}") from None


def _work(data: Samples, model: Model, guides: list[Guide], parts: list[str]) -> Samples:
    if data.shape[-1] != model.wavelet.axis.count:  # a gather whose delays vary otherwise
        model = replace(model, wavelet=model.wavelet.on(Axis(data.shape[-1], model.wavelet.axis.interval)))
    result = expand(data, model, guides)
    return np.stack([getattr(result, name) for name in parts], axis=-2, dtype=np.float32)


def _summary(panel: Panel, section: Section, prepared: Prepared) -> Report:
    crossover, skill, listed = prepared.model.wavelet.crossover, prepared.holdout_correlation, []
    log.info(f"{len(panel.survey)} traces; crossover {crossover:.1f} Hz; holdout_correlation {skill:.2f}")
    if skill < POOR:
        log.warning(
            "the hidden band is predicted poorly: the new low frequencies are a guess, however plausible they look"
        )
    for n, tie in enumerate(prepared.ties):
        well = {
            "file": tie.well.name, "trace": panel.grid[tie.well.cell] + 1, "tie_correlation": tie.correlation,
            "shift_ms": 1e3 * tie.shift, "stretch": tie.stretch, "phase_degrees": np.degrees(tie.phase),
            "reversed_polarity": bool(abs(tie.phase) > np.pi / 2), "q": against_log(section, prepared, n, False)[1],
        }  # fmt: skip
        text = "{file} at trace {trace}: tie {tie_correlation:.2f} (shift {shift_ms:+.0f} ms, stretch {stretch:+.1%},"
        text += " phase {phase_degrees:+.0f} degrees); Q {q:+.2f}"
        if len(prepared.ties) > 1:
            well["left_out_correlation"], well["left_out_q"] = against_log(section, prepared, n, True)
            text += "; left out, its low band is predicted at {left_out_correlation:.2f}"
        log.info(text.format(**well))
        if tie.correlation < POOR:
            log.warning(
                f"{tie.well.name}: the tie is poor; check the well's place and start time, or give --tie-window"
            )
        listed.append(well)
    sparse = prepared.holdout_without_wells
    return {"crossover_hz": crossover, "holdout_correlation": skill, "holdout_without_wells": sparse, "wells": listed}


def _draw(job: Job, panel: Panel, section: Section, prepared: Prepared) -> None:
    from seisproc.plots.lowfreq import WellTie, lowfreq_figure
    from seisproc.plots.sections import Section as Picture

    wavelet, axis, ties = prepared.model.wavelet, prepared.model.wavelet.axis, []
    cell = prepared.ties[0].well.cell if prepared.ties else tuple(size // 2 for size in section.shape)
    where = (*section.around(cell, 1)[:-1], section.around(cell, 300)[-1])
    before = section.read(where)
    after = expand(before, prepared.model, prepared.guides(where)).samples
    if before.ndim == 3:
        before, after = before[cell[0] - where[0].start], after[cell[0] - where[0].start]
    low = 1 - axis.above(0.5 * wavelet.crossover, 0.7 * wavelet.crossover)
    start, numbers = np.full(len(before), panel.start), where[-1].start + 1 + np.arange(len(before))
    bands = [
        Picture(
            axis.filter(samples, low), axis.interval, start, f"Below {0.6 * wavelet.crossover:.1f} Hz, {title}", numbers
        )
        for samples, title in ((before, "before"), (after, "after"))
    ]
    for tie in prepared.ties[:3]:
        synthetic = prepared.model.unit * tie.scale * wells.synthetic(tie.well, wavelet)[0]
        ties.append(WellTie(section.read(tie.well.cell), synthetic, tie.correlation))
    assert job.qc
    save_figure(lowfreq_figure(before, after, wavelet.crossover, bands, ties), job.qc)
