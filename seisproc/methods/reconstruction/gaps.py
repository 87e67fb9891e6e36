"""Number the output's traces, with those that are inserted, and make the new headers."""

from dataclasses import replace

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.io.seismic.reader import Survey
from seisproc.survey import headers, marks
from seisproc.survey.gathers import ABSENT, Grids, holes
from seisproc.survey.traces import Traces

_INTERPOLATED = ("fldr", "tracf", "ep", "cdp", "cdpt", "offset", "iline", "xline", "sp")
# The numbers that `--densify` spreads out, for each kind of layout.
_COUNTERS = {
    "cube": ("iline", "xline"),
    "line": ("cdp", "iline", "xline"),
    "shot gathers": ("tracf", "cdp"),
}


class Slots:
    """Inserted traces get row numbers after the survey's own, and a place by their neighbours."""

    def __init__(self, survey: Survey, layout: Grids, fill: bool, densify: int) -> None:
        found, counters = layout.grids, _COUNTERS.get(layout.kind, ())
        counters += layout.keys if layout.kind == "line" else ()
        self._counters = {name for name in counters if np.ptp(survey.table[name])}
        self._densify = densify
        self._survey, self.grids = survey, [grid.copy() for grid in found]
        self._between: list[tuple[int, int, float]] = []  # two rows, and how far from the first
        self._starts = np.zeros(0)  # of the inserted traces
        rank = [np.arange(len(survey), dtype=float)]
        for grid, original in zip(self.grids, found):
            if fill and (new := holes(grid)).any():
                self._insert(grid, new)
                if densify > 1 and (amid := holes(grid)).any():  # in a cube, between inserted ones
                    self._insert(grid, amid)
                rank.append(_rank_in_file(original).ravel()[_newest_last(grid, len(survey))])
        self._row = np.argsort(np.concatenate(rank), kind="stable")
        self.place = np.argsort(self._row)  # of each row in the output
        self.inserted = len(self._between)

    def _insert(self, grid: Array, new: Array) -> None:
        first = len(self._survey) + len(self._between)
        self._between += [_bracket(grid, tuple(cell)) for cell in np.argwhere(new)]
        earliest = self._survey.table["start"][grid[(grid >= 0) & (grid < len(self._survey))]].min()
        self._starts = np.append(self._starts, np.full(new.sum(), earliest))
        grid[new] = first + np.arange(new.sum())

    def traces(self, places: Array, written: int) -> Traces:
        """The input at these places of the output, with inserted traces as dead zeros."""
        traces = self._read(self._row[places])
        for name in ("tracl", "tracr") if self.inserted else ():
            headers.put(traces.headers, name, written + places + 1)
        return traces

    def _read(self, rows: Array) -> Traces:
        count = len(self._survey)
        new = rows >= count
        traces = self._survey.read(rows * ~new)
        for name in self._counters if self._densify > 1 else ():
            number = headers.get(traces.headers, name)
            headers.put(traces.headers, name, (number - 1) * self._densify + 1)
        if new.any():
            near, far, share = np.array([self._between[row - count] for row in rows[new]]).T
            near, far = (self._read(end.astype(int)).headers for end in (near, far))
            traces.headers[new], traces.samples[new] = _interpolated(near, far, share), 0
            traces.start[new] = self._starts[rows[new] - count]
        return traces


def _bracket(grid: Array, cell: tuple[int, ...]) -> tuple[int, int, float]:
    """The nearest pair of traces on either side of an absent one."""
    options = []
    for axis, here in enumerate(cell):
        line = np.moveaxis(grid, axis, -1)[cell[:axis] + cell[axis + 1 :]]
        present = np.flatnonzero(line >= 0)
        if 0 < (n := np.searchsorted(present, here)) < len(present):
            before, after = present[n - 1], present[n]
            share = (here - before) / (after - before)
            options.append((after - before, (int(line[before]), int(line[after]), share)))
    return min(options)[1]


def _walk_of_file(grid: Array) -> Array:
    """The flat cells in the order, of the eight along rows or columns, nearest to the file's."""
    cell = np.arange(grid.size).reshape(grid.shape)
    turns = [turned for order in (cell, cell.T) for turned in (order, order[::-1])]
    walks = [way.ravel() for turned in turns for way in (turned, turned[..., ::-1])]

    def steps_in_order(walk: Array) -> int:
        rows = grid.ravel()[walk]
        return int(np.sum(np.diff(rows[rows >= 0]) == 1))

    return max(walks, key=steps_in_order)


def _rank_in_file(grid: Array) -> Array:
    """For each cell, a number just past the row that comes before it in the file."""
    walk, step = _walk_of_file(grid), np.arange(grid.size)
    rows = grid.ravel()[walk]
    last = np.maximum.accumulate(np.where(rows >= 0, step, -1))
    previous = np.where(last >= 0, rows[last], rows[rows >= 0][0] - 1)
    rank = np.empty(grid.size)
    rank[walk] = previous + (step - last) / (grid.size + 1)
    return rank.reshape(grid.shape)


def _interpolated(near: Array, far: Array, share: Array) -> Array:
    """Headers of dead traces `share` of the way from `near` to `far`, under `near`'s scalars."""
    made = near.copy()

    def put(name: str, far_unit: Array | float = 1, unit: Array | float = 1) -> None:
        from_far = share * headers.get(far, name) * far_unit / unit
        headers.put(made, name, (1 - share) * headers.get(near, name) + from_far)

    for name in _INTERPOLATED:
        put(name)
    for scalar, names in headers.SCALARS.items():
        units = [
            headers.scaled(np.ones(len(made)), headers.get(end, scalar)) for end in (far, near)
        ]
        for name in names:
            put(name, *units)
    headers.put(made, "trid", headers.DEAD)
    return made


def densified(grid: Array, times: int) -> Array:
    """The grid with `times - 1` absent traces between each pair."""
    finer = np.full([(length - 1) * times + 1 for length in grid.shape], ABSENT)
    finer[(slice(None, None, times),) * grid.ndim] = grid
    return finer


def _newest_last(grid: Array, recorded: int) -> Array:
    """The flat cells of the inserted traces, in the order of their rows."""
    cells = np.flatnonzero(grid >= recorded)
    return cells[np.argsort(grid.ravel()[cells])]


def changed(traces: Traces, change: Samples) -> tuple[Traces, Traces]:
    """With the `change` added, dead ones being zeros; and what it removes from the live ones.

    Only the change is shifted and blended, so a trace with none keeps every bit.
    """
    live, moved = traces.live[:, None], change.any(axis=1, keepdims=True)
    result = traces.replaced(np.where(moved, traces.samples * live + change, traces.samples))
    marks.mark_filled(result.headers, (moved & ~live)[:, 0])
    return result, replace(traces, samples=0 - change * live)
