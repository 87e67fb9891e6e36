"""Any readable input as standard SEG-Y or SU."""

from collections.abc import Iterable, Iterator

from seisproc.arrays import Array
from seisproc.io.seismic.reader import NO_INTERVAL, Survey
from seisproc.io.seismic.stretches import open_stretches
from seisproc.io.seismic.writer import Outlet
from seisproc.survey.traces import Traces
from seisproc.tasks import Later
from seisproc.workflows.job import Job
from seisproc.workflows.ordering import Rows
from seisproc.workflows.summary import Summary


def convert(job: Job) -> Summary:
    writer, total = None, 0
    for survey in open_stretches(job.inputs, job.overrides, separable=len):
        writer = writer or job.writer(survey.header)
        outlet = writer.outlet(len(survey), survey.count, survey.interval)
        for rows, records in copies(job, survey, survey.blocks(), survey.block_count, outlet):
            writer.put(outlet, rows, records)
        total += len(survey)
    note = f"{total} traces of {survey.count} samples at {1e3 * survey.interval:g} ms"
    warnings = [] if survey.interval else [f"{survey.name}: {NO_INTERVAL}"]
    return Summary({"traces": total}, [note], warnings)


def copies(
    job: Job, survey: Survey, blocks: Iterable[Array], count: int, outlet: Outlet
) -> Iterator[Rows]:
    """Pass on `count` blocks of rows unchanged, and give the records that no worker could write."""
    tasks = ((Later(survey.excerpt(rows).read_undecoded), rows, outlet) for rows in blocks)
    for rows, records in job.run("Copying", _copied, tasks, count):
        if records is not None:
            yield rows, records


def _copied(
    read: tuple[Traces, Array | None], rows: Array, outlet: Outlet
) -> tuple[Array, Array | None]:
    return rows, outlet.offer(rows, outlet.encoded(*read))
