"""What is in a survey, how it is laid out, and what looks wrong."""

import numpy as np

from seisproc.io.report import Report
from seisproc.io.seismic import fileheader
from seisproc.io.seismic.reader import NO_INTERVAL, Survey
from seisproc.io.seismic.sweeps import CORRELATE, needs_correlating
from seisproc.messages import Listener, log
from seisproc.parallel.tasks import Run
from seisproc.survey import positions
from seisproc.survey.gathers import find_grids

ROUNDING, DISAGREEING = 1, 0.05  # metres, and share of the offset, by which its word may be off


def describe(survey: Survey, run: Run) -> Report:
    with Listener(survey.warnings) as heard:
        report = _encoding(survey) | _layout(survey) | _amplitudes(survey, run)
        if needs_correlating(survey):
            log.warning(f"{survey.name}: {CORRELATE}")
        if not survey.interval:
            log.warning(f"{survey.name}: {NO_INTERVAL}")
    cards = fileheader.cards(survey.header.raw[: fileheader.TEXT])
    text = [card for card in cards if card[fileheader.CARD_LABEL :].strip()]
    return report | {"problems": heard.warnings, "text_header": text}


def _encoding(survey: Survey) -> Report:
    orders = {">": "", "<": ", little-endian"}
    return {
        "input": survey.name,
        "encoding": sorted({file.description + orders[file.order] for file in survey.files}),
        "traces": len(survey),
        "samples": survey.count,
        "interval_ms": 1e3 * survey.interval or None,
        "delay_ms": _span(1e3 * survey.table["start"]),
    }


def _span(values: np.ndarray) -> list[float]:
    return [float(f"{value:.9g}") for value in (values.min(), values.max())]


def _layout(survey: Survey) -> Report:
    table, found = survey.table, find_grids(survey.table)
    report: Report = {
        "layout": found.kind,
        "gathers": len(found.grids),
        "absent_traces": found.absent,
    }
    report |= {key: _span(table[key]) for key in found.keys}
    if positions.has_coordinates(table):
        return report | _positions(survey)
    if found.kind == "shot gathers":
        log.warning("no source and receiver coordinates; `svi` needs them from --geometry")
    return report


def _positions(survey: Survey) -> Report:
    source, receiver = positions.ends(survey.table, survey.header.in_feet)
    offset = positions.offsets(source, receiver)
    stated = np.abs(positions.stated_offsets(survey.table, survey.header.in_feet))
    allowed = ROUNDING + DISAGREEING * np.median(offset)
    if stated.any() and np.median(np.abs(stated - offset)) > allowed:
        log.warning("the offset word disagrees with the coordinates; check their scalar and units")
    x, y, _ = receiver.T
    return {"receiver_x_m": _span(x), "receiver_y_m": _span(y), "offset_m": _span(offset)}


def _amplitudes(survey: Survey, run: Run) -> Report:
    dead, peak = 0, 0.0
    for traces in run("Reading", survey.read, zip(survey.blocks()), survey.block_count):
        dead += int((~traces.live).sum())
        peak = max(peak, float(np.abs(traces.samples).max()))
    return {"dead_traces": dead, "peak_amplitude": float(f"{peak:.4g}")}
