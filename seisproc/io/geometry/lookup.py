"""Ways to find a trace's source or receiver in a list of places, or along a spacing."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from seisproc.arrays import Array, occurrence
from seisproc.errors import InputError
from seisproc.io.geometry.identities import Identities, Locate, Lookup
from seisproc.messages import log
from seisproc.survey.positions import SOURCES

T = TypeVar("T")


def spaced_sources(step: float, first: float) -> Locate:
    """By record number, from the lowest."""

    def locate(lookup: Lookup) -> Array:
        numbers = np.unique(lookup.survey.record)
        if len(skips := np.flatnonzero(np.diff(numbers) > 1)):
            skip = f"record numbers skip from {numbers[skips[0]]:g} to {numbers[skips[0] + 1]:g}"
            log.warning(f"{skip}, and --source-spacing leaves a gap for each; see --geometry")
        return _along_x(first + step * (lookup.wanted.record - lookup.survey.record.min()))

    return locate


def spaced_receivers(step: float, first: float) -> Locate:
    """By channel number from 1, or from 0 if there is a channel 0; failing those, by order."""

    def locate(lookup: Lookup) -> Array:
        record, channel = lookup.survey.record, lookup.survey.channel
        place = channel - min(channel.min(), 1)
        if not np.ptp(channel) and len(channel) > len(np.unique(record)):
            log.warning(f"every channel number is {channel[0]:g}, so traces are spaced in order")
            place = occurrence(record)
        elif channel.min() < 1:
            log.warning(f"channel numbers start at {channel.min():g}, which takes the first place")
        return _along_x(first + step * place[lookup.rows])

    return locate


def _along_x(x: Array) -> Array:
    return np.column_stack([x, np.full((len(x), 3), np.nan)])


def by_trace(path: str, keys: Sequence[tuple[float, float]], places: Array) -> Locate:
    """By record and channel together."""
    table = unique(path, "shot and channel", keys, places)

    def locate(lookup: Lookup) -> Array:
        traces = zip(lookup.wanted.record.tolist(), lookup.wanted.channel.tolist())
        return look_up(path, "shot and channel", table, traces)

    return locate


def by_number(
    path: str, role: str, numbers: list[float], places: Array, by_station: bool
) -> Locate:
    """By station number where the traces carry one, else by record or channel."""
    table = unique(path, "number", numbers, places)

    def stations(traces: Identities) -> Array:
        return traces.source_station if role == SOURCES else traces.receiver_station

    def locate(lookup: Lookup) -> Array:
        traces = lookup.wanted
        if by_station and stations(lookup.survey).any():
            wanted, what = stations(traces).tolist(), f"{role[:-1]} station"
            return look_up(path, what, table | _between(path, what, table, set(wanted)), wanted)
        if role == SOURCES:
            return look_up(path, "shot", table, traces.record.tolist())
        return look_up(path, "channel", table, traces.channel.tolist())

    return locate


def _between(
    path: str, what: str, table: Mapping[float, Array], wanted: set[float]
) -> dict[float, Array]:
    """Places for unlisted stations, such as 10.5, that lie between two listed neighbours."""
    found = {}
    for station in sorted(wanted - table.keys()):
        before, after = math.floor(station), math.ceil(station)
        if before in table and after in table:
            found[station] = table[before] + (station - before) * (table[after] - table[before])
    if found:
        listed = ", ".join(map(named, found))
        log.warning(f"{path}: {what} {listed} is not listed, and is put between its neighbours")
    return found


def named(key: object) -> str:
    """A number, or several, as a crew would write them."""
    if isinstance(key, tuple):
        return ", ".join(map(named, key))
    return f"{key:.12g}" if isinstance(key, float) else str(key)


def look_up(path: str, what: str, table: Mapping[T, Array], keys: Iterable[T]) -> Array:
    try:
        return np.array([table[key] for key in keys], float)
    except KeyError as missing:
        raise InputError(f"{path}: no position for {what} {named(missing.args[0])}") from None


def unique(path: str, what: str, keys: Iterable[T], places: Iterable[Array]) -> dict[T, Array]:
    """Listing a place twice is harmless if both agree."""
    table: dict[T, Array] = {}
    for key, place in zip(keys, places):
        listed = table.setdefault(key, place)
        if listed is not place and not np.array_equal(listed, place, equal_nan=True):
            raise InputError(f"{path}: {what} {named(key)} stands at two different positions")
    return table
