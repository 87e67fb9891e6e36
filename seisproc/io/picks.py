"""Match someone's first-break picks, from a table or an `.sgt` file, to the traces of a survey."""

import logging
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io import pickcolumns
from seisproc.io.sgt import Sgt, is_sgt, parse_sgt
from seisproc.io.tables import Table, parse_table
from seisproc.io.text import read_text

log = logging.getLogger(__name__)

Ends: TypeAlias = tuple[Array, Array]  # sources and receivers
_KEPT = ("ok", "trigger", "")  # statuses; a pick with any other is left out


class Wanted(NamedTuple):
    """How each trace is known: by its numbers, or by its positions."""

    shot: Array
    channel: Array
    rows: Array  # of those traces, the ones that are wanted
    ends: Ends  # of the wanted ones: x, y and z
    section: Ends  # the same as an `.sgt` file has them
    tolerance: float  # metres


def read_picks(path: str, wanted: Wanted, modelled: bool = False) -> Array:
    """Seconds for each wanted trace, and NaN where there is no pick.

    If `modelled`, the times that `statics` fitted are taken where the file has them.
    """
    text = read_text(path)
    if is_sgt(text):
        times, unmatched = _by_position(path, parse_sgt(path, text), wanted)
    else:
        table = parse_table(path, text)
        fitted = pickcolumns.seconds(table, "fitted") if modelled else None
        given = pickcolumns.pick_times(table, _KEPT) if fitted is None else fitted
        times, unmatched = _from_table(table, given, wanted)
    if not np.isfinite(times).any():
        raise InputError(f"{path}: none of its picks belongs to a trace of the input")
    if unmatched:
        log.warning(f"{path}: {unmatched} of its picks belong to no trace of the input")
    return times


def _by_number(table: Table, times: Array, wanted: Wanted) -> tuple[Array, int]:
    """The times, and how many picks found no trace."""
    shots = table.numbers(table.require(*pickcolumns.SHOT))
    channels = table.numbers(table.require(*pickcolumns.CHANNEL))
    keys = list(zip(shots, channels))
    traces = list(zip(wanted.shot.tolist(), wanted.channel.tolist()))
    if keys == traces:
        return times[wanted.rows], 0
    known: dict[tuple[float, float], float] = {}
    for (line, _), key, time in zip(table.rows, keys, times):
        if np.isfinite(time) and known.setdefault(key, time) != time:
            trace = f"shot {key[0]:g}, channel {key[1]:g}"
            raise InputError(f"{table.path}, line {line}: {trace} has two different picks")
    found = np.array([known.get(key, np.nan) for key in traces])
    return found[wanted.rows], len(known.keys() - set(traces))


def _readings(picks: Sgt, wanted: Wanted) -> Iterator[tuple[list[int], Ends, list[int]]]:
    """Columns of the file that may go with columns of the survey, the strictest first."""
    in_space = picks.source.shape[1] == 3
    if in_space:
        yield [0, 1, 2], wanted.ends, [0, 1, 2]
    if wanted.section[0].shape[1] == 2:
        yield from (([0, height], wanted.section, [0, 1]) for height in range(1, 2 + in_space))
    yield [0, 1], wanted.ends, [0, 1]  # heights may have another datum, or be missing
    yield [0], wanted.section, [0]
    yield [0], wanted.ends, [0]


def _by_position(path: str, picks: Sgt, wanted: Wanted) -> tuple[Array, int]:
    """By the reading that gives the most picks a trace of their own."""
    from scipy.spatial import KDTree

    best, most = np.full(len(wanted.rows), len(picks.time)), 0
    pairs = _distinct(np.hstack(picks[:2])), _distinct(np.hstack(wanted.ends))
    for theirs, ends, ours in _readings(picks, wanted) if len(picks.time) else ():
        picked = np.hstack([picks.source[:, theirs], picks.receiver[:, theirs]])
        traces = np.hstack([end[:, ours] for end in ends])
        if (_distinct(picked), _distinct(traces)) == pairs:  # or stations would be confused
            _, nearest = KDTree(picked).query(traces, distance_upper_bound=wanted.tolerance)
            if (count := len(np.setdiff1d(nearest, len(picked)))) > most:
                best, most = nearest, count
    if _distinct(np.column_stack(picks[:3])) > pairs[0]:
        log.warning(f"{path}: some pairs of positions have two different picks; one is used")
    return np.append(picks.time, np.nan)[best], pairs[0] - most


def _distinct(rows: Array) -> int:
    return len(np.unique(rows.round(6) + 0.0, axis=0))


def _from_table(table: Table, times: Array, wanted: Wanted) -> tuple[Array, int]:
    if table.find(*pickcolumns.CHANNEL) is not None or not pickcolumns.has_ends(table):
        return _by_number(table, times, wanted)
    given = np.isfinite(times)
    source, receiver = (end[given] for end in pickcolumns.ends(table))
    return _by_position(table.path, Sgt(source, receiver, times[given]), wanted)
