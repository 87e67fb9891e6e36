"""A `Spread` of any layout: on the ground, down boreholes, in gathers, or with no positions."""

from collections.abc import Callable

import numpy as np

from seisproc.arrays import Array, groups, labels
from seisproc.survey import positions
from seisproc.survey.headers import Table
from seisproc.survey.spread import Spread
from seisproc.survey.stations import main_direction, principal_axes

RECORDS_TRIED = 8
IN_PLANE = 0.01  # share of their extent by which boreholes may stand off one vertical plane


def spread_of(gather: Array, source: Array, receiver: Array) -> Spread:
    """`source` and `receiver` are (trace, 3) metres."""
    rise = _rise(source[:, 2], receiver[:, 2])
    some = groups(gather)[:: gather.max() // RECORDS_TRIED + 1]
    if _share(some, lambda rows: _mostly_varies(source[rows], receiver[rows])) > 0.5:
        return _about_origin(gather, _signed(receiver - source, rise), in_metres=True)
    if _share(some, lambda rows: _is_vertical(receiver[rows])) > 0.5:
        return _down_holes(gather, source, receiver)
    return Spread(gather, source[:, :2], receiver[:, :2], rise=rise)


def _share(records: list[Array], holds: Callable[[Array], bool]) -> float:
    return float(np.mean([holds(rows) for rows in records]))


def _mostly_varies(source: Array, receiver: Array) -> bool:
    """Whether a gather's sources spread out as its receivers do, so that it is no shot record."""
    return bool(np.ptp(source, axis=0).max() > np.ptp(receiver, axis=0).max() / 4)


def _is_vertical(places: Array) -> bool:
    extent = np.ptp(places, axis=0)
    return bool(extent[2] > 2 * np.hypot(*extent[:2]))


def _rise(source: Array, receiver: Array) -> Array | float:
    """Heights count unless one end was left at 0 and the other stands above the sea."""
    for unset, other in ((source, receiver), (receiver, source)):
        if unset.max() <= 0 < other.min():
            return 0.0
    return receiver - source


def _signed(apart: Array, rise: Array | float) -> Array:
    side = np.where(apart[:, :2] @ main_direction(apart) < 0, -1, 1)
    return side * np.hypot(np.hypot(*apart[:, :2].T), rise)


def _about_origin(gather: Array, place: Array, in_metres: bool) -> Spread:
    receiver = np.outer(place, [1, 0])
    return Spread(labels(gather), np.zeros_like(receiver), receiver, False, in_metres)


def _down_holes(gather: Array, source: Array, receiver: Array) -> Spread:
    """The hole laid out as a line, with each source beside it at its true distance."""
    beside = positions.offsets(source, receiver)
    laid = np.column_stack([-receiver[:, 2], np.zeros(len(gather))])
    return Spread(gather, np.column_stack([-source[:, 2], beside]), laid)


def unlocated_spread(
    table: Table, gather: Array, in_feet: bool, loudest: Callable[[Array], int]
) -> Spread:
    """Each record about a source at 0: by the offset word, or else by channel order.

    `loudest` tells which of a record's rows is, so that it can stand in for the source.
    """
    offset, in_metres = positions.stated_offsets(table, in_feet), True
    for record in groups(gather):
        numbered = np.ptp(table["tracf"][record]) > 0 and not np.ptp(table["fldr"][record])
        channel = table["tracf"][record] if numbered else np.arange(len(record))
        if not offset[record].any():
            offset[record], in_metres = channel - channel[loudest(record)] + 0.5, False
        elif offset[record].min() >= 0 and numbered:  # unsigned offsets hide a split spread
            nearest = channel[offset[record].argmin()]
            offset[record] *= np.where(channel < nearest, -1, 1)
    return _about_origin(gather, offset, in_metres)


def in_section(gather: Array, source: Array, receiver: Array) -> tuple[Array, Array]:
    """Both ends as distance along the line and height; or as x, y and z if they lie in no plane."""
    if not np.ptp(receiver[:, 1]) and not np.ptp(np.r_[source[:, 1], receiver[0, 1]]):
        return source[:, ::2], receiver[:, ::2]
    plan = Spread(gather, source[:, :2], receiver[:, :2])
    if _is_vertical(receiver[plan.records[0]]) or _is_vertical(source):
        return _between_holes(source, receiver)
    if plan.line.any():
        return source, receiver
    if not np.ptp(receiver[:, 1]):
        return source[:, ::2], receiver[:, ::2]
    return np.c_[plan.along(source), source[:, 2]], np.c_[plan.along(receiver), receiver[:, 2]]


def _between_holes(source: Array, receiver: Array) -> tuple[Array, Array]:
    ends = np.vstack([source, receiver])
    along, across = (ends[:, :2] @ principal_axes(ends[:, :2])).T
    if np.ptp(across) > IN_PLANE * np.ptp(along):
        return source, receiver
    section = np.column_stack([along - along.min(), ends[:, 2]])
    return section[: len(source)], section[len(source) :]
