"""Find the gathers, line or cube in a table of header words, as grids of row numbers."""

from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, groups, labels
from seisproc.survey import marks, positions
from seisproc.survey.components import components
from seisproc.survey.headers import Table
from seisproc.survey.positions import has_coordinates
from seisproc.survey.shots import shot_records

ABSENT = -1
WIDEST_GAP = 64  # absent numbers; after more, the numbering has jumped to another line
SPARSEST_CUBE = 10  # cells a trace; with more, a line is wandering through a cube's numbering
NARROWEST_CUBE = 1.5  # traces for each inline or crossline number; a diagonal line has 1
LINE_JUMP = 6  # times the usual step between channels, at which another receiver line begins

STRAIGHT = 0.7  # distance over two steps, beside their sum: 1 on a line, and about 1/2 at random
WORDS = ("fldr", "tracf", "trid", "cdp", "iline", "xline", marks.WORD, *positions.WORDS)


@dataclass(frozen=True)
class Grids:
    kind: str  # "cube", "line", "shot gathers", "midpoint gathers" or "gathers"
    keys: tuple[str, ...]  # the header words that tell gathers apart, or number the line or cube
    grids: list[Array]  # 1-D or 2-D; ABSENT where the numbering skips a trace

    @property
    def absent(self) -> int:
        """How many traces the numbering skips."""
        return sum(int(holes(grid).sum()) for grid in self.grids)


def find_grids(table: Table, key: str | None = None) -> Grids:
    """Components never share a grid, and auxiliary channels are in none."""
    component = components(table)
    seismic = [rows for rows in groups(component) if component[rows[0]]]
    if not seismic:
        return Grids("line", (), [])
    parts = [_arrange(take(table, rows), key) for rows in seismic]
    grids = [
        np.append(rows, ABSENT)[grid] for rows, part in zip(seismic, parts) for grid in part.grids
    ]
    grids.sort(key=lambda grid: grid[grid >= 0].min())
    return Grids(parts[0].kind, parts[0].keys, grids)


def take(table: Table, rows: Array) -> Table:
    """Those rows. A word that took no memory, since it never changes, still takes none."""
    return {
        name: column[rows] if column.strides[0] else np.broadcast_to(column[0], len(rows))
        for name, column in table.items()
    }


def _unique(*columns: Array) -> bool:
    return bool(labels(*columns).max() + 1 == len(columns[0]))


def _varying(table: Table) -> set[str]:
    return {name for name, column in table.items() if np.ptp(column) > 0}


def _mostly_shared(label: Array) -> bool:
    return bool(np.median(np.bincount(label)) > 1)


def _holds_shots(table: Table, varying: set[str]) -> bool:
    located = has_coordinates(table)
    by_receiver = bool(varying & {"tracf", "offset"}) or (located and "gx" in varying)
    stacked = _unique(table["cdp"]) and not ("offset" in varying or located)
    numbered = bool(varying & {"fldr", "tracf"})
    return by_receiver and numbered and not stacked and _mostly_shared(labels(table["fldr"]))


def _arrange(table: Table, key: str | None) -> Grids:
    if key:
        return Grids("gathers", (key,), _gathers(table, labels(table[key])))
    varying = _varying(table)
    areal = {"iline", "xline"} <= varying and _unique(table["iline"], table["xline"])
    if areal and (cube := _cube(table)) is not None:
        return Grids("cube", ("iline", "xline"), [cube])
    if _sorted_by_midpoint(table, varying):
        gather = labels(table["iline"], table["xline"], table["cdp"])
        return Grids("midpoint gathers", ("cdp",), _gathers(table, gather, by_offset=True))
    if _holds_shots(table, varying):
        return Grids("shot gathers", ("fldr",), _gathers(table, shot_records(table)))
    for keys in (("iline", "xline"), ("cdp",)):
        gather = labels(*(table[name] for name in keys))
        if "offset" in varying and gather.any() and _mostly_shared(gather):
            return Grids("gathers", keys, _gathers(table, gather))
    return _line(table, varying)


def _line(table: Table, varying: set[str]) -> Grids:
    rows = np.arange(len(table["cdp"]))
    for name in ("cdp", "xline", "iline", "fldr", "tracf"):
        if name in varying and _unique(table[name]):
            return Grids("line", (name,), _numbered(rows, table[name]))
    return Grids("line", (), _numbered(rows, rows))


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
    numbers = max(len(np.unique(inline)), len(np.unique(crossline)))
    if len(inline) < max(shape[0] * shape[1] / SPARSEST_CUBE, NARROWEST_CUBE * numbers):
        return None
    grid = np.full(shape, ABSENT)
    grid[inline, crossline] = np.arange(len(inline))
    return grid


def _numbered(rows: Array, numbers: Array) -> list[Array]:
    """Rows laid out by their numbers, in one grid for each run of them."""
    order = np.argsort(numbers, kind="stable")
    place = _steps(numbers)[order]
    jumps = np.flatnonzero(np.diff(place) > WIDEST_GAP) + 1
    grids = []
    for cells, own in zip(np.split(place, jumps), np.split(rows[order], jumps)):
        grid = np.full(cells[-1] - cells[0] + 1, ABSENT)
        grid[cells - cells[0]] = own
        grids.append(grid)
    return grids


def _gathers(table: Table, gather: Array, by_offset: bool = False) -> list[Array]:
    sources, receivers = positions.ends(table, in_feet=False)
    grids = []
    for rows in groups(gather):
        offset = table["offset"][rows]
        numbers = _order_within(table, rows)
        one_shot = not np.ptp(sources[rows], axis=0).any()
        if by_offset:  # equal offsets are only ranked
            grids += _numbered(rows, offset if _unique(offset) else labels(offset, rows))
        elif one_shot and _on_no_line(receivers[rows[np.argsort(numbers)]]):
            grids.append(rows[np.argsort(positions.offsets(sources[rows], receivers[rows]))])
        else:
            for grid in _numbered(rows, numbers):
                grids += _receiver_lines(grid, receivers)
    return grids


def _on_no_line(places: Array) -> bool:
    """Whether consecutive receivers zigzag, as scattered nodes do."""
    one, two = (np.hypot(*(places[n:] - places[:-n])[:, :2].T) for n in (1, 2))
    return bool(np.sum(two < STRAIGHT * (one[1:] + one[:-1])) > len(two) / 2)


def _order_within(table: Table, rows: Array) -> Array:
    """Numbers that put one gather's traces in order."""
    names = ("tracf", "xline", "iline", "cdp", "offset")
    key = next((name for name in names if _unique(table[name][rows])), None)
    if key == "tracf" and np.ptp(table["fldr"][rows]) and _unique(table["offset"][rows]):
        key = "offset"  # channels from different shots say nothing about order
    return table[key][rows] if key else np.arange(len(rows))


def _receiver_lines(grid: Array, places: Array) -> list[Array]:
    """Cut a gather where its channels jump to another receiver line."""
    cells = np.flatnonzero(grid >= 0)
    step = np.hypot(*np.diff(places[grid[cells], :2], axis=0).T) / np.diff(cells)
    usual = np.median(step) if len(step) else 0
    jumps = np.flatnonzero(step > LINE_JUMP * (usual or np.inf)) + 1
    return [grid[line[0] : line[-1] + 1] for line in np.split(cells, jumps)]


def interior(present: Array) -> Array:
    """Cells that hold a trace or lie between two that do."""
    inside = np.zeros(present.shape, bool)
    for axis in range(present.ndim):
        begun = np.cumsum(present, axis) > 0
        unfinished = np.flip(np.cumsum(np.flip(present, axis), axis) > 0, axis)
        inside |= begun & unfinished
    return inside


def holes(grid: Array) -> Array:
    """Cells between traces that hold none."""
    return interior(grid >= 0) & (grid < 0)


def _sorted_by_midpoint(table: Table, varying: set[str]) -> bool:
    """Whether each CDP's traces come together, from different shots and offsets."""
    cdp, shot = table["cdp"], table["fldr"]
    same = np.diff(cdp) == 0
    together = cdp.any() and len(same) > 0 and same.mean() > 0.5
    return bool(together and "offset" in varying and (np.diff(shot) != 0)[same].mean() > 0.5)
