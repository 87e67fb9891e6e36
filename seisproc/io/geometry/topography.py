"""A crew's levels, from which stations get their heights."""

from dataclasses import dataclass

import numpy as np
import scipy

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.geometry.columns import ELEVATION, X, Y, understood
from seisproc.io.tables import Table, read_table
from seisproc.messages import log
from seisproc.survey import headers, positions
from seisproc.survey.neighbours import interpolation
from seisproc.survey.stations import principal_axes

WELL_BEYOND = 2.0  # times the widest step between levels


@dataclass(frozen=True)
class Topography:
    plan: Array  # (level, 2) metres, or (level, 1) along the line
    height: Array
    origin: Array  # of the line, and its direction
    direction: Array

    @classmethod
    def read(cls, path: str, stations: Array) -> "Topography":
        """`stations` are x and y in metres, with the first channel's receiver first."""
        *axes, height = _columns(read_table(path))
        plan, first = np.unique(np.column_stack(axes), axis=0, return_index=True)
        if len(np.unique(np.c_[(*axes, height)], axis=0)) > len(plan):
            raise InputError(f"{path}: it gives one place two heights")
        if len(plan) < 2 or np.isin(height, positions.NULLS).any():
            raise InputError(f"{path}: it needs two levels or more, and no nulls such as -999")
        levels = cls(plan, height[first], *_line(stations))
        tree = scipy.spatial.KDTree(plan)
        away = tree.query(levels._placed(stations))[0].max()
        if away > WELL_BEYOND * tree.query(plan, 2)[0].max():
            beyond = f"stations lie up to {away:.0f} m beyond its levels"
            log.warning(f"{path}: {beyond}, and take the last height")
        return levels

    def _placed(self, places: Array) -> Array:
        along = (places[:, :2] - self.origin) @ self.direction
        return places[:, :2] if self.plan.shape[1] == 2 else along[:, None]

    def at(self, places: Array) -> Array:
        distinct, which = np.unique(self._placed(places), axis=0, return_inverse=True)
        return np.asarray(interpolation(distinct, self.plan) @ self.height)[which.ravel()]

    def stamp(self, raw: Array, in_feet: bool) -> None:
        """Write the heights of the ground into trace headers."""
        ends = positions.ends({name: headers.get(raw, name) for name in positions.WORDS}, in_feet)
        heights = (self.at(end) / positions.metres_per_unit(in_feet) for end in ends)
        headers.put_lengths(raw, "scalel", dict(zip(("selev", "gelev"), heights)))


def _line(stations: Array) -> tuple[Array, Array]:
    """Distance is x on a line that runs east, and else counts from the first channel's end."""
    if not np.ptp(stations[:, 1]):
        return np.zeros(2), np.array([1.0, 0.0])
    direction = principal_axes(stations)[:, 0]
    direction *= np.sign((stations.mean(axis=0) - stations[0]) @ direction) or 1
    return stations[0], direction


def _columns(table: Table) -> list[Array]:
    """Distance and height, or x, y and height."""
    if not table.titles:
        if table.width not in (2, 3):
            raise InputError(f"{table.path}: give distance and height, or x, y and height")
        return [table.numbers(n) for n in range(table.width)]
    titles = [(one, n) for n, title in enumerate(table.titles) if (one := understood(title))]
    titles.sort(key=lambda pair: -pair[0].rank)  # so that the plainest name wins
    found = {one.axis: table.numbers(n) * one.metres for one, n in titles}
    if not {X, ELEVATION} <= found.keys():
        raise InputError(f"{table.path}: no distance or x, and height; {table.columns}")
    return [found[axis] for axis in (X, Y, ELEVATION) if axis in found]
