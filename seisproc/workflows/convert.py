"""Any readable input as standard SEG-Y or SU."""

import logging

from seisproc.arrays import Array
from seisproc.io.report import Report
from seisproc.io.survey import Survey, open_stretches
from seisproc.io.writer import TraceWriter
from seisproc.workflows.job import Job

log = logging.getLogger(__name__)


def _records(survey: Survey, rows: Array, writer: TraceWriter) -> Array:
    undecoded = survey.read_undecoded(rows)
    return writer.encoded(*undecoded) if undecoded else writer.encoded(survey.read(rows))


def convert(job: Job) -> Report:
    writer, total = None, 0
    for survey in open_stretches(job.inputs, job.overrides, separable=len):
        writer = writer or job.writer(survey.header)
        tasks = ((survey, rows, writer) for rows in survey.blocks())
        for records in job.run("Converting", _records, tasks, survey.block_count):
            writer.put(records, survey.interval)
        total += len(survey)
    if not survey.interval:
        log.warning(f"{survey.name}: no header gives the sample interval; give it with --interval MS")
    log.info(f"{total} traces of {survey.count} samples at {1e3 * survey.interval:g} ms")
    return {"traces": total}
