"""Filter, resample and cut traces, a block at a time."""

from seisproc.arrays import Array
from seisproc.core.conditioning.filters import filtered
from seisproc.errors import InputError
from seisproc.io.seismic.stretches import open_stretches
from seisproc.io.seismic.writer import Outlet
from seisproc.settings import FilterSettings
from seisproc.survey.traces import Traces
from seisproc.tasks import Later
from seisproc.workflows.job import Job
from seisproc.workflows.summary import Summary


def filter_traces(job: Job, settings: FilterSettings) -> Summary:
    writer, total = None, 0
    for survey in open_stretches(job.inputs, job.overrides, separable=len):
        survey.require_interval()
        writer = writer or job.writer(survey.header.with_time_scalar())
        first = _filtered(survey.read(next(survey.blocks())[:1]), settings, survey.name)
        count, interval = first.samples.shape[1], first.interval
        outlet = writer.outlet(len(survey), count, interval, survey.header.revision)
        same = settings, survey.name, outlet
        tasks = ((Later(survey.excerpt(rows).read), rows, *same) for rows in survey.blocks())
        results = job.run("Filtering", _written, tasks, survey.block_count)
        for rows, records in zip(survey.blocks(), results, strict=True):
            writer.put(outlet, rows, records)
        total += len(survey)
    figures = {"traces": total, "samples": count, "interval_ms": 1e3 * interval}
    return Summary(dict(figures), [f"{total} traces of {count} samples at {1e3 * interval:g} ms"])


def _filtered(traces: Traces, settings: FilterSettings, name: str) -> Traces:
    try:
        samples, start = filtered(traces.samples, traces.interval, traces.start, settings)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return Traces(samples, settings.resample or traces.interval, start, traces.headers)


def _written(
    traces: Traces, rows: Array, settings: FilterSettings, name: str, outlet: Outlet
) -> Array | None:
    return outlet.offer(rows, outlet.encoded(_filtered(traces, settings, name)))
