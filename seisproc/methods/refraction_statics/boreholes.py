"""Boreholes, which tell where the model reaches bedrock's velocity."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io import pickcolumns
from seisproc.io.geometry.columns import DEPTH, X, Y
from seisproc.io.tables import Table
from seisproc.methods.refraction_statics.lattice import corners, operator
from seisproc.methods.refraction_statics.mesh import Mesh
from seisproc.methods.refraction_statics.traveltimes import Traveltimes

BARE = {2: ["x", "depth"], 3: ["x", "y", "depth"]}  # the columns of a table with no titles
OFF_THE_LINE = 0.1  # of the longest offset
ERROR = 0.01  # in log velocity
CLEAR = 0.9  # of bedrock's velocity, that the ground above it stays under


class Boreholes(NamedTuple):
    along: Array
    depth: Array  # metres to bedrock
    velocity: float  # of bedrock

    def constraints(self, mesh: Mesh, slowness: Array) -> tuple[sparse.csr_array, Array]:
        """Rows that read log slowness at some points, and what it must be; both over its error.

        The points are the top of bedrock in each hole, and any above it that are as fast.
        """
        places, wanted = [], []
        for along, depth in zip(self.along, self.depth):
            column = np.interp(along, mesh.x, np.arange(len(mesh.x)))
            down, own = mesh.depth[round(column)], slowness[round(column)]
            row = np.interp(depth, down, np.arange(len(down)))
            early = np.flatnonzero((down < CLEAR * depth) & (own * CLEAR * self.velocity < 1))
            places += [(column, one) for one in (row, *early)]
            wanted += [self.velocity] + [CLEAR * self.velocity] * len(early)
        nodes, weights = corners(np.array(places), mesh.shape)
        return operator(nodes, weights / ERROR, slowness.size), -np.log(wanted) / ERROR


def boreholes_in(table: Table, times: Traveltimes, along: Array, velocity: float) -> Boreholes:
    """From x, perhaps y, and the depth to bedrock. With no y, x is the distance along the line."""
    titles = [re.sub(r"(?i)(to[ _]?)?(bed)?rock", "", title) for title in table.titles]
    table = replace(table, titles=titles or BARE.get(table.width, []))
    x, y, depth = (pickcolumns.metres(table, "", axis) for axis in (X, Y, DEPTH))
    if x is None or depth is None or not (depth > 0).all():
        raise InputError(f"{table.path}: it needs x, perhaps y, and a positive depth to bedrock")
    places, sites = (x[:, None], along[:, None]) if y is None else (np.c_[x, y], times.sites[:, :2])
    away, nearest = KDTree(sites).query(places)
    if away.max() > OFF_THE_LINE * times.offset.max():
        cause = f"the borehole at x = {x[away.argmax()]:.10g} m is {away.max():.0f} m off the line"
        raise InputError(f"{table.path}: {cause}")
    return Boreholes(x if y is None else along[nearest], depth, velocity)
