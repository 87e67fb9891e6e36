"""Filter, resample and cut traces, a block at a time."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import signal

from seisproc.arrays import Array
from seisproc.errors import InputError, naming
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.stretches import Stream
from seisproc.io.seismic.sweeps import sweep_of
from seisproc.io.seismic.writer import Outlets, Unwritten, deliver
from seisproc.methods.filtering.filters import check_window, filtered
from seisproc.methods.shared.results import Summary, TraceFiles, TraceResult
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Later
from seisproc.parallel.workers import Workers
from seisproc.settings import FilterSettings
from seisproc.survey import headers
from seisproc.survey.components import components
from seisproc.survey.traces import Traces


def filter(
    survey: Survey | Stream | TraceResult, settings: FilterSettings, *, workers: Workers = None
) -> TraceResult:
    """The traces correlated, filtered, resampled and cut, in that order."""
    return _Filtered(survey, settings, workers)


class _Filtered(TraceResult):
    command = "filter"
    settings: FilterSettings

    def _compute(self, files: TraceFiles, run: Runner) -> Summary:
        total, earliest, latest = 0, np.inf, -np.inf
        for survey in self.stretches(None if self.settings.correlate else len):
            survey.require_interval()
            header, blocks, sweep = survey.header.with_time_scalar(), list(survey.blocks()), 0
            if self.settings.correlate:
                if (survey.table_with("corr")["corr"] == headers.CORRELATED).any():
                    raise InputError(f"{survey.name}: its headers say it is correlated already")
                header, blocks = header.with_words(corr=headers.CORRELATED), _records(survey)
                with naming(survey.name):
                    sweep = len(sweep_of(survey.read(blocks[0]), header))
            same = self.settings, survey.name, header, sweep
            first = _filtered(survey.read(blocks[0][: None if sweep else 1]), *same)
            count, interval = first.samples.shape[1], first.interval
            outlets = files.outlets(header, len(survey), count, interval, survey.header.revision)
            tasks = ((Later(survey.excerpt(rows).read), rows, outlets, *same) for rows in blocks)
            files.finish(run("Filtering", _delivered, tasks, len(blocks)))
            total += len(survey)
            if self.settings.window:
                start, length = survey.table["start"], (survey.count - 1 - sweep) * survey.interval
                earliest, latest = min(earliest, start.min()), max(latest, start.max() + length)
        with naming(survey.name):
            check_window(earliest, latest, self.settings)
        note = f"{total} traces of {count} samples at {1e3 * interval:g} ms"
        return Summary({"traces": total, "samples": count, "interval_ms": 1e3 * interval}, [note])


def _records(survey: Survey) -> list[Array]:
    """Each has its own pilot."""
    return np.split(np.arange(len(survey)), np.flatnonzero(np.diff(survey.table["fldr"])) + 1)


def _filtered(
    traces: Traces, settings: FilterSettings, name: str, header: FileHeader, sweep: int
) -> Traces:
    """To correlate, `sweep` has the samples of the first record's, so that all come out as long."""
    with naming(name):
        traces = _correlated(traces, header, sweep) if sweep else traces
        seismic = components({"trid": headers.get(traces.headers, "trid")}) > 0
        samples, start = filtered(traces.samples, traces.interval, traces.start, settings, seismic)
    return Traces(samples, settings.resample or traces.interval, start, traces.headers)


def _correlated(record: Traces, header: FileHeader, length: int) -> Traces:
    """A sweep that arrives at some time becomes a peak there, as high as it was strong."""
    if length >= record.samples.shape[1]:
        raise InputError("its sweep is as long as its traces, which leaves no listening time")
    sweep = np.pad(sweep_of(record, header).astype(float), (0, length))[:length]
    matched = sweep[None, ::-1] / (sweep @ sweep)
    samples = signal.fftconvolve(record.samples, matched, "valid", axes=1)
    headers.put(record.headers, "corr", headers.CORRELATED)
    return replace(record, samples=samples)


def _delivered(traces: Traces, rows: Array, outlets: Outlets, *how: Any) -> Unwritten:
    return deliver(outlets, rows, _filtered(traces, *how))
