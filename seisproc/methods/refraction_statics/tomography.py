"""Fit a grid of velocities to the picks, by damped Gauss-Newton steps on a fixed schedule.

No step depends on a test of the misfit, so nearly the same picks give nearly the same answer.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.sparse.linalg import LinearOperator, lsqr

from seisproc.arrays import Array
from seisproc.methods.refraction_statics.columns import Weathering
from seisproc.methods.refraction_statics.misfit import (
    pick_weights,
    scatter,
    shot_deviations,
    usual_shot,
)
from seisproc.methods.refraction_statics.traveltimes import Traveltimes
from seisproc.parallel.tasks import Run, run_here

# The expected step in log slowness from node to node is this many times the start's misfit, as a
# share of the usual time. So a start that fits well is hardly changed.
FREEDOM, MOST_FREEDOM = 8, 0.5
# The share of each step that is taken. Rays jump between paths, and the short steps average that.
STEP_SHARES = (0.6, 0.6, 0.5, 0.5, 0.4, 0.3, 0.3, 0.2, 0.15)
DOWNWARD = 0.5  # smoothing from row to row, beside that along the ground
SOLVER_STEPS = 60
LARGEST_CHANGE = 0.7  # in log slowness at one step, beyond which the rays move too far
SLOWNESS_RANGE = 1 / 8000, 1 / 50  # from the hardest rock to shear waves in peat


@dataclass(frozen=True)
class VelocityGrid(ABC):
    """``time = rays @ slowness + shot error + both sites' delays + beside``."""

    slowness: Array  # its last axis runs down
    shot_errors: Array
    delays: Array  # of each site: what the grid is too coarse for
    coverage: Array  # metres of ray at each node
    start: str

    @abstractmethod
    def rays(self, times: Traveltimes, run: Run) -> LinearOperator:
        """(pick, node): the length of each ray at each node."""

    @abstractmethod
    def weathering(self, times: Traveltimes, velocity: float | None) -> Weathering: ...

    def beside(self, times: Traveltimes) -> Array | float:
        return 0.0

    def times_along(self, rays: LinearOperator, times: Traveltimes) -> Array:
        at_ends = self.delays[times.source] + self.delays[times.receiver]
        at_ends = at_ends * (times.source != times.receiver) + self.shot_errors[times.shot]
        return np.asarray(rays @ self.slowness.ravel() + at_ends + self.beside(times))

    def predict(self, times: Traveltimes) -> Array:
        return np.concatenate(
            [self.times_along(self.rays(some, run_here), some) for some in times.pieces()]
        )


class Trial(NamedTuple):
    grid: VelocityGrid
    rays: LinearOperator
    residual: Array


class Tomography:
    """The unknowns are the logarithm of slowness over the start's, shots' errors, and delays."""

    def __init__(self, times: Traveltimes, start: VelocityGrid, run: Run) -> None:
        self.times, self.start, self.run = times, start, run
        *across, down = np.ix_(*(np.pi * np.arange(size) / size for size in start.slowness.shape))
        roughness = np.sqrt(sum(one**2 for one in across) + (DOWNWARD * down) ** 2)
        self.first = self._trial(start)
        freedom = min(FREEDOM * scatter(self.first.residual) / np.median(times.time), MOST_FREEDOM)
        self._expected = freedom / np.maximum(roughness, np.pi / max(start.slowness.shape[:-1]))

    def converged(self) -> Trial:
        trial, every = self.first, np.ones(len(self.times), bool)
        for share in STEP_SHARES:
            trial = self._trial(self._moved(trial, every, share))
        coverage = trial.rays.T @ np.ones(len(self.times))
        return trial._replace(
            grid=replace(trial.grid, coverage=coverage.reshape(self._expected.shape))
        )

    def withheld(self, trial: Trial, fold: Array) -> Array:
        """The fold's residuals in a fit to the other picks, along the same rays."""
        return (self.times.time - self._moved(trial, ~fold, 1).times_along(trial.rays, self.times))[
            fold
        ]

    def _trial(self, grid: VelocityGrid) -> Trial:
        rays = grid.rays(self.times, self.run)
        return Trial(grid, rays, self.times.time - grid.times_along(rays, self.times))

    def _moved(self, trial: Trial, used: Array, share: float) -> VelocityGrid:
        grid, (logarithm, errors, delays) = trial.grid, self._solved(trial, used)
        change = logarithm - np.log(grid.slowness / self.start.slowness)
        factor = np.exp(share * change.clip(-LARGEST_CHANGE, LARGEST_CHANGE))
        return replace(
            grid,
            slowness=(grid.slowness * factor).clip(*SLOWNESS_RANGE),
            shot_errors=grid.shot_errors + share * (errors - grid.shot_errors),
            delays=grid.delays + share * (delays - grid.delays),
        )

    def _solved(self, trial: Trial, used: Array) -> tuple[Array, Array, Array]:
        """Each unknown is scaled by its expected size, and slowness is a sum of cosines."""
        times, grid, expected = self.times, trial.grid, self._expected
        usual = scatter(trial.residual / times.doubt)
        weight = pick_weights(trial.residual, times.doubt, usual) * used
        deviation, common = (
            shot_deviations(grid.shot_errors, usual),
            usual_shot(grid.shot_errors, usual),
        )
        edges = np.cumsum([expected.size, times.shots, len(times.sites)])

        def unknowns_of(scaled: Array) -> tuple[Array, Array, Array]:
            cosines, errors, delays, _ = np.split(scaled, edges)
            logarithm = fft.idctn(expected * cosines.reshape(expected.shape), norm="ortho")
            return logarithm, deviation * errors - common @ (deviation * errors), usual * delays

        def time_of(logarithm: Array, errors: Array, delays: Array) -> Array:
            at_ends = errors[times.shot] + delays[times.source] + delays[times.receiver]
            return np.asarray(trial.rays @ (grid.slowness * logarithm).ravel() + at_ends)

        def adjoint(misfit: Array) -> Array:
            time = weight * misfit
            logarithm = grid.slowness * (trial.rays.T @ time).reshape(expected.shape)
            errors = deviation * (np.bincount(times.shot, time, times.shots) - common * time.sum())
            cosines = expected * fft.dctn(logarithm, norm="ortho")
            return np.r_[cosines.flat, errors, usual * times.by_site(time)]

        so_far = np.log(grid.slowness / self.start.slowness), grid.shot_errors, grid.delays
        system = LinearOperator(
            (len(times), edges[-1]),
            lambda x: weight * time_of(*unknowns_of(x)),
            adjoint,
            dtype=float,
        )
        wanted = weight * (trial.residual + time_of(*so_far))
        return unknowns_of(lsqr(system, wanted, damp=1, iter_lim=SOLVER_STEPS)[0])
