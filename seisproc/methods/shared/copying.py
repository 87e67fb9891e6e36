"""Pass traces on unchanged, which is all that `convert` does."""

from collections.abc import Iterable, Iterator

from seisproc.arrays import Array
from seisproc.io.seismic.reader import NO_INTERVAL, Survey
from seisproc.io.seismic.writer import Outlet
from seisproc.methods.shared.ordering import Rows
from seisproc.methods.shared.results import Summary, TraceFiles, TraceResult
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Later, Run
from seisproc.survey.traces import Traces


class Converted(TraceResult):
    command = "convert"

    def _compute(self, files: TraceFiles, run: Runner) -> Summary:
        total = 0
        for survey in self.stretches(len):
            (writer,) = files.writers(survey.header)
            outlet = writer.outlet(len(survey), survey.count, survey.interval)
            for rows, records in copies(run, survey, survey.blocks(), survey.block_count, outlet):
                writer.put(outlet, rows, records)
            total += len(survey)
        note = f"{total} traces of {survey.count} samples at {1e3 * survey.interval:g} ms"
        warnings = [] if survey.interval else [f"{survey.name}: {NO_INTERVAL}"]
        return Summary({"traces": total}, [note], warnings)


def copies(
    run: Run, survey: Survey, blocks: Iterable[Array], count: int, outlet: Outlet
) -> Iterator[Rows]:
    """Pass on `count` blocks of rows unchanged, and give the records that no worker could write."""
    tasks = ((Later(survey.excerpt(rows).read_undecoded), rows, outlet) for rows in blocks)
    for rows, records in run("Copying", _copied, tasks, count):
        if records is not None:
            yield rows, records


def _copied(
    read: tuple[Traces, Array | None], rows: Array, outlet: Outlet
) -> tuple[Array, Array | None]:
    return rows, outlet.offer(rows, outlet.encoded(*read))
