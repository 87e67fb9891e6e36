"""Any readable input as standard SEG-Y or SU."""

from seisproc.arrays import Array
from seisproc.io.seismic.reader import NO_INTERVAL, Survey
from seisproc.io.seismic.stretches import open_stretches
from seisproc.io.seismic.writer import TraceWriter
from seisproc.workflows.job import Job
from seisproc.workflows.summary import Summary


def _records(survey: Survey, rows: Array, writer: TraceWriter) -> Array:
    undecoded = survey.read_undecoded(rows)
    return writer.encoded(*undecoded) if undecoded else writer.encoded(survey.read(rows))


def convert(job: Job) -> Summary:
    writer, total = None, 0
    for survey in open_stretches(job.inputs, job.overrides, separable=len):
        writer = writer or job.writer(survey.header)
        tasks = ((survey, rows, writer) for rows in survey.blocks())
        for records in job.run("Converting", _records, tasks, survey.block_count):
            writer.put(records, survey.interval)
        total += len(survey)
    note = f"{total} traces of {survey.count} samples at {1e3 * survey.interval:g} ms"
    warnings = [] if survey.interval else [f"{survey.name}: {NO_INTERVAL}"]
    return Summary({"traces": total}, [note], warnings)
