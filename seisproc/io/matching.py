"""Find the traces of a survey that someone's picks belong to."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.picks import PickList
from seisproc.messages import log

Ends: TypeAlias = tuple[Array, Array]  # sources and receivers
NONE = -1


class TraceKeys(NamedTuple):
    """How each trace is known: by its numbers, or by its positions."""

    numbers: Array  # (trace, 2): shot and channel
    rows: Array  # of those traces, the ones that are wanted
    ends: Ends  # of the wanted ones: x, y and z
    section: Ends  # the same as an `.sgt` file has them
    tolerance: float  # metres


class Match(NamedTuple):
    row: Array  # of the picks, for each wanted trace; or NONE
    strays: Array  # rows of the picks that belong to no trace

    def of(self, column: Array, otherwise: object = np.nan) -> Array:
        return np.append(column, np.array([otherwise]))[self.row]


def match(picks: PickList, among: Array, wanted: TraceKeys) -> Match:
    """Of the picks that `among` marks."""
    rows = np.flatnonzero(among)
    if picks.numbers is not None:
        found = _by_number(picks, picks.numbers, rows, wanted.numbers)
        return Match(found.row[wanted.rows], found.strays)
    assert picks.ends
    return _by_position(picks, (picks.ends[0][rows], picks.ends[1][rows]), rows, wanted)


def _by_number(picks: PickList, numbers: Array, rows: Array, traces: Array) -> Match:
    """Numbers may repeat in a survey, so a pick's place in it counts first, if that agrees."""
    column = picks.table.find("trace") if picks.table else None
    stated = None if not picks.table or column is None else picks.table.text(column)
    place = np.array([int(n) - 1 if n.isdecimal() else NONE for n in stated or ()], int)
    place = np.arange(len(traces)) if np.array_equal(numbers, traces) else place
    inside = len(place) and len(np.unique(place)) == len(place) and place.min() >= 0
    if inside and place.max() < len(traces) and np.array_equal(traces[place], numbers):
        row = np.full(len(traces), NONE)
        row[place[rows]] = rows
        return Match(row, rows[:0])
    known: dict[tuple[float, ...], int] = {}
    for n, key in zip(rows, map(tuple, numbers[rows].tolist())):
        if not np.array_equal(picks.time[known.setdefault(key, n)], picks.time[n], equal_nan=True):
            raise InputError(f"{described(picks, n)} has two different picks")
    keys = list(map(tuple, traces.tolist()))
    strays = sorted(known[key] for key in known.keys() - set(keys))
    return Match(np.array([known.get(key, NONE) for key in keys]), np.array(strays, int))


def described(picks: PickList, row: int) -> str:
    """For a message: the file, the line if it has lines, and the trace."""
    where = picks.path + (f", line {picks.table.rows[row][0]}" if picks.table else "")
    if picks.numbers is not None:
        return "{}: shot {:.10g}, channel {:.10g}".format(where, *picks.numbers[row])
    source, receiver = (end[row, 0] for end in picks.ends or ())
    return f"{where}: the pick from x = {source:.10g} to {receiver:.10g}"


def _readings(columns: int, wanted: TraceKeys) -> Iterator[tuple[list[int], Ends, list[int]]]:
    """Columns of the file that may go with columns of the survey, the strictest first."""
    in_space = columns == 3
    if in_space:
        yield [0, 1, 2], wanted.ends, [0, 1, 2]
    if wanted.section[0].shape[1] == 2:
        yield from (([0, height], wanted.section, [0, 1]) for height in range(1, 2 + in_space))
    yield [0, 1], wanted.ends, [0, 1]  # heights may have another datum, or be missing
    yield [0], wanted.section, [0]
    yield [0], wanted.ends, [0]


def _by_position(picks: PickList, given: Ends, rows: Array, wanted: TraceKeys) -> Match:
    """By the reading that gives the most picks a trace of their own."""
    from scipy.spatial import KDTree

    best = Match(np.full(len(wanted.rows), NONE), rows)
    pairs = _distinct(np.hstack(given)), _distinct(np.hstack(wanted.ends))
    for theirs, ends, ours in _readings(given[0].shape[1], wanted) if len(rows) else ():
        picked = np.hstack([end[:, theirs] for end in given])
        traces = np.hstack([end[:, ours] for end in ends])
        if (_distinct(picked), _distinct(traces)) == pairs:  # or stations would be confused
            nearest = KDTree(picked).query(traces, distance_upper_bound=wanted.tolerance)[1]
            strays = rows[KDTree(traces).query(picked)[0] >= wanted.tolerance]
            if len(strays) < len(best.strays):
                best = Match(np.append(rows, NONE)[nearest], strays)
    if _distinct(np.column_stack([*given, np.nan_to_num(picks.time[rows])])) > pairs[0]:
        log.warning(f"{picks.path}: some pairs of positions have two different picks; one is used")
    return best


def _distinct(rows: Array) -> int:
    return len(np.unique(rows.round(6) + 0.0, axis=0))


def check_places(picks: PickList, found: Match, wanted: TraceKeys) -> None:
    """Picks that were found by their numbers must not say that they were made elsewhere."""
    if picks.numbers is None or picks.ends is None or not picks.ends[1].any():
        return
    plan, traces = slice(1 + picks.has_y), np.flatnonzero(found.row != NONE)
    for theirs, ours in zip(picks.ends, wanted.ends):
        away = np.linalg.norm(theirs[found.row[traces], plan] - ours[traces, plan], axis=1)
        if (away > wanted.tolerance).any():
            cause = f"lies {away.max():.6g} m from that trace of the input; is it another survey's?"
            raise InputError(f"{described(picks, found.row[traces[away.argmax()]])} {cause}")
