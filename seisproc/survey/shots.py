"""Which traces make a shot record, and how records stand where there are no coordinates."""

import logging
from collections.abc import Callable

import numpy as np

from seisproc.arrays import Array, groups, labels, occurrence
from seisproc.survey.components import components
from seisproc.survey.headers import Table
from seisproc.survey.positions import has_coordinates, stated_offsets
from seisproc.survey.spread import Spread

log = logging.getLogger(__name__)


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


def unlocated_spread(
    table: Table, shot: Array, in_feet: bool, loudest: Callable[[Array], int]
) -> Spread:
    """Each record about a source at 0: by the offset word, or else by channel order.

    `loudest` tells which of a record's rows is, so that it can stand in for the source.
    """
    offset = stated_offsets(table, in_feet)
    for record in groups(shot):
        numbered = np.ptp(table["tracf"][record]) > 0
        channel = table["tracf"][record] if numbered else np.arange(len(record))
        if not offset[record].any():
            offset[record] = channel - channel[loudest(record)] + 0.5
        elif offset[record].min() >= 0:  # unsigned offsets hide the two sides of a split spread
            nearest = channel[offset[record].argmin()]
            offset[record] *= np.where(channel < nearest, -1, 1)
    receiver = np.outer(offset, [1, 0])
    return Spread(labels(shot), np.zeros_like(receiver), receiver, located=False)
