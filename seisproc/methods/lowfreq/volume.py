"""A line or cube that is read in parts."""

from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, Samples, Where
from seisproc.methods.lowfreq.tracking import ReadTraces

PATCHES = 12  # measured on, however large the section
PATCH_REACH = {1: 10, 2: 2}  # traces either side of the middle: about 25 in all, in a line or cube


@dataclass(frozen=True)
class Volume:
    read: ReadTraces
    shape: tuple[int, ...]

    def around(self, cell: tuple[int, ...], reach: int) -> Where:
        return tuple(slice(max(n - reach, 0), n + reach + 1) for n in cell)

    def along(self, cells: Array, reach: int) -> Samples:
        """At each time, the traces within `reach` of that time's cell: (trace, sample)."""
        where = self.enclosing(cells, reach)
        block = self.read(where)
        steps = np.array(list(np.ndindex((2 * reach + 1,) * len(self.shape)))) - reach
        places = cells + steps[:, None] - [part.start for part in where]
        places = places.clip(0, np.array(block.shape[:-1]) - 1)
        return block[(*np.moveaxis(places, -1, 0), np.arange(len(cells)))]

    def enclosing(self, cells: Array, reach: int) -> Where:
        ends = zip(cells.min(axis=0).tolist(), cells.max(axis=0).tolist())
        return tuple(slice(max(low - reach, 0), high + reach + 1) for low, high in ends)

    def patches(self, at: list[tuple[int, ...]] | None = None) -> list[tuple[Where, Samples]]:
        """Small stretches with live traces to measure on: `at` some cells, or spread all over."""
        reach = PATCH_REACH[len(self.shape)]
        count = min(PATCHES, max(self.shape) // (2 * reach) + 1)
        spread = [tuple(int((n + 0.5) / count * size) for size in self.shape) for n in range(count)]
        places = [self.around(cell, reach) for cell in (spread if at is None else at)]
        return [(where, data) for where in places if (data := self.read(where)).any()]
