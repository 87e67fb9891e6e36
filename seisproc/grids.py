"""Find the gathers, line or cube in a table of header words, as grids of row numbers."""

import itertools
from dataclasses import dataclass

import numpy as np

from seisproc import geometry
from seisproc.arrays import Array, groups, labels, occurrence
from seisproc.geometry import Table

ABSENT = -1
WIDEST_GAP = 64  # absent numbers; after more, the numbering has jumped to another line


@dataclass(frozen=True)
class Grids:
    kind: str  # "cube", "line", "shot gathers" or "gathers"
    keys: tuple[str, ...]  # the header words that tell gathers apart, or that number the line or cube
    grids: list[Array]  # 1-D or 2-D; ABSENT where the numbering skips a trace


def find_grids(table: Table, key: str | None = None) -> Grids:
    """Components never share a grid, and auxiliary channels are in none."""
    component = geometry.components(table)
    found = []
    for rows in (rows for rows in groups(component) if component[rows[0]]):
        part = _arrange({name: column[rows] for name, column in table.items()}, key)
        found.append(Grids(part.kind, part.keys, [np.append(rows, ABSENT)[grid] for grid in part.grids]))
    grids = sorted((grid for part in found for grid in part.grids), key=lambda grid: grid[grid >= 0].min())
    return Grids(found[0].kind, found[0].keys, grids) if found else Grids("line", (), [])


def _unique(*columns: Array) -> bool:
    return bool(labels(*columns).max() + 1 == len(columns[0]))


def _arrange(table: Table, key: str | None) -> Grids:
    varies = {name: np.ptp(column) > 0 for name, column in table.items()}
    if key:
        return Grids("gathers", (key,), _gathers(table, labels(table[key])))
    areal = varies["iline"] and varies["xline"]
    if areal and _unique(table["iline"], table["xline"]) and (cube := _cube(table)) is not None:
        return Grids("cube", ("iline", "xline"), [cube])
    by_receiver = varies["tracf"] or varies["offset"] or (geometry.has_coordinates(table) and varies["gx"])
    stacked = _unique(table["cdp"]) and not (varies["offset"] or geometry.has_coordinates(table))
    if (
        by_receiver
        and not stacked
        and np.median(np.bincount(labels(table["fldr"]))) > 1
        and (varies["fldr"] or varies["tracf"])
    ):
        return Grids("shot gathers", ("fldr",), _gathers(table, geometry.shot_records(table)))
    for keys in (("iline", "xline"), ("cdp",)):
        gather = labels(*(table[name] for name in keys))
        if varies["offset"] and gather.any() and np.median(np.bincount(gather)) > 1:
            return Grids("gathers", keys, _gathers(table, gather))
    number = next((n for n in ("cdp", "xline", "iline", "fldr", "tracf") if varies[n] and _unique(table[n])), None)
    rows = np.arange(len(table["cdp"]))
    return Grids("line", (number,) if number else (), _numbered(rows, table[number] if number else rows))


def _steps(numbers: Array) -> Array:
    """Numbers counted from 0 in their usual step, or merely ranked if they have none."""
    distinct = np.unique(numbers).astype(np.int64)
    gaps = np.diff(distinct)
    if not len(gaps) or np.gcd.reduce(gaps) < gaps.min():
        return labels(numbers)
    return (numbers.astype(np.int64) - distinct[0]) // gaps.min()


def _cube(table: Table) -> Array | None:
    """None for a line that wanders through a cube's numbering."""
    inline, crossline = _steps(table["iline"]), _steps(table["xline"])
    shape = int(inline.max()) + 1, int(crossline.max()) + 1
    if len(inline) < max(shape[0] * shape[1] / 10, 1.5 * max(len(np.unique(inline)), len(np.unique(crossline)))):
        return None
    grid = np.full(shape, ABSENT)
    grid[inline, crossline] = np.arange(len(inline))
    return grid


def _numbered(rows: Array, numbers: Array) -> list[Array]:
    order = np.argsort(numbers, kind="stable")
    place, grids = _steps(numbers)[order], []
    for run in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(place) > WIDEST_GAP) + 1):
        grid = np.full(place[run[-1]] - place[run[0]] + 1, ABSENT)
        grid[place[run] - place[run[0]]] = rows[order[run]]
        grids.append(grid)
    return grids


def _gathers(table: Table, gather: Array) -> list[Array]:
    grids, places = [], geometry.positions(table, in_feet=False)[1]
    for rows in groups(gather):
        key = next((n for n in ("tracf", "xline", "iline", "cdp", "offset") if _unique(table[n][rows])), None)
        if key == "tracf" and np.ptp(table["fldr"][rows]) and _unique(table["offset"][rows]):
            key = "offset"  # channels from different shots say nothing about order
        for grid in _numbered(rows, table[key][rows] if key else occurrence(gather[rows])):
            grids += _receiver_lines(grid, places)
    return grids


def _receiver_lines(grid: Array, places: Array) -> list[Array]:
    """Cut a gather where its channels jump to another receiver line."""
    cells = np.flatnonzero(grid >= 0)
    step = np.hypot(*np.diff(places[grid[cells], :2], axis=0).T) / np.diff(cells)
    jumps = np.flatnonzero(step > 6 * (np.median(step) or np.inf if len(step) else 0)) + 1
    return [grid[cells[a] : cells[b - 1] + 1] for a, b in itertools.pairwise([0, *jumps, len(cells)])]


def interior(grid: Array) -> Array:
    """Cells that hold a trace or lie between two that do."""
    inside, present = np.zeros(grid.shape, bool), grid >= 0
    for axis in range(grid.ndim):
        inside |= (np.cumsum(present, axis) > 0) & np.flip(np.cumsum(np.flip(present, axis), axis) > 0, axis)
    return inside
