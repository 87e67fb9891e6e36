"""Read tiles of a grid onto one time axis, and blend what comes back."""

from collections.abc import Iterable, Iterator

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.shifting import delayed
from seisproc.core.numerics.tiles import tiles
from seisproc.io import limits
from seisproc.io.seismic.reader import Survey
from seisproc.workflows.ordering import Rows

TILE = {1: (600, 64), 2: (48, 12)}  # size and overlap in traces, for a line and for a cube


class Panel:
    """A grid of traces. Those with a later delay are shifted down."""

    def __init__(self, survey: Survey, grid: Array) -> None:
        self.survey, self.grid = survey, grid
        start = survey.table["start"][grid]
        self.start = float(start[grid >= 0].min())
        self._shift = (start - self.start) / survey.interval * (grid >= 0)
        self.count = survey.count + round(self._shift.max())
        self.tiles = tiles(grid.shape, *TILE[grid.ndim])
        size = 4 * self.count * grid[self.tiles[0].where].size
        limits.check(survey.name, "bytes in one tile", size, limits.GATHER_BYTES)

    def read(self, where: tuple[slice | int | Array, ...]) -> Samples:
        """Zeros stand for absent and dead traces."""
        rows, shift = np.asarray(self.grid[where]), np.asarray(self._shift[where])
        data = np.zeros((*rows.shape, self.count), np.float32)
        if (present := rows >= 0).any():
            samples = self.survey.live_samples(rows[present])
            data[present] = delayed(samples, shift[present], self.count) if shift.any() else samples
        return data

    def own_times(self, cells: Array, samples: Samples) -> Samples:
        """Undo the shifts of `read`, for cells given as flat indices."""
        shift = self._shift.ravel()[cells]
        if not shift.any():
            return samples[..., : self.survey.count]
        return delayed(samples, -shift, self.survey.count)

    def blend(self, results: Iterable[Samples], rows: Array) -> Iterator[Rows]:
        """What each tile's result completes, under the numbers that `rows` gives the cells."""
        for cells, samples in self._completed(results):
            own = rows.ravel()[cells]
            if (wanted := own >= 0).any():
                yield own[wanted], self.own_times(cells[wanted], samples[wanted])

    def _completed(self, results: Iterable[Samples]) -> Iterator[tuple[Array, Samples]]:
        """Flat cells and their blended samples. Only the overlaps wait in memory."""
        cell = np.arange(self.grid.size).reshape(self.grid.shape)
        awaited = np.zeros(self.grid.shape, np.int8)
        for tile in self.tiles:
            awaited[tile.where] += 1
        partial: dict[int, Samples] = {}
        for tile, result in zip(self.tiles, results):
            cells = cell[tile.where].ravel()
            by_cell = result.reshape(len(cells), *result.shape[self.grid.ndim :])
            weighted = (by_cell.T * tile.weight.ravel()).T
            awaited[tile.where] -= 1
            done = awaited[tile.where].ravel() == 0
            for n, index in enumerate(cells.tolist()):
                if index in partial:
                    weighted[n] += partial.pop(index)
                if not done[n]:
                    partial[index] = weighted[n].copy()
            yield cells[done], weighted[done]


def untouched(survey: Survey, grids: list[Array]) -> Iterator[Array]:
    """Blocks of the rows that are in no grid."""
    used = np.zeros(len(survey) + 1, bool)
    for grid in grids:
        used[grid] = True
    return (rows[~used[rows]] for rows in survey.blocks() if not used[rows].all())
