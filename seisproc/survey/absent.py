"""The shots, stations and traces that a regular layout lacks."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, groups, labels
from seisproc.survey.gathers import WIDEST_GAP
from seisproc.survey.spread import Spread

OFF_PEG = 0.35  # of a step, by which the distance between two pegs may miss a whole number of them
REGULAR = 0.8  # share of the steps that must keep to that, for a layout to have absent pegs


class Pegs(NamedTuple):
    """Shot points or stations, line by line and in order along each, with the absent ones."""

    place: Array  # (peg, 3)
    line: Array
    nearest: Array  # the recorded peg nearest each on its line, which is itself unless it is absent
    of_trace: Array

    @classmethod
    def of(cls, ends: Array) -> "Pegs":
        """From one end (trace, 3) of every trace."""
        distinct = labels(*ends[:, :2].T)
        places = ends[np.unique(distinct, return_index=True)[1]]
        plan = Spread(np.zeros(len(places), int), 0 * places[:, :2], places[:, :2])
        first = np.unique(plan.station, return_index=True)[1]
        places, line = places[first], plan.line[first]
        number = np.r_[0, np.cumsum(_steps(places, line))]
        every = np.arange(number[-1] + 1)
        nearest = np.rint(np.interp(every, number, np.arange(len(number)))).astype(int)
        filled = np.column_stack([np.interp(every, number, axis) for axis in places.T])
        return cls(filled, line[nearest], number[nearest], number[plan.station[distinct]])


def _steps(places: Array, line: Array) -> Array:
    """From each recorded peg to the next, in pegs."""
    distance, on_line = np.hypot(*np.diff(places[:, :2], axis=0).T), np.diff(line) == 0
    if not on_line.any():
        return np.ones(len(distance), int)
    steps = distance / np.median(distance[on_line])
    whole = np.rint(steps).astype(int)
    regular = np.mean(np.abs(steps - whole)[on_line] < OFF_PEG) >= REGULAR
    return np.where(regular & on_line & (whole <= WIDEST_GAP), whole.clip(1), 1)


def absent_traces(shots: Pegs, stations: Pegs) -> tuple[Array, Array]:
    """Their shots and stations. A spread reaches as far as those before and after it both do."""
    shape, count = (len(shots.line), stations.line.max() + 1), len(stations.line)
    first, last = np.full(shape, count), np.full(shape, -1)
    where = shots.of_trace, stations.line[stations.of_trace]
    np.minimum.at(first, where, stations.of_trace)
    np.maximum.at(last, where, stations.of_trace)
    for rows in groups(shots.line):
        first[rows], last[rows] = _from_both_sides(first[rows]), -_from_both_sides(-last[rows])
    planned = [
        shot * count + np.arange(first[shot, line], last[shot, line] + 1)
        for shot, line in np.argwhere(first <= last)
    ]
    absent = np.setdiff1d(np.concatenate(planned), shots.of_trace * count + stations.of_trace)
    return absent // count, absent % count


def _from_both_sides(first: Array) -> Array:
    before, after = np.minimum.accumulate(first), np.minimum.accumulate(first[::-1])[::-1]
    return np.asarray(np.maximum(before, after))
