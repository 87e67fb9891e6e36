"""Fit a grid of velocities to the picks, by damped Gauss-Newton steps on a fixed schedule.

No step depends on a test of the misfit, so nearly the same picks give nearly the same answer.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import fft, sparse
from scipy.sparse.linalg import LinearOperator, cg

from seisproc.arrays import Array
from seisproc.methods.refraction_statics.boreholes import Boreholes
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
FREEDOM, MOST_FREEDOM = 6, 0.07
# The share of each step that is taken. Rays jump between paths, and the short steps average that.
STEP_SHARES = (0.7, 0.7, 0.7, 0.6, 0.6, 0.5, 0.5, 0.4, 0.4, 0.3, 0.3, 0.2)
DOWNWARD = 0.2  # smoothing from row to row, beside that along the ground
SOLVER_STEPS = 60  # each solution starts from the last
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

    def constraints(self, boreholes: Boreholes | None) -> tuple[sparse.csr_array, Array]:
        """As `Boreholes.constraints` gives them."""
        return sparse.csr_array((0, self.slowness.size)), np.zeros(0)

    def times_along(self, rays: LinearOperator, times: Traveltimes) -> Array:
        at_ends = self.delays[times.source] + self.delays[times.receiver]
        at_ends = at_ends * (times.source != times.receiver) + self.shot_errors[times.shot]
        return np.asarray(rays @ self.slowness.ravel() + at_ends + self.beside(times))

    def predict(self, times: Traveltimes) -> Array:
        pieces = [self.times_along(self.rays(some, run_here), some) for some in times.pieces()]
        return np.concatenate(pieces)


class Trial(NamedTuple):
    grid: VelocityGrid
    rays: LinearOperator
    residual: Array
    unknowns: Array | None = None  # of the step that led here


class Tomography:
    """The unknowns are the logarithm of slowness over the start's, shots' errors, and delays."""

    def __init__(
        self,
        times: Traveltimes,
        start: VelocityGrid,
        run: Run,
        smoothing: float = 1,
        boreholes: Boreholes | None = None,
    ) -> None:
        self.times, self.start, self.run, self.boreholes = times, start, run, boreholes
        *across, down = np.ix_(*(np.pi * np.arange(size) / size for size in start.slowness.shape))
        roughness = np.sqrt(sum(one**2 for one in across) + (DOWNWARD * down) ** 2)
        roughness = np.maximum(roughness, np.pi / max(start.slowness.shape[:-1]))
        self.first = self._trial(start, None)
        freedom = FREEDOM * scatter(self.first.residual) / np.median(times.time)
        self.expected = min(freedom, MOST_FREEDOM) / smoothing / roughness

    def converged(self, shares: Sequence[float] = STEP_SHARES) -> Trial:
        trial = self.first
        for share in shares:
            step = Step(self, trial)
            unknowns = step.solved(trial.unknowns)
            trial = self._trial(step.moved(unknowns, share), unknowns)
        coverage = (trial.rays.T @ np.ones(len(self.times))).reshape(self.expected.shape)
        return trial._replace(grid=replace(trial.grid, coverage=coverage))

    def resampled(
        self, trial: Trial, folds: list[Array], count: int
    ) -> tuple[Array, list[VelocityGrid]]:
        """Fit again without each fold, along the same rays. There are `count` folds in all.

        Gives the residuals of the withheld picks, and models that scatter as the picks' noise would
        make them: by the jackknife, that is the root of `count - 1` times as far as these fits do.
        """
        steps = (Step(self, trial, ~fold) for fold in (np.zeros_like(folds[0]), *folds))
        whole, *blinds = (step.moved(step.solved(trial.unknowns), 1) for step in steps)
        residuals, models = [], []
        for fold, blind in zip(folds, blinds):
            residuals.append((self.times.time - blind.times_along(trial.rays, self.times))[fold])
            factor = (blind.slowness / whole.slowness) ** np.sqrt(count - 1)
            models.append(replace(trial.grid, slowness=trial.grid.slowness * factor))
        return np.concatenate(residuals), models

    def _trial(self, grid: VelocityGrid, unknowns: Array | None) -> Trial:
        rays = grid.rays(self.times, self.run)
        residual = self.times.time - grid.times_along(rays, self.times)
        return Trial(grid, rays, residual, unknowns)


class Step:
    """The linear problem along one set of rays.

    Each unknown is scaled by its expected size, and slowness is a sum of cosines.
    """

    def __init__(self, fit: Tomography, trial: Trial, used: Array | bool = True) -> None:
        self.times, self.start, self.expected = fit.times, fit.start, fit.expected
        self.grid, self.rays, self.residual, _ = trial
        self.noise = scatter(self.residual / self.times.doubt)
        self.weight = pick_weights(self.residual, self.times.doubt, self.noise) * used
        self.deviation = shot_deviations(self.grid.shot_errors, self.noise)
        self.common = usual_shot(self.grid.shot_errors, self.noise)
        self.edges = np.cumsum([self.expected.size, self.times.shots, len(self.times.sites)])
        self.holes, self.known = self.grid.constraints(fit.boreholes)

    def solved(self, guess: Array | None) -> Array:
        grid, start = self.grid, self.start
        logarithm = np.log(grid.slowness / start.slowness)
        so_far = self._time(logarithm, grid.shot_errors, grid.delays - start.delays)
        in_holes = self.known - self.holes @ np.log(start.slowness).ravel()
        pull = self._adjoint(self.weight**2 * (self.residual + so_far), in_holes)
        system = LinearOperator((len(pull), len(pull)), self._normal, dtype=float)
        return np.asarray(cg(system, pull, guess, rtol=1e-9, maxiter=SOLVER_STEPS)[0])

    def moved(self, unknowns: Array, share: float) -> VelocityGrid:
        grid, (logarithm, errors, delays) = self.grid, self._unscaled(unknowns)
        change = logarithm - np.log(grid.slowness / self.start.slowness)
        factor = np.exp(share * change.clip(-LARGEST_CHANGE, LARGEST_CHANGE))
        return replace(
            grid,
            slowness=(grid.slowness * factor).clip(*SLOWNESS_RANGE),
            shot_errors=grid.shot_errors + share * (errors - grid.shot_errors),
            delays=grid.delays + share * (self.start.delays + delays - grid.delays),
        )

    def _normal(self, unknowns: Array) -> Array:
        own = self._unscaled(unknowns)
        in_holes = self.holes @ own[0].ravel()
        return unknowns + self._adjoint(self.weight**2 * self._time(*own), in_holes)

    def _unscaled(self, unknowns: Array) -> tuple[Array, Array, Array]:
        cosines, errors, delays, _ = np.split(unknowns, self.edges)
        logarithm = fft.idctn(self.expected * cosines.reshape(self.expected.shape), norm="ortho")
        errors = self.deviation * errors
        return logarithm, errors - self.common @ errors, self.noise * delays

    def _time(self, logarithm: Array, errors: Array, delays: Array) -> Array:
        at_ends = errors[self.times.shot] + delays[self.times.source] + delays[self.times.receiver]
        return np.asarray(self.rays @ (self.grid.slowness * logarithm).ravel() + at_ends)

    def _adjoint(self, time: Array, in_holes: Array) -> Array:
        nodes = self.grid.slowness.ravel() * (self.rays.T @ time) + self.holes.T @ in_holes
        cosines = self.expected * fft.dctn(nodes.reshape(self.expected.shape), norm="ortho")
        by_shot = np.bincount(self.times.shot, time, self.times.shots)
        errors = self.deviation * (by_shot - self.common * time.sum())
        return np.r_[cosines.ravel(), errors, self.noise * self.times.by_site(time)]
