"""Either model as velocities at points, to be saved or drawn."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.statics.contest import Outcome
from seisproc.core.statics.layers import Layers
from seisproc.core.statics.section import Section, profile

LAYER_ROWS = 6
SHOWN_BELOW = 0.3  # share of the deepest refractor's depth


class Grid(NamedTuple):
    """Each is (column, row), and the rows run down. Columns follow a line, or are a 3-D's sites."""

    points: Array  # with a last axis of x, y and z
    along: Array
    velocity: Array
    coverage: Array  # metres of ray for tomography; for delay times, picks that reach the layer


def as_grid(outcome: Outcome) -> Grid:
    model = outcome.model
    return _of_section(model, outcome) if isinstance(model, Section) else _of_layers(model, outcome)


def _of_section(section: Section, outcome: Outcome) -> Grid:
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
    points = np.stack(np.broadcast_arrays(*times.sites.T[:2], times.ground - depth), -1)
    along = np.full(len(times.sites), np.nan) if outcome.along is None else outcome.along
    rows = points, along + 0 * depth, 1 / columns.slowness_at(depth)
    coverage = np.repeat(reaching, LAYER_ROWS, axis=0)
    order = np.argsort(along, kind="stable")
    return Grid(*(one.swapaxes(0, 1)[order] for one in (*rows, coverage)))
