"""Check shots as they are delivered. What their table leaves unsaid, the sonic tells."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.wells.deviation import MEASURED, VERTICAL, Path, unit_of
from seisproc.io.wells.listings import Listing, read_listing
from seisproc.messages import log
from seisproc.survey.positions import FOOT

_SUBSEA, _TIME = "ss|subsea|msl|srd|^z", "wt|time|way|^t(ms|s|sec)?$|^tt"
_SECONDS, _WAYS = {"ms|milli": 1e-3, "s$|sec": 1.0}, {"owt|(one|1)way": 1, "twt|(two|2)way": 2}
DRIFT = 1.4  # times the sonic's time, or under it: half way to the factor of two in question
VELOCITIES = (1400, 7000)  # m/s, from the surface down to any depth
COMPARED = 20.0  # metres, that the check shots and the sonic must share for the sonic to judge


class Hole(NamedTuple):
    """What the log says: its path, its two-way times from any origin, and its unit of depth."""

    path: Path
    times: Array
    metre: float
    bushing: Callable[[], float]  # metres above the sea, from which its depths count


class _Reading(NamedTuple):
    depth: Array  # vertical, in metres from the bushing
    time: Array  # two-way seconds
    words: str
    as_titled: bool
    guessed: bool


def calibrated(path: str, hole: Hole) -> Array:
    """The log's two-way times, with the sonic's drift from the check shots taken out."""
    readings = list(_readings(read_listing(path), hole))
    depth, time, words, as_titled, guessed = _best(path, readings, hole)
    if not as_titled:
        log.warning(f"{path}: its titles contradict the sonic, so it is read as {words}")
    elif guessed:
        log.info(f"{path}: read as {words}")
    if (falling := time <= np.r_[-np.inf, np.maximum.accumulate(time)[:-1]]).any():
        log.warning(f"{path}: {falling.sum()} levels are left out, whose times do not grow")
    depth, time, logged = depth[~falling], time[~falling], hole.path.vertical
    places = np.unique(np.clip(depth, logged[0], logged[-1]))
    sonic = np.interp(places, logged, hole.times)
    return hole.times + np.interp(hole.times, sonic, np.interp(places, depth, time) - sonic)


def _best(path: str, readings: list[_Reading], hole: Hole) -> _Reading:
    """The likeliest reading that agrees with the sonic."""
    logged = hole.path.vertical
    readings = [one for one in readings if len(one.depth) and one.depth[-1] >= logged[0]]
    readings = [one for one in readings if one.depth[0] <= logged[-1]]
    if not readings:
        raise InputError(f"{path}: the checkshots do not reach the logged depths")
    for reading in sorted(readings, key=lambda one: not one.as_titled):
        top, bottom = np.clip(reading.depth[[0, -1]], logged[0], logged[-1])
        if bottom - top >= COMPARED:
            span = np.ptp(np.interp([top, bottom], reading.depth, reading.time))
            if 1 / DRIFT < span / np.ptp(np.interp([top, bottom], logged, hole.times)) < DRIFT:
                return reading
        elif reading.as_titled and (not reading.guessed or _alone_possible(reading, readings)):
            return reading
    raise InputError(
        f"{path}: no reading of its depths and times agrees with the sonic alone; check that it is"
        " this well's, and title its columns like md_m and twt_ms or owt_s"
    )


def _alone_possible(reading: _Reading, readings: list[_Reading]) -> bool:
    def possible(one: _Reading) -> bool:
        return bool(VELOCITIES[0] * one.time[-1] < 2 * one.depth[-1] < VELOCITIES[1] * one.time[-1])

    return possible(reading) and sum(one.as_titled and possible(one) for one in readings) == 1


def _readings(listing: Listing, hole: Hole) -> Iterator[_Reading]:
    """Every way to take the table, the likeliest first."""
    for depth_column, time_column in _column_pairs(listing):
        titles = listing.names or [""] * len(listing.columns)
        depth_name, time_name = titles[depth_column], titles[time_column]
        depth, time = _levels(listing.columns[depth_column], listing.columns[time_column])
        stated = unit_of(depth_name.removesuffix("datum")), *_stated_time(time_name)
        for metre in [stated[0]] if stated[0] else dict.fromkeys([hole.metre, 1.0, FOOT]):
            vertical, kind = _vertical(depth * metre, depth_name, hole)
            for second, ways in ((1e-3, 2), (1.0, 2), (1e-3, 1), (1.0, 1)):
                words = (
                    f"{kind} depth in {'feet' if metre == FOOT else 'metres'} (column"
                    f" {depth_column + 1}) and {'one' if ways == 1 else 'two'}-way time in"
                    f" {'seconds' if second == 1 else 'milliseconds'} (column {time_column + 1})"
                )
                as_titled = stated[1] in (None, second) and stated[2] in (None, ways)
                yield _Reading(vertical, time * second * 2 / ways, words, as_titled, None in stated)


def _column_pairs(listing: Listing) -> list[tuple[int, int]]:
    last = len(listing.columns) - 1
    if not listing.names:
        return [(0, column) for column in range(last, 0, -1)] + [(1, 0)] * (last == 1)
    depths = [listing.find(name) for name in (MEASURED, VERTICAL, "depth|subsea")]
    depth, time = next((n for n in depths if n is not None), None), listing.find(_TIME)
    if depth is None or time is None:
        raise InputError(f"{listing.path}: no depth and time among {', '.join(listing.names)}")
    return [(depth, time)]


def _stated_time(name: str) -> tuple[float | None, int | None]:
    """Seconds in the unit of a plain title, and whether it is one-way or two-way."""
    seconds = (size for words, size in _SECONDS.items() if re.search(words, name))
    ways = (count for words, count in _WAYS.items() if re.search(words, name))
    return next(seconds, None), next(ways, None)


def _levels(depth: Array, time: Array) -> tuple[Array, Array]:
    """In order, with the mean time where a depth repeats. Some list both as negative downward."""
    known = np.isfinite(depth) & np.isfinite(time) & (np.minimum(depth, time) != -999.25)
    depth, time = (values[known] * np.sign(values[known].sum()) for values in (depth, time))
    levels, level = np.unique(depth, return_inverse=True)
    return levels, np.bincount(level, time) / np.bincount(level)


def _vertical(depth: Array, name: str, hole: Hole) -> tuple[Array, str]:
    if re.search(_SUBSEA, name):
        return depth + hole.bushing(), "subsea"
    if re.search(VERTICAL, name):
        return depth, "vertical"
    path = hole.path
    return depth + np.interp(depth, path.measured, path.vertical - path.measured), "measured"
