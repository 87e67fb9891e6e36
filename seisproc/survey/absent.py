"""The shots, stations and traces that a regular layout lacks."""

from typing import NamedTuple, cast

import numpy as np

from seisproc.arrays import Array, groups, labels
from seisproc.survey.gathers import WIDEST_GAP
from seisproc.survey.spread import Spread

OFF_PEG = 0.35  # of a step, by which the distance between two pegs may miss a whole number of them
EVERY_SECOND = 2  # numbers that always skip more are a convention, and no sign of absent pegs
REGULAR = 0.8  # share of the steps that must keep to that, for a layout to have absent pegs


class Pegs(NamedTuple):
    """Shot points or stations, line by line and in order along each, with the absent ones."""

    place: Array  # (peg, 3)
    line: Array
    nearest: Array  # the recorded peg nearest each on its line, which is itself unless it is absent
    of_trace: Array

    @classmethod
    def of(cls, ends: Array, numbers: Array | None = None) -> "Pegs":
        """From one end (trace, 3) of every trace, and perhaps its number."""
        distinct = labels(*ends[:, :2].T)
        rows = np.unique(distinct, return_index=True)[1]
        places = ends[rows]
        plan = Spread(np.zeros(len(places), int), 0 * places[:, :2], places[:, :2])
        first = np.unique(plan.station, return_index=True)[1]
        places, line = places[first], plan.line[first]
        skips = None if numbers is None else np.abs(np.diff(numbers[rows[first]]))
        number = np.r_[0, np.cumsum(_steps(places, line, skips))]
        every = np.arange(number[-1] + 1)
        nearest = np.rint(np.interp(every, number, np.arange(len(number)))).astype(int)
        filled = np.column_stack([np.interp(every, number, axis) for axis in places.T])
        return cls(filled, line[nearest], number[nearest], number[plan.station[distinct]])


def _steps(places: Array, line: Array, skips: Array | None) -> Array:
    """From each recorded peg to the next, in pegs: as their numbers say, or else as they lie."""
    distance, on_line = np.hypot(*np.diff(places[:, :2], axis=0).T), np.diff(line) == 0
    if not on_line.any():
        return np.ones(len(distance), int)
    short = np.quantile(distance[on_line], 0.25)
    by_distance = np.rint(distance / np.median(distance[on_line & (distance < 1.5 * short)]))
    numbered = skips is not None and 0 < skips[on_line].min() <= EVERY_SECOND
    for whole in (skips, by_distance) if numbered else (by_distance,):
        whole = np.clip(cast(Array, whole), 1, None).astype(int)
        step = np.median((distance / whole)[on_line])
        if np.mean(np.abs(distance / step - whole)[on_line] < OFF_PEG) >= REGULAR:
            fits = on_line & (np.abs(distance / step - whole) < 1) & (whole <= WIDEST_GAP)
            return np.where(fits, whole, 1)
    return np.ones(len(distance), int)


def absent_traces(shots: Pegs, stations: Pegs) -> tuple[Array, Array]:
    """Their shots and stations."""
    shape, count = (len(shots.line), stations.line.max() + 1), len(stations.line)
    first, last = np.full(shape, count), np.full(shape, -1)
    where = shots.of_trace, stations.line[stations.of_trace]
    np.minimum.at(first, where, stations.of_trace)
    np.maximum.at(last, where, stations.of_trace)
    for rows in groups(shots.line):
        absent = shots.nearest[rows] != rows
        first[rows], last[rows] = _reach(first[rows], absent), -_reach(-last[rows], absent)
    planned = [
        shot * count + np.arange(first[shot, line], last[shot, line] + 1)
        for shot, line in np.argwhere(first <= last)
    ]
    absent = np.setdiff1d(np.concatenate(planned), shots.of_trace * count + stations.of_trace)
    return absent // count, absent % count


def _reach(first: Array, absent: Array) -> Array:
    """The first station (shot, line) of each spread: as far as those before and after both reach.

    An absent shot's spread rolls from the one before it to the one after.
    """
    before, after = np.minimum.accumulate(first), np.minimum.accumulate(first[::-1])[::-1]
    reach, shot = np.maximum(before, after), np.arange(len(first))
    for own in reach.T:
        live = own < first.max()  # an absent shot has the mark of no station, which is the largest
        known, wanted = shot[live & ~absent], shot[live & absent]
        if len(wanted):
            own[wanted] = np.interp(wanted, known, own[known]).round()
    return np.asarray(reach)
