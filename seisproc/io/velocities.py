"""Velocity functions, from a table or from SEG-Y."""

import re
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, groups, labels, spaced
from seisproc.errors import InputError
from seisproc.io import sources
from seisproc.io.pickcolumns import seconds
from seisproc.io.placed import COORDINATES, Placed, everywhere, placings
from seisproc.io.seismic.formats import open_file
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.reader import Survey
from seisproc.io.tables import Table, parse_table
from seisproc.io.text import text_of
from seisproc.io.velocitycards import as_table
from seisproc.survey import positions

STACKING, INTERVAL = "stacking", "interval"
_KINDS = {
    STACKING: r"v?(rms|nmo|stack|stacking|stk)(v|vel|velocity)?|(vel|velocity)(rms|nmo|stacking)",
    INTERVAL: r"vp|v?(int|interval)(v|vel|velocity)?|(vel|velocity)(int|interval)",
    "": r"v|vel|velocity",
}
_UNITS = {"(ms|mps|msec)?": 1.0, "kms|kmps|kmsec": 1e3, "fts|ftps|ftsec|fps": positions.FOOT}
SLOWEST, FASTEST = 100, 8500  # m/s, in any ground
STEP = 0.02  # seconds between the times at which functions are kept; they change slowly
MOST_FUNCTIONS = 50_000  # that are read from SEG-Y, evenly through it
TEXT_HEAD = 3600  # bytes; by then SEG-Y has shown a zero


class Velocities(NamedTuple):
    path: str
    kind: str  # `STACKING`, `INTERVAL`, or empty if the file does not say
    placings: list[Placed]  # of the functions
    times: Array  # two-way seconds
    speeds: Array  # (function, time) in m/s


def read_velocities(path: str) -> Velocities:
    source = sources.open_source(path)
    head = source.read(0, min(TEXT_HEAD, source.size))
    if b"\0\0\0\0" in head:
        found = _from_traces(Survey([open_file(source, Overrides())], Overrides()))
    else:
        found = _from_table(parse_table(path, as_table(path, text_of(source))))
    slowest, fastest = found.speeds.min(), found.speeds.max()
    if not SLOWEST <= slowest <= fastest <= FASTEST:
        raise InputError(
            f"{path}: velocities of {slowest:.4g} to {fastest:.4g} m/s are those of no ground;"
            " check their unit, which a column's title can name as km/s or ft/s"
        )
    return found


def _from_table(table: Table) -> Velocities:
    kind, speed = _speeds(table)
    time = seconds(table, "time", "twt", "t")
    if time is None:
        raise InputError(f"{table.path}: no column time_ms or time_s; {table.columns}")
    known = np.isfinite(time + speed)
    if not known.any():
        raise InputError(f"{table.path}: no row has both a time and a velocity")
    ways = placings(table) or [everywhere(len(time))]
    function = labels(0 * time[known], *ways[0].places[known].T)
    functions = [np.flatnonzero(known)[rows] for rows in groups(function)]
    times = _times(table.path, time[known].min(), time[known].max())
    speeds = np.array([_sampled(table, rows, time, speed, times) for rows in functions])
    first = [rows[0] for rows in functions]
    return Velocities(table.path, kind, [Placed(by, at[first]) for by, at in ways], times, speeds)


def _speeds(table: Table) -> tuple[str, Array]:
    for kind, names in _KINDS.items():
        for unit, metres in _UNITS.items():
            for index, name in enumerate(table.names):
                if re.fullmatch(f"({names})({unit})", name):
                    return kind, metres * table.numbers(index, blanks=True)
    raise InputError(f"{table.path}: no column velocity, vrms or vint; {table.columns}")


def _times(path: str, first: float, last: float) -> Array:
    if last > 100 or first < -100:
        raise InputError(f"{path}: its times reach {last:g} s; check their unit")
    return np.linspace(first, last, int((last - first) / STEP) + 2)


def _sampled(table: Table, rows: Array, time: Array, speed: Array, times: Array) -> Array:
    rows = rows[np.argsort(time[rows], kind="stable")]
    if len(repeats := rows[1:][np.diff(time[rows]) == 0]):
        where = f"{table.path}, line {table.rows[repeats[0]][0]}"
        raise InputError(f"{where}: this time comes twice at one place; {table.columns}")
    return np.asarray(np.interp(times, time[rows], speed[rows]))


def _from_traces(survey: Survey) -> Velocities:
    """Zeros, as in a mute, are no velocities."""
    survey.require_interval()
    table, rows = survey.table_with("cdpx", "cdpy"), spaced(len(survey), MOST_FUNCTIONS)
    own, start = survey.interval * np.arange(survey.count), table["start"]
    times, kept, speeds = _times(survey.name, start.min(), start.max() + own[-1]), [], []
    for some in np.array_split(rows, survey.block_count):
        for row, trace in zip(some, survey.live_samples(some) if len(some) else ()):
            if (known := trace != 0).any():
                kept.append(row)
                speeds.append(np.interp(times, start[row] + own[known], trace[known]))
    if not kept:
        raise InputError(f"{survey.name}: no live trace of velocities")
    ways = [
        Placed(("inline", "crossline"), np.c_[table["iline"], table["xline"]][kept]),
        Placed(COORDINATES, positions.midpoints(table)[kept]),
        Placed(("cdp",), table["cdp"][kept, None]),
        Placed(("trace",), np.c_[kept] + 1),
    ]
    ways = [one for one in ways if np.ptp(one.places, axis=0).any()] or [everywhere(1)]
    metres = positions.metres_per_unit(survey.header.in_feet)
    return Velocities(survey.name, "", ways, times, metres * np.array(speeds))
