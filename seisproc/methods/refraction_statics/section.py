"""The tomographic model: velocities under a line, the two ways to start it, and its base."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage, sparse
from scipy.integrate import cumulative_trapezoid, trapezoid
from scipy.optimize import least_squares
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from seisproc.arrays import Array, labels
from seisproc.core.numerics.filters import ramp
from seisproc.methods.refraction_statics.boreholes import Boreholes
from seisproc.methods.refraction_statics.columns import Columns, Weathering, diving_length
from seisproc.methods.refraction_statics.curve import binned
from seisproc.methods.refraction_statics.layers import Layers
from seisproc.methods.refraction_statics.mesh import Mesh
from seisproc.methods.refraction_statics.tomography import VelocityGrid
from seisproc.methods.refraction_statics.traveltimes import Traveltimes
from seisproc.parallel.tasks import Run

FINE_COLUMNS, MOST_COLUMNS = 200, 1200  # short lines get cells finer than their stations
FINEST = 2  # columns to a station
TOP_ROW, GROWTH = 0.3, 1.1  # the first row's height in columns, and each one's over the last
DEEPEST = 0.3  # of the longest offset
LAYER_ROWS = 8
STATION_NOISE = 1.0  # station spacings, over which a start is smoothed
THIN = 1e-3  # of a column's width: the row in which one layer gives way to the next
BASE = 0.7, 0.95  # of the refractor's velocity, between which the weathering ends
BASE_STATIONS = 5  # over which the refractor's velocity is averaged
DOWN_HOLES = 0.3  # share of the picks with buried receivers, from which a survey is in boreholes


@dataclass(frozen=True)
class LineGrid(VelocityGrid):
    """`slowness` is (column, row)."""

    mesh: Mesh
    along: Array  # metres, for each site
    curve: tuple[Array, Array]  # the survey's times against distance

    def rays(self, times: Traveltimes, run: Run) -> LinearOperator:
        latest = np.max(times.time, initial=self.curve[1][-1], where=np.isfinite(times.time))
        return aslinearoperator(self.mesh.rays(self.slowness, times.source, times.receiver, latest))

    def beside(self, times: Traveltimes) -> Array:
        """Where a line bends, or a shot stands off it, the true distance is allowed for."""
        rise = times.sites[times.receiver, 2] - times.sites[times.source, 2]
        unfolded = np.hypot(self.along[times.receiver] - self.along[times.source], rise)
        return np.interp(times.distance, *self.curve) - np.interp(unfolded, *self.curve)

    def constraints(self, boreholes: Boreholes | None) -> tuple[sparse.csr_array, Array]:
        if not boreholes:
            return super().constraints(None)
        return boreholes.constraints(self.mesh, self.slowness)

    def weathering(self, times: Traveltimes, velocity: float | None) -> Weathering:
        """It fades out as the velocity nears the refractor's, so that its base does not jump."""
        depth, refractor = self.mesh.depth, self._refractor_velocity(times.spacing, velocity)
        fastest = np.maximum.accumulate(1 / self.slowness, axis=1) / refractor[:, None]
        weathered = 1 - ramp((fastest - BASE[0]) / (BASE[1] - BASE[0]))
        base = self.mesh.at_sites(trapezoid(weathered, depth))
        down = cumulative_trapezoid(weathered * self.slowness, depth, initial=0)
        whole, nearest = self.mesh.at_sites(down[:, -1]), self.mesh.column.round().astype(int)
        above = [np.interp(*one) for one in zip(times.depth, depth[nearest], down[nearest])]
        found = Weathering(base, whole, (whole - above).clip(0), self.mesh.at_sites(refractor))
        return found.delayed(self.delays)

    def _refractor_velocity(self, spacing: float, at_most: float | None) -> Array:
        """For each column: its fastest, up to that of the far picks."""
        x, fastest = self.mesh.x, 1 / self.slowness.min(axis=1)
        width = max(round(BASE_STATIONS * spacing / (x[1] - x[0])), 1)
        distance, time = (values[:-1] for values in self.curve)
        far = 1 / _far_slowness(distance, time)
        return np.minimum(ndimage.uniform_filter1d(fastest, width), min(far, at_most or far))


def in_boreholes(times: Traveltimes) -> bool:
    return bool(np.mean(times.depth[times.receiver] > times.spacing) > DOWN_HOLES)


def _far_slowness(distance: Array, time: Array) -> float:
    """The slope of the farther half of a curve, within what an earth can give."""
    far, mean = distance >= distance[-1] / 3, time[-1] / distance[-1]
    slope = np.polyfit(distance[far], time[far], 1)[0] if far.sum() > 2 else mean
    return float(np.clip(slope, mean / 5, mean))


def _curve(times: Traveltimes) -> tuple[Array, Array]:
    """Median times from the origin on, and straight on to twice the longest distance."""
    distance, time, _ = binned(times)
    time = np.maximum.accumulate(time)
    beyond = time[-1] + distance[-1] * _far_slowness(distance, time)
    return np.r_[0, distance, 2 * distance[-1]], np.r_[0, time, beyond]


def _columns(times: Traveltimes, along: Array, width: float) -> tuple[Array, Array]:
    """Where the columns stand, and the ground there."""
    begin, length = along.min(), max(np.ptp(along), times.spacing)
    width = max(min(width, length / FINE_COLUMNS), times.spacing / FINEST, length / MOST_COLUMNS)
    x = np.linspace(begin, begin + length, round(length / width) + 1)
    return x, profile(x, along, times.ground)


def profile(x: Array, along: Array, values: Array) -> Array:
    place = labels(along)
    return np.interp(x, np.unique(along), np.bincount(place, values) / np.bincount(place))


def _growing(first: float, total: float) -> Array:
    """Depths from 0 to `total` or just beyond."""
    count = np.ceil(np.log1p(total * (GROWTH - 1) / first) / np.log(GROWTH))
    return first * (GROWTH ** np.arange(max(count, 2) + 1) - 1) / (GROWTH - 1)


def from_gradient(times: Traveltimes, along: Array, depth_m: float | None) -> LineGrid:
    x, ground = _columns(times, along, times.spacing)
    if in_boreholes(times):
        x = np.linspace(x[0], x[-1], max(round(2 * np.ptp(x) / times.spacing), 2) + 1)
        ground = profile(x, along, times.ground)
        rows = np.arange(0, times.depth.max() + 2 * times.spacing, times.spacing / 2)
    else:
        deepest = (depth_m or DEEPEST * times.offset.max()) + times.depth.max()
        rows = _growing(TOP_ROW * (x[1] - x[0]), deepest)
    depth = np.tile(rows, (len(x), 1))
    mesh = Mesh(x, ground, depth, along, times.depth)
    curve, (surface, gradient) = _curve(times), _fitted_gradient(times)
    slowness = surface / (1 + gradient * depth)
    if not in_boreholes(times):
        slowness = np.maximum(slowness, BASE[0] * _far_slowness(curve[0][:-1], curve[1][:-1]))
    unfitted = np.zeros(times.shots), 0 * along, 0 * depth
    return LineGrid(slowness, *unfitted, "a gradient", mesh, along, curve)


def _fitted_gradient(times: Traveltimes) -> Array:
    """The surface's slowness, and the gradient as in `Columns`."""
    depths = times.depth[times.source], times.depth[times.receiver]

    def misfit(logarithms: Array) -> Array:
        surface, gradient = np.exp(logarithms)
        return np.log(surface * diving_length(times.distance, depths, gradient) / times.time)

    guess = np.log([np.median(times.time / times.distance), 1 / np.median(times.distance)])
    bounds = guess - 8, guess + 5  # from no gradient to far more than any soil's
    return np.exp(least_squares(misfit, guess, bounds=bounds, loss="soft_l1", f_scale=0.1).x)


def from_layers(
    times: Traveltimes, along: Array, layers: Layers, depth_m: float | None
) -> LineGrid:
    """Rows follow the refractors, so that these stay sharp. Each station keeps its own noise."""
    nearness = np.exp(-0.5 * ((along[:, None] - along) / (STATION_NOISE * times.spacing)) ** 2)
    nearness *= times.by_site() + 1e-9
    smooth = layers.delays @ nearness.T / nearness.sum(axis=1)
    under, own = replace(layers, delays=smooth).columns, (layers.delays - smooth)[-1]
    x, ground = _columns(times, along, np.median(under.tops[0]) / 2)
    slowness, tops = (
        np.array([profile(x, along, row) for row in rows])
        for rows in (under.slowness, under.tops * times.steepness)
    )
    tops = np.maximum.accumulate(tops)
    thin = THIN * (x[1] - x[0])
    tops += 2 * thin * np.arange(1, len(tops) + 1)[:, None]
    upper = [np.linspace(a, b - thin, LAYER_ROWS + 1) for a, b in zip([0 * x, *tops], tops)]
    deepest = max((depth_m or DEEPEST * times.offset.max()) - tops[-1].mean(), x[1] - x[0])
    lower = tops[-1] + deepest * np.linspace(0, 1, 2 * LAYER_ROWS)[:, None] ** 2
    depth = np.vstack([*upper, lower]).T
    columns = Columns(profile(x, along, under.surface), under.gradient, slowness, tops)
    mesh, start = Mesh(x, ground, depth, along, times.depth), columns.slowness_at(depth.T).T
    known = start, layers.shot_errors, own, 0 * depth, "the layers"
    return LineGrid(*known, mesh, along, _curve(times))


def mean_of(grids: Sequence[LineGrid], weights: Array, like: LineGrid) -> LineGrid:
    """The weighted mean of their log slowness, on the mesh of `like`."""
    x, depth = like.mesh.x, like.mesh.depth
    logs = [at_nodes(np.log(one.slowness), one.mesh.x, one.mesh.depth, x, depth) for one in grids]
    return replace(
        like,
        slowness=np.exp(np.average(logs, 0, weights)),
        shot_errors=np.average([one.shot_errors for one in grids], 0, weights),
        delays=np.average([one.delays for one in grids], 0, weights),
        start="the mean of its starts",
    )


def at_nodes(values: Array, x: Array, depth: Array, new_x: Array, new_depth: Array) -> Array:
    """(column, row) values at other nodes, from the columns on either side of each."""
    place = np.interp(new_x, x, np.arange(len(x))) if np.isfinite(x).all() else np.arange(len(x))
    sides = [
        np.array([np.interp(down, depth[n], values[n]) for n, down in zip(columns, new_depth)])
        for columns in (np.floor(place).astype(int), np.ceil(place).astype(int))
    ]
    return sides[0] + (place % 1)[:, None] * (sides[1] - sides[0])
