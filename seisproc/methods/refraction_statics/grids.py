"""Either model as velocities at points, to be saved or drawn."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from seisproc.arrays import Array
from seisproc.methods.refraction_statics.layers import Layers
from seisproc.methods.refraction_statics.section import LineGrid, at_nodes, profile
from seisproc.methods.refraction_statics.tomography import VelocityGrid
from seisproc.methods.refraction_statics.traveltimes import Traveltimes
from seisproc.methods.refraction_statics.volume import Volume

LAYER_ROWS = 6
SLICE_COLUMNS, SLICE_SITES = 200, 12
SHOWN_BELOW = 0.3  # share of the deepest refractor's depth


class Grid(NamedTuple):
    """Each is (column, row), and the rows run down. Columns follow a line, or are a 3-D's sites."""

    points: Array  # with a last axis of x, y and z
    along: Array
    velocity: Array
    coverage: Array  # metres of ray for tomography; for delay times, picks that reach the layer

    @property
    def depth(self) -> Array:
        return self.points[:, :1, 2] - self.points[..., 2]


def as_grid(model: Layers | VelocityGrid, times: Traveltimes, along: Array | None) -> Grid:
    if isinstance(model, LineGrid):
        return _of_section(model, times)
    assert isinstance(model, Layers | Volume)
    values = _of_layers(model, times) if isinstance(model, Layers) else _of_volume(model)
    return _under_sites(times, along, *values)


def resampled(grid: Grid, like: Grid) -> Array:
    """Its velocity at the points of `like`."""
    return at_nodes(grid.velocity, grid.along[:, 0], grid.depth, like.along[:, 0], like.depth)


def _of_section(section: LineGrid, times: Traveltimes) -> Grid:
    mesh = section.mesh
    x, y = (profile(mesh.x, section.along, axis)[:, None] for axis in times.sites.T[:2])
    points = np.stack(np.broadcast_arrays(x, y, mesh.z), -1)
    return Grid(points, mesh.x[:, None] + 0 * mesh.z, 1 / section.slowness, section.coverage)


def _of_layers(layers: Layers, times: Traveltimes) -> tuple[Array, Array, Array]:
    columns = layers.columns
    wave = layers.each(times, np.argmin)
    bottom = columns.tops[-1] + SHOWN_BELOW * columns.tops[-1].max()
    spans = zip([0 * bottom, *columns.tops], [*columns.tops, bottom])
    depth = np.vstack([np.linspace(a, np.nextafter(b, 0), LAYER_ROWS) for a, b in spans])
    reaching = [times.by_site(wave >= layer) for layer in range(len(layers.slowness))]
    coverage = np.repeat(reaching, LAYER_ROWS, axis=0)
    return depth * times.steepness, 1 / columns.slowness_at(depth), coverage


def _of_volume(volume: Volume) -> tuple[Array, Array, Array]:
    """Each row of cells is given by its top and its bottom."""
    depth = np.stack([volume.edges[:, :-1], np.nextafter(volume.edges[:, 1:], 0)], -1)
    coverage = volume.lattice.at_sites(volume.coverage.reshape(volume.lattice.size, -1).T)
    velocity, coverage = (np.repeat(one, 2, axis=0) for one in (1 / volume.under_sites.T, coverage))
    return depth.reshape(len(depth), -1).T, velocity, coverage


def _under_sites(
    times: Traveltimes, along: Array | None, depth: Array, velocity: Array, coverage: Array
) -> Grid:
    """From (row, site) values."""
    points = np.stack(np.broadcast_arrays(*times.sites.T[:2], times.ground - depth), -1)
    along = np.full(len(times.sites), np.nan) if along is None else along
    order = np.argsort(along, kind="stable")
    columns = points, along + 0 * depth, velocity, coverage
    return Grid(*(one.swapaxes(0, 1)[order] for one in columns))


def sliced(grid: Grid, begin: Array, end: Array) -> Grid:
    """A 3-D's grid along a straight line in plan, from the nearest sites."""
    share = np.linspace(0, 1, SLICE_COLUMNS)[:, None]
    plan = begin + share * (end - begin)
    away, near = KDTree(grid.points[:, 0, :2]).query(plan, min(SLICE_SITES, len(grid.points)))
    weight = 1 / (away + away[:, -1:] / SLICE_SITES) ** 2
    weight /= weight.sum(axis=1, keepdims=True)
    points, velocity, coverage = (
        np.einsum("cn,cn...->c...", weight, one[near])
        for one in (grid.points, grid.velocity, grid.coverage)
    )
    return Grid(points, share * np.hypot(*(end - begin)) + 0 * velocity, velocity, coverage)
