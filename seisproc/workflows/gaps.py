"""Number the output's traces, with those that `--fill-gaps` inserts, and make headers for the new ones."""

import numpy as np

from seisproc import grids, headers
from seisproc.arrays import Array
from seisproc.io.survey import Survey
from seisproc.traces import Traces

_INTERPOLATED = ("fldr", "tracf", "ep", "cdp", "cdpt", "offset", "iline", "xline", "sp")


class Slots:
    """Inserted traces get row numbers after the survey's own, and a place beside their neighbours."""

    def __init__(self, survey: Survey, found: list[Array], fill: bool) -> None:
        self._survey, self.grids = survey, [grid.copy() for grid in found]
        self._between: list[tuple[int, int, float]] = []  # two rows, and the share of the way from one to the other
        rank = [np.arange(len(survey), dtype=float)]
        for grid, original in zip(self.grids, found):
            if fill and (new := grids.interior(grid) & (grid < 0)).any():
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
            traces.headers[new], traces.samples[new] = _interpolated(traces.headers[new], far, between[:, 2]), 0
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
            options.append((after - before, (int(line[before]), int(line[after]), (here - before) / (after - before))))
    return min(options)[1]


def _rank_in_file(grid: Array) -> Array:
    """For each cell, a number just past the row that precedes it when the grid is walked as the file is."""
    cell = np.arange(grid.size).reshape(grid.shape)
    walks = [flipped.ravel() for order in (cell, cell.T) for a in (order, order[::-1]) for flipped in (a, a[..., ::-1])]
    walk = max(walks, key=lambda walk: np.sum(np.diff(grid.ravel()[walk][grid.ravel()[walk] >= 0]) == 1))
    rows, step, rank = grid.ravel()[walk], np.arange(grid.size), np.empty(grid.size)
    last = np.maximum.accumulate(np.where(rows >= 0, step, -1))
    rank[walk] = np.where(last >= 0, rows[last], rows[rows >= 0][0] - 1) + (step - last) / (grid.size + 1)
    return rank.reshape(grid.shape)


def _interpolated(near: Array, far: Array, share: Array) -> Array:
    made = near.copy()
    for name in _INTERPOLATED:
        headers.put(made, name, (1 - share) * headers.get(near, name) + share * headers.get(far, name))
    for scalar, names in headers.SCALARS.items():
        unit, far_unit = (headers.scaled(np.ones(len(ends)), headers.get(ends, scalar)) for ends in (near, far))
        for name in names:
            headers.put(
                made, name, (1 - share) * headers.get(near, name) + share * headers.get(far, name) * far_unit / unit
            )
    headers.put(made, "trid", headers.DEAD)
    return made
