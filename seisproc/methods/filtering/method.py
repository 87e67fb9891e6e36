"""Filter, resample and cut traces, a block at a time."""

from seisproc.arrays import Array
from seisproc.errors import naming
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.stretches import Stream
from seisproc.io.seismic.writer import Outlet
from seisproc.methods.filtering.filters import filtered
from seisproc.methods.shared.results import Summary, TraceFiles, TraceResult
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Later
from seisproc.parallel.workers import Workers
from seisproc.settings import FilterSettings
from seisproc.survey.traces import Traces


def filter(
    survey: Survey | Stream | TraceResult, settings: FilterSettings, *, workers: Workers = None
) -> TraceResult:
    """The traces filtered, resampled and cut, in that order. Times stay counted from the shot."""
    return _Filtered(survey, settings, workers)


class _Filtered(TraceResult):
    command = "filter"
    settings: FilterSettings

    def _compute(self, files: TraceFiles, run: Runner) -> Summary:
        total = 0
        for survey in self.stretches(len):
            survey.require_interval()
            (writer,) = files.writers(survey.header.with_time_scalar())
            first = _filtered(survey.read(next(survey.blocks())[:1]), self.settings, survey.name)
            count, interval = first.samples.shape[1], first.interval
            outlet = writer.outlet(len(survey), count, interval, survey.header.revision)
            same = self.settings, survey.name, outlet
            tasks = ((Later(survey.excerpt(rows).read), rows, *same) for rows in survey.blocks())
            results = run("Filtering", _written, tasks, survey.block_count)
            for rows, records in zip(survey.blocks(), results, strict=True):
                writer.put(outlet, rows, records)
            total += len(survey)
        note = f"{total} traces of {count} samples at {1e3 * interval:g} ms"
        return Summary({"traces": total, "samples": count, "interval_ms": 1e3 * interval}, [note])


def _filtered(traces: Traces, settings: FilterSettings, name: str) -> Traces:
    with naming(name):
        samples, start = filtered(traces.samples, traces.interval, traces.start, settings)
    return Traces(samples, settings.resample or traces.interval, start, traces.headers)


def _written(
    traces: Traces, rows: Array, settings: FilterSettings, name: str, outlet: Outlet
) -> Array | None:
    return outlet.offer(rows, outlet.encoded(_filtered(traces, settings, name)))
