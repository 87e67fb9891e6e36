"""Which traces make a shot record, or a gather of another kind."""

import logging

import numpy as np

from seisproc.arrays import Array, labels, occurrence
from seisproc.survey.components import components
from seisproc.survey.headers import Table
from seisproc.survey.positions import has_coordinates

log = logging.getLogger(__name__)

FEWEST_TRACES = 3  # in the usual record; with fewer, the file holds gathers of another kind


def gather_numbers(table: Table, key: str | None = None) -> Array:
    """Shot records; or, where shots have a trace or two each, receiver or midpoint gathers."""

    def usual_size(gather: Array) -> float:
        return float(np.median(np.bincount(gather)))

    if key or usual_size(labels(table["fldr"], table["sx"], table["sy"])) >= FEWEST_TRACES:
        return shot_records(table, key)
    kinds = [("gx", "gy", "gelev")] * has_coordinates(table) + [("cdp", "iline", "xline")]
    for names in kinds:
        if usual_size(gather := labels(*(table[name] for name in names))) >= FEWEST_TRACES:
            return gather
    return shot_records(table)


def shot_records(table: Table, key: str | None = None) -> Array:
    """Number the records from 0. Repeats of a shot, or unlabelled components, each get a number."""
    record = labels(table[key]) if key else labels(table["fldr"], table["sx"], table["sy"])
    names = ("gx", "gy", "gelev") if has_coordinates(table) else ("offset", "tracf")
    places = [table[name] for name in names]
    if not any(np.ptp(place) for place in places):
        return record
    component = components(table)
    repeat = occurrence(labels(record, component, *places)) * (component > 0)
    if repeat.any():
        log.warning(
            f"{np.count_nonzero(repeat)} traces repeat the shot and receiver of an earlier one, as"
            " repeated shots or unlabelled components do; each repeat is treated as a record of its"
            " own"
        )
    return labels(record, repeat)
