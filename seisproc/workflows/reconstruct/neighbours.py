"""What the shots before and after recorded at the same offsets."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.survey import positions
from seisproc.survey.gathers import Grids
from seisproc.tasks import Later
from seisproc.workflows.panels import Panel

TOGETHER = 16  # record numbers that may help each other; a pipe is worked in such runs
SAME_OFFSET = 0.3  # of the step between receivers
FARTHEST = 0.25  # of the spread's length, between two shots


class NextShots:
    def __init__(self, panels: list[Panel], layout: Grids) -> None:
        table = panels[0].survey.table if panels else {}
        self._panels = panels if layout.kind == "shot gathers" else []
        self._ends = positions.ends(table, in_feet=False) if self._panels else None

    def at(self, index: int, where: tuple[slice, ...]) -> Later[Samples] | None:
        """The mean of their traces at unit size, for a tile of one panel; None if there is none."""
        if not self._panels:
            return None
        panel, cells, traces = self._panels[index], [], []
        for other in self._panels[max(index - 1, 0) : index] + self._panels[index + 1 : index + 2]:
            own, theirs = self._matched(panel, panel.grid[where], other)
            if len(own):
                cells.append(own)
                traces.append(other.later((theirs,)))
        return Later(_mean, cells, traces, len(panel.grid[where])) if cells else None

    def _matched(self, panel: Panel, rows: Array, other: Panel) -> tuple[Array, Array]:
        """The cells of `rows` and of the other panel that have the same offset and azimuth."""
        assert self._ends is not None
        source, receiver = self._ends
        first, second = panel.grid.max(), other.grid.max()
        run = panel.survey.table["fldr"][[first, second]] // TOGETHER
        cells, theirs = np.flatnonzero(rows >= 0), np.flatnonzero(other.grid >= 0)
        length = (
            np.linalg.norm(receiver[rows[cells[-1]]] - receiver[rows[cells[0]]])
            if len(cells)
            else 0
        )
        moved = np.linalg.norm(source[first] - source[second])
        alike = (panel.start, panel.count) == (other.start, other.count)
        if not (alike and run[0] == run[1] and 0 < moved < FARTHEST * length):
            return cells[:0], cells[:0]
        peg = np.arange(len(rows))
        apart = (receiver[rows[cells]] - source[first])[:, :2]
        wanted = np.column_stack([np.interp(peg, cells, axis) for axis in apart.T])
        recorded = (receiver[other.grid[theirs]] - source[second])[:, :2]
        distance = np.linalg.norm(wanted[:, None] - recorded, axis=2)
        close = distance.min(axis=1) < SAME_OFFSET * length / np.ptp(cells)
        return peg[close], theirs[distance.argmin(axis=1)[close]]


def _mean(cells: list[Array], shots: list[Samples], length: int) -> Samples:
    total = np.zeros((length, shots[0].shape[1]), np.float32)
    count = np.zeros((length, 1), np.float32)
    for own, traces in zip(cells, shots):
        size = traces.std(axis=1, keepdims=True)
        total[own] += traces / np.maximum(size, 1e-38)
        count[own] += size > 0
    return total / np.maximum(count, 1)
