"""Either model as velocities at points, to be saved or drawn."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from seisproc.arrays import Array
from seisproc.methods.refraction_statics.layers import Layers
from seisproc.methods.refraction_statics.section import LineGrid, profile
from seisproc.methods.refraction_statics.selection import Outcome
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


def as_grid(outcome: Outcome) -> Grid:
    model = outcome.model
    if isinstance(model, Layers):
        return _of_layers(model, outcome)
    if isinstance(model, LineGrid):
        return _of_section(model, outcome)
    assert isinstance(model, Volume)
    return _of_volume(model, outcome)


def _of_section(section: LineGrid, outcome: Outcome) -> Grid:
    mesh = section.mesh
    x, y = (profile(mesh.x, section.along, axis)[:, None] for axis in outcome.times.sites.T[:2])
    points = np.stack(np.broadcast_arrays(x, y, mesh.z), -1)
    return Grid(points, mesh.x[:, None] + 0 * mesh.z, 1 / section.slowness, section.coverage)


def _of_layers(layers: Layers, outcome: Outcome) -> Grid:
    times, columns = outcome.times, layers.columns
    wave = layers.each(times, np.argmin)
    bottom = columns.tops[-1] + SHOWN_BELOW * columns.tops[-1].max()
    spans = zip([0 * bottom, *columns.tops], [*columns.tops, bottom])
    depth = np.vstack([np.linspace(a, np.nextafter(b, 0), LAYER_ROWS) for a, b in spans])
    reaching = [times.by_site(wave >= layer) for layer in range(len(layers.slowness))]
    coverage = np.repeat(reaching, LAYER_ROWS, axis=0)
    return _under_sites(outcome, depth * times.steepness, 1 / columns.slowness_at(depth), coverage)


def _of_volume(volume: Volume, outcome: Outcome) -> Grid:
    """Each row of cells is given by its top and its bottom."""
    depth = np.stack([volume.edges[:, :-1], np.nextafter(volume.edges[:, 1:], 0)], -1)
    coverage = volume.lattice.at_sites(volume.coverage.reshape(volume.lattice.size, -1).T)
    values = (np.repeat(one, 2, axis=0) for one in (1 / volume.under_sites.T, coverage))
    return _under_sites(outcome, depth.reshape(len(depth), -1).T, *values)


def _under_sites(outcome: Outcome, depth: Array, velocity: Array, coverage: Array) -> Grid:
    """From (row, site) values."""
    times = outcome.times
    points = np.stack(np.broadcast_arrays(*times.sites.T[:2], times.ground - depth), -1)
    along = np.full(len(times.sites), np.nan) if outcome.along is None else outcome.along
    order = np.argsort(along, kind="stable")
    return Grid(
        *(one.swapaxes(0, 1)[order] for one in (points, along + 0 * depth, velocity, coverage))
    )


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
