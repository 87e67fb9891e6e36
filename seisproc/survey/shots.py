"""Which traces make a shot record, or a gather of another kind."""

import numpy as np

from seisproc.arrays import Array, groups, labels, occurrence
from seisproc.messages import log
from seisproc.survey import headers, positions
from seisproc.survey.components import components
from seisproc.survey.headers import Table
from seisproc.survey.positions import has_coordinates

FEWEST_TRACES = 3  # in the usual record; with fewer, the file holds gathers of another kind
AT_ONCE = 200_000  # traces that are searched for repeats, which takes 30 MB
RECEIVER, CHANNEL = positions.END_WORDS[positions.RECEIVERS], ("offset", "tracf")
SHOT = ("fldr", "sx", "sy", "scalco")


def _receivers(table: Table) -> list[Array]:
    return [positions.length(table, name) for name in RECEIVER]


def gather_numbers(table: Table, key: str | None = None) -> Array:
    """Shot records; or, where shots have a trace or two each, receiver or midpoint gathers."""

    def usual_size(gather: Array) -> float:
        return float(np.median(np.bincount(gather)))

    if key or usual_size(_shots(table)) >= FEWEST_TRACES:
        return shot_records(table, key)
    midpoints = [table[name] for name in ("cdp", "iline", "xline")]
    for keys in [_receivers(table), midpoints] if has_coordinates(table) else [midpoints]:
        if usual_size(gather := labels(*keys)) >= FEWEST_TRACES:
            return gather
    return shot_records(table)


def shot_records(table: Table, key: str | None = None) -> Array:
    """Number the records from 0. Repeats of a shot, or unlabelled components, each get a number."""
    record = labels(table[key]) if key else _shots(table)
    repeat, located = np.zeros(len(record), np.int32), has_coordinates(table)
    if not any(np.ptp(table[name]) for name in (RECEIVER if located else CHANNEL)):
        return record
    component = components(table)
    records = np.arange(record.max() + 1)
    for some in np.array_split(records, min(1 + len(record) // AT_ONCE, len(records))):
        rows = np.flatnonzero((record >= some[0]) & (record <= some[-1]))
        part = {name: column[rows] for name, column in table.items()}
        places = _receivers(part) if located else [part[name] for name in CHANNEL]
        same = labels(record[rows], component[rows], *places)
        repeat[rows] = occurrence(same) * (component[rows] > 0)
    if repeat.any():
        log.warning(
            f"{np.count_nonzero(repeat)} traces repeat the shot and receiver of an earlier one, as"
            " repeated shots or unlabelled components do; each repeat is treated as a record of its"
            " own"
        )
    return labels(record, repeat) if repeat.any() else record


def _shots(whole: Table) -> Array:
    """By record and source position. Positions that differ by their rounding alone are one."""
    changes = np.any([whole[name][1:] != whole[name][:-1] for name in SHOT], axis=0)
    first = np.flatnonzero(np.r_[True, changes])  # a run of like traces is numbered once
    table = {name: whole[name][first] for name in SHOT}
    record = labels(table["fldr"])
    axes = [positions.length(table, name) for name in ("sx", "sy")]
    if np.ptp(table["scalco"]):
        rounding = headers.scaled(np.ones(len(record)), table["scalco"])
        for rows in groups(record):
            for axis in axes:
                if np.ptp(axis[rows]) < rounding[rows].max():
                    axis[rows] = axis[rows[0]]
    return np.repeat(labels(record, *axes), np.diff(first, append=len(whole["fldr"])))
