"""Read tiles of a grid onto one time axis, and blend what comes back."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.shifting import delayed
from seisproc.core.numerics.tiles import Tile, tiles
from seisproc.io import limits
from seisproc.io.seismic.reader import Survey
from seisproc.methods.shared.ordering import Rows
from seisproc.parallel.tasks import Later

Tiling: TypeAlias = dict[int, tuple[int, int]]  # size and overlap in traces, by the number of axes


class Core(NamedTuple):
    """The traces that one tile gives to the output, in the order of their rows."""

    rows: Array
    cells: tuple[Array, ...]  # in the tile
    shift: Array

    def taken(self, result: Samples, count: int) -> Samples:
        """From the tile's result, on their own time axes."""
        return own_times(result[self.cells], self.shift, count)


class Panel:
    """A grid of traces. Those with a later delay are shifted down."""

    def __init__(self, survey: Survey, grid: Array, tiling: Tiling) -> None:
        self.survey, self.grid = survey, grid
        start = survey.table["start"][grid]
        self.start = float(start[grid >= 0].min())
        self.shift = (start - self.start) / survey.interval * (grid >= 0)
        self.count = survey.count + round(self.shift.max())
        self.tiles = tiles(grid.shape, *tiling[grid.ndim])
        size = 4 * self.count * grid[self.tiles[0].where].size
        limits.check(survey.name, "bytes in one tile", size, limits.GATHER_BYTES)

    def read(self, where: tuple[slice | int | Array, ...]) -> Samples:
        """Zeros stand for absent and dead traces."""
        return self.later(where).now()

    def later(self, where: tuple[slice | int | Array, ...]) -> Later[Samples]:
        rows, shift = np.asarray(self.grid[where]), np.asarray(self.shift[where])
        if not (present := rows >= 0).any():
            return Later(np.zeros, (*rows.shape, self.count), np.float32)
        samples = self.survey.later_samples(rows[present])
        return Later(_laid_out, samples, present, shift[present], self.count)

    def core(self, tile: Tile) -> Core:
        rows, shift = self.grid[tile.where], self.shift[tile.where]
        kept = np.argwhere(tile.core & (rows >= 0))
        cells = tuple(kept[np.argsort(rows[*kept.T])].T.astype(np.int32))
        return Core(rows[cells], cells, shift[cells])

    def blend(self, results: Iterable[Samples], rows: Array) -> Iterator[Rows]:
        """What each tile's result completes, under the numbers that `rows` gives the cells."""
        for cells, samples in self._completed(results):
            own = rows.ravel()[cells]
            if (wanted := own >= 0).any():
                shift = self.shift.ravel()[cells[wanted]]
                yield own[wanted], own_times(samples[wanted], shift, self.survey.count)

    def _completed(self, results: Iterable[Samples]) -> Iterator[tuple[Array, Samples]]:
        """Flat cells and their blended samples. Only the overlaps wait in memory."""
        cell = np.arange(self.grid.size).reshape(self.grid.shape)
        awaited = np.zeros(self.grid.shape, np.int8)
        for tile in self.tiles:
            awaited[tile.where] += 1
        partial: dict[int, Samples] = {}
        for tile, result in zip(self.tiles, results):
            cells = cell[tile.where].ravel()
            weighted = (result * tile.weight[..., None]).reshape(len(cells), -1)
            awaited[tile.where] -= 1
            done = awaited[tile.where].ravel() == 0
            for n, index in enumerate(cells.tolist()):
                if index in partial:
                    weighted[n] += partial.pop(index)
                if not done[n]:
                    partial[index] = weighted[n].copy()
            yield cells[done], weighted[done]


def _laid_out(samples: Samples, present: Array, shift: Array, count: int) -> Samples:
    data = np.zeros((*present.shape, count), np.float32)
    data[present] = delayed(samples, shift, count) if shift.any() else samples
    return data


def own_times(samples: Samples, shift: Array, count: int) -> Samples:
    """Undo a panel's shifts."""
    return delayed(samples, -shift, count) if shift.any() else samples[..., :count]


def untouched(survey: Survey, grids: Iterable[Array]) -> Iterator[Array]:
    """Blocks of the rows that are in no grid."""
    used = np.zeros(len(survey) + 1, bool)
    for grid in grids:
        used[grid] = True
    return (rows[~used[rows]] for rows in survey.blocks() if not used[rows].all())
