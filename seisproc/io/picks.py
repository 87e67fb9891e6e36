"""Match someone's first-break picks, from a table or an `.sgt` file, to the traces of a survey."""

import logging
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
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


def read_picks(path: str, wanted: Wanted) -> Array:
    """Seconds for each wanted trace, and NaN where there is no pick."""
    text = read_text(path)
    if is_sgt(text):
        times, unmatched = _by_position(path, parse_sgt(path, text), wanted)
    else:
        times, unmatched = _by_number(parse_table(path, text), wanted)
    if not np.isfinite(times).any():
        raise InputError(f"{path}: none of its picks belongs to a trace of the input")
    if unmatched:
        log.warning(f"{path}: {unmatched} of its picks belong to no trace of the input")
    return times


def _times(table: Table) -> Array:
    in_seconds = table.find("time_s")
    column, unit = (table.require("time_ms"), 1e-3) if in_seconds is None else (in_seconds, 1.0)
    times = table.numbers(column, blanks=True) * unit
    if (status := table.find("status")) is not None:
        words = np.char.lower(table.text(status))
        times[~np.isin(words, _KEPT)] = np.nan
        for word in sorted(set(words) - {*_KEPT, "weak", "dead"}):
            log.warning(f"{table.path}: picks of the unknown status {word} are left out")
    return times


def _by_number(table: Table, wanted: Wanted) -> tuple[Array, int]:
    """The times, and how many picks found no trace."""
    times = _times(table)
    shots = table.numbers(table.require("shot", "fldr", "ffid"))
    channels = table.numbers(table.require("channel", "tracf"))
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
    if _distinct(np.column_stack(picks)) > pairs[0]:
        log.warning(f"{path}: some pairs of positions have two different picks; one is used")
    return np.append(picks.time, np.nan)[best], pairs[0] - most


def _distinct(rows: Array) -> int:
    return len(np.unique(rows.round(6) + 0.0, axis=0))
