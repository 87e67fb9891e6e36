"""The spread of models that fit equally well: the uncertainty of a section and its bedrock."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array
from seisproc.methods.refraction_statics.grids import Grid, as_grid, resampled
from seisproc.methods.refraction_statics.selection import Outcome

SIGMAS = 2  # in an uncertainty
UNRESOLVED = 0.07  # share of a depth: relief that every smooth model misses alike
RAY_WIDTH = 7  # nodes: a wave senses the ground beside its ray, such as a refractor under it


class Bedrock(NamedTuple):
    """In metres for each column of a grid; NaN where no ray reaches it."""

    depth: Array
    uncertainty: Array


class Section(NamedTuple):
    grid: Grid
    uncertainty: Array  # of its velocity, as a share
    bedrock: Bedrock | None

    @property
    def seen(self) -> Array:
        return seen_by_rays(self.grid)


def seen_by_rays(grid: Grid) -> Array:
    return ndimage.maximum_filter(grid.coverage, RAY_WIDTH) > 0


def section_of(outcome: Outcome, bedrock: float | None) -> Section:
    """`bedrock` is a velocity."""
    grid = as_grid(outcome.model, outcome.times, outcome.along)
    others = [
        (resampled(as_grid(model, outcome.times, outcome.along), grid), weight)
        for model, weight in outcome.ensemble
    ]
    variance = sum(weight * np.log(velocity / grid.velocity) ** 2 for velocity, weight in others)
    rock = _bedrock(grid, others, bedrock) if bedrock else None
    return Section(grid, SIGMAS * np.sqrt(variance + 0 * grid.velocity), rock)


def _bedrock(grid: Grid, others: list[tuple[Array, float]], velocity: float) -> Bedrock:
    depth = depth_to(velocity, grid.velocity, grid.depth)
    variance = sum(
        weight * (depth_to(velocity, one, grid.depth) - depth) ** 2 for one, weight in others
    )
    found = (grid.velocity >= velocity) & seen_by_rays(grid)
    reached = np.where(found.any(axis=1), 1, np.nan)
    uncertainty = SIGMAS * np.sqrt(variance + (UNRESOLVED * depth) ** 2)
    return Bedrock(reached * depth, reached * uncertainty)


def depth_to(velocity: float, velocities: Array, depth: Array) -> Array:
    """For each (column, row), where it first reaches that velocity, or else ends."""
    slowness = np.minimum.accumulate(1 / velocities, axis=1)
    return np.array([np.interp(-1 / velocity, -own, down) for own, down in zip(slowness, depth)])
