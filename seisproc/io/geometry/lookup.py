"""Ways to find a trace's source or receiver in a list of places."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.survey import headers
from seisproc.survey.positions import SOURCES

# Trace headers, and receiver stations where the format has them, to (trace, 3) metres.
Locate: TypeAlias = Callable[[Array, Array | None], Array]

T = TypeVar("T")


def regular(word: str, first_number: int, step: float, first: float) -> Locate:
    """Evenly spaced along x by a header word."""
    return lambda raw, _: np.outer(
        first + step * (headers.get(raw, word) - first_number), [1, 0, 0]
    )


def by_trace(path: str, keys: Sequence[Hashable], places: Array) -> Locate:
    """By record and channel together."""
    table = _unique(path, keys, places)

    def locate(raw: Array, _: Array | None) -> Array:
        traces = zip(headers.get(raw, "fldr").tolist(), headers.get(raw, "tracf").tolist())
        return look_up(path, "shot and channel", table, traces)

    return locate


def by_number(
    path: str, role: str, numbers: list[float], places: Array, by_station: bool
) -> Locate:
    """By station number where the traces carry one, else by record or channel."""
    table = _unique(path, numbers, places)

    def locate(raw: Array, stations: Array | None) -> Array:
        station = headers.get(raw, "ep") if role == SOURCES else stations
        if by_station and station is not None and station.all():
            return look_up(path, f"{role[:-1]} station", table, station.astype(int).tolist())
        what, word = ("shot", "fldr") if role == SOURCES else ("channel", "tracf")
        return look_up(path, what, table, headers.get(raw, word).tolist())

    return locate


def look_up(path: str, what: str, table: Mapping[T, Array], keys: Iterable[T]) -> Array:
    try:
        return np.array([table[key] for key in keys], float).reshape(-1, 3)
    except KeyError as missing:
        raise InputError(f"{path}: no position for {what} {missing}") from None


def _unique(path: str, keys: Sequence[Hashable], places: Array) -> dict[Hashable, Array]:
    table: dict[Hashable, Array] = {}
    for key, place in zip(keys, places):
        if (table.setdefault(key, place) != place).any():
            raise InputError(f"{path}: {key} stands at two different positions")
    return table
