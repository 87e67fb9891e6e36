"""Match someone's first-break picks, from a table or an `.sgt` file, to the traces of a survey."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.sgt import Sgt, is_sgt, parse_sgt
from seisproc.io.tables import Table, parse_table
from seisproc.io.text import read_text


class Wanted(NamedTuple):
    """How each trace is known: by its numbers, or by its positions as an `.sgt` file has them."""

    shot: Array
    channel: Array
    rows: Array  # of those traces, the ones that are wanted
    source: Array  # of the wanted ones
    receiver: Array
    tolerance: float  # metres


def read_picks(path: str, wanted: Wanted) -> Array:
    """Seconds for each wanted trace, and NaN where there is no pick."""
    text = read_text(path)
    if is_sgt(text):
        times = _by_position(parse_sgt(path, text), wanted)
    else:
        times = _by_number(parse_table(path, text), wanted)[wanted.rows]
    if not np.isfinite(times).any():
        raise InputError(f"{path}: none of its picks belongs to a trace of the input")
    return times


def _times(table: Table) -> Array:
    in_seconds = table.find("time_s")
    column, unit = (table.require("time_ms"), 1e-3) if in_seconds is None else (in_seconds, 1.0)
    times = table.numbers(column, blanks=True) * unit
    if (status := table.find("status")) is not None:
        times[[word.lower() in ("weak", "dead") for word in table.text(status)]] = np.nan
    return times


def _by_number(table: Table, wanted: Wanted) -> Array:
    times = _times(table)
    shots = table.numbers(table.require("shot", "fldr", "ffid"))
    channels = table.numbers(table.require("channel", "tracf"))
    keys = list(zip(shots, channels))
    traces = list(zip(wanted.shot.tolist(), wanted.channel.tolist()))
    if keys == traces:
        return times
    known: dict[tuple[float, float], float] = {}
    for (line, _), key, time in zip(table.rows, keys, times):
        if np.isfinite(time) and known.setdefault(key, time) != time:
            trace = f"shot {key[0]:g}, channel {key[1]:g}"
            raise InputError(f"{table.path}, line {line}: {trace} has two different picks")
    return np.array([known.get(key, np.nan) for key in traces])


def _by_position(picks: Sgt, wanted: Wanted) -> Array:
    from scipy.spatial import KDTree

    plan = min(wanted.source.shape[1], picks.source.shape[1]) - 1 or 1  # heights are left out
    picked = KDTree(np.hstack([picks.source[:, :plan], picks.receiver[:, :plan]]))
    traces = np.hstack([wanted.source[:, :plan], wanted.receiver[:, :plan]])
    _, nearest = picked.query(traces, distance_upper_bound=wanted.tolerance)
    return np.append(picks.time, np.nan)[nearest]
