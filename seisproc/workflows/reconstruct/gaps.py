"""Number the output's traces, with those that `--fill-gaps` inserts, and make the new headers."""

import numpy as np

from seisproc.arrays import Array
from seisproc.io.seismic.reader import Survey
from seisproc.survey import headers
from seisproc.survey.gathers import holes
from seisproc.survey.traces import Traces

_INTERPOLATED = ("fldr", "tracf", "ep", "cdp", "cdpt", "offset", "iline", "xline", "sp")


class Slots:
    """Inserted traces get row numbers after the survey's own, and a place by their neighbours."""

    def __init__(self, survey: Survey, found: list[Array], fill: bool) -> None:
        self._survey, self.grids = survey, [grid.copy() for grid in found]
        self._between: list[tuple[int, int, float]] = []  # two rows, and how far from the first
        rank = [np.arange(len(survey), dtype=float)]
        for grid, original in zip(self.grids, found):
            if fill and (new := holes(grid)).any():
                grid[new] = len(survey) + len(self._between) + np.arange(new.sum())
                self._between += [_bracket(original, tuple(cell)) for cell in np.argwhere(new)]
                rank.append(_rank_in_file(original)[new])
        self._row = np.argsort(np.concatenate(rank), kind="stable")
        self.place = np.argsort(self._row)  # of each row in the output
        self.inserted = len(self._between)

    def traces(self, places: Array, written: int) -> Traces:
        """The input at these places of the output, with inserted traces as dead zeros."""
        rows, count = self._row[places], len(self._survey)
        new = np.flatnonzero(rows >= count)
        between = np.array([self._between[row - count] for row in rows[new]]).reshape(-1, 3)
        rows[new] = between[:, 0]
        traces = self._survey.read(rows)
        if len(new):
            far = self._survey.read(between[:, 1].astype(int)).headers
            traces.headers[new] = _interpolated(traces.headers[new], far, between[:, 2])
            traces.samples[new] = 0
        for name in ("tracl", "tracr") if self.inserted else ():
            headers.put(traces.headers, name, written + places + 1)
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
