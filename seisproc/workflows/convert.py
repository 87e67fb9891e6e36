"""Any readable input as standard SEG-Y or SU."""

import logging

from seisproc.io.report import Report
from seisproc.io.survey import open_stretches
from seisproc.workflows.job import Job

log = logging.getLogger(__name__)


def convert(job: Job) -> Report:
    writer, total = None, 0
    for survey in open_stretches(job.inputs, job.overrides, separable=len):
        writer = writer or job.writer(survey.header)
        blocks = [(rows[0], rows[-1] + 1) for rows in survey.blocks()]
        for traces in job.run("Converting", survey.read_range, blocks, len(blocks)):
            writer.write(traces)
        total += len(survey)
    if not survey.interval:
        log.warning(f"{survey.name}: no header gives the sample interval; give it with --interval MS")
    log.info(f"{total} traces of {survey.count} samples at {1e3 * survey.interval:g} ms")
    return {"traces": total}
