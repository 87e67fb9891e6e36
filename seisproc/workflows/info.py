"""What is in a survey, how it is laid out, and what looks wrong."""

import logging

import numpy as np

from seisproc import geometry, grids
from seisproc.io import fileheader
from seisproc.io.report import Report
from seisproc.io.survey import Survey, open_survey
from seisproc.workflows.job import Job

log = logging.getLogger(__name__)


class _Problems(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: dict[str, None] = {}

    def emit(self, record: logging.LogRecord) -> None:
        self.messages[record.getMessage()] = None


def describe(job: Job) -> Report:
    problems = _Problems()
    logging.getLogger("seisproc").addHandler(problems)
    try:
        survey = open_survey(job.inputs, job.overrides)
        report = {
            "input": survey.name,
            "encoding": sorted({file.description + ", little-endian" * (file.order == "<") for file in survey.files}),
            "traces": len(survey),
            "samples": survey.count,
            "interval_ms": 1e3 * survey.interval or None,
            "delay_ms": _span(1e3 * survey.table["start"]),
        }
        report |= _layout(survey) | _amplitudes(job, survey)
        if not survey.interval:
            log.warning(f"{survey.name}: no header gives the sample interval; give it with --interval MS")
    finally:
        logging.getLogger("seisproc").removeHandler(problems)
    text = fileheader.cards(survey.header.raw[: fileheader.TEXT])
    return report | {"problems": list(problems.messages), "text_header": [card for card in text if card[4:].strip()]}


def _span(values: np.ndarray) -> list[float]:
    return [float(f"{value:.9g}") for value in (values.min(), values.max())]


def _layout(survey: Survey) -> Report:
    table, found = survey.table, grids.find_grids(survey.table)
    report: Report = {
        "layout": found.kind,
        "gathers": len(found.grids),
        "absent_traces": sum(int((grids.interior(grid) & (grid < 0)).sum()) for grid in found.grids),
    }
    report |= {key: _span(table[key]) for key in found.keys}
    if geometry.has_coordinates(table):
        source, receiver = geometry.positions(table, survey.header.in_feet)
        offset = np.hypot(*(receiver - source)[:, :2].T)
        report |= {
            "receiver_x_m": _span(receiver[:, 0]),
            "receiver_y_m": _span(receiver[:, 1]),
            "offset_m": _span(offset),
        }
        stated = np.abs(table["offset"]) * (geometry.FOOT if survey.header.in_feet else 1)
        if stated.any() and np.median(np.abs(stated - offset)) > 1 + 0.05 * np.median(offset):
            log.warning("the offset word disagrees with the coordinates; check their scalar and units")
    elif found.kind == "shot gathers":
        log.warning("no source and receiver coordinates; `svi` needs them from --geometry")
    return report


def _amplitudes(job: Job, survey: Survey) -> Report:
    dead, peak = 0, 0.0
    for traces in job.run("Reading", survey.read, zip(survey.blocks()), survey.block_count):
        dead, peak = dead + int((~traces.live).sum()), max(peak, float(np.abs(traces.samples).max()))
    return {"dead_traces": dead, "peak_amplitude": float(f"{peak:.4g}")}
