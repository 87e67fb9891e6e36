"""Where the traces of a line or gather stand along it, for those that are off their pegs."""

import numpy as np

from seisproc.arrays import Array
from seisproc.survey import headers, positions
from seisproc.survey.headers import Table

EVEN = 0.08  # share of a step; traces that keep within it are as good as evenly spaced
FEWEST = 4


def uneven_places(table: Table, grid: Array) -> Array | None:
    """For each cell, in usual steps. None if they are even, or if the headers do not say."""
    cells = np.flatnonzero(grid >= 0) if grid.ndim == 1 else np.arange(0)
    for points, unit in _candidates(table, grid[cells]) if len(cells) >= FEWEST else ():
        known = points.any(axis=1) | (np.count_nonzero(~points.any(axis=1)) == 1)  # else unset
        if (distance := _along(points[known])) is None:
            continue
        step = np.diff(distance) / np.diff(cells[known])
        usual = float(np.median(step))
        if np.abs(step - usual).max() <= max(EVEN * usual, 1.5 * unit):
            return None
        peg = np.arange(len(grid))
        return peg + np.interp(peg, cells[known], distance / usual - cells[known])
    return None


def _candidates(table: Table, rows: Array) -> list[tuple[Array, float]]:
    """Points (trace, 2) that may place the traces, best first, and the unit they are rounded to."""
    own = {name: column[rows] for name, column in table.items()}
    unit = float(headers.scaled(np.ones(1), own["scalco"]).max())
    source, receiver = (
        np.column_stack([positions.length(own, name) for name in names[:2]])
        for names in positions.END_WORDS.values()
    )
    found = [(receiver, unit)] if not np.ptp(source, axis=0).any() else [(receiver - source, unit)]
    return [*found, (np.outer(own["offset"], [1, 0]), 1), (positions.midpoints(own), unit)]


def _along(points: Array) -> Array | None:
    """Distance along a line that may bend; None if the points stand still or turn back."""
    steps = np.diff(points.astype(float), axis=0)
    if len(points) < FEWEST or (np.sum(steps[1:] * steps[:-1], axis=1) <= 0).any():
        return None
    return np.r_[0, np.cumsum(np.hypot(*steps.T))]
