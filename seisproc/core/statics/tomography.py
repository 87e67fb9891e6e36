"""Fit a section to the picks by Gauss-Newton steps, with ever less smoothing while that helps."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import fft, sparse
from scipy.sparse.linalg import LinearOperator, lsqr

from seisproc.arrays import Array
from seisproc.core.statics.misfit import pick_weights, scatter, shot_deviations, tamed, usual_shot
from seisproc.core.statics.section import Section
from seisproc.core.statics.traveltimes import Traveltimes

FIRST_FREEDOM, LOOSENING = 0.02, 1.6  # expected step in log slowness from node to node
MOST_STEPS, PATIENCE = 14, 2
PROGRESS = 0.01  # share by which the withheld misfit must fall for a step to count
DOWNWARD = 0.5  # smoothing from row to row, beside that along the line
SOLVER_STEPS = 25
LARGEST_CHANGE = 0.7  # in log slowness at one step, beyond which the rays move too far
STEP_SHARES = (1, 0.4)
SLOWNESS_RANGE = 1 / 8000, 1 / 50  # from the hardest rock to shear waves in peat


class Trial(NamedTuple):
    section: Section
    freedom: float
    rays: sparse.csr_array
    residual: Array


class Tomography:
    """The unknown is the logarithm of slowness over the starting model's."""

    def __init__(self, times: Traveltimes, start: Section) -> None:
        self.times, self.start = times, start
        along, down = (np.pi * np.arange(size) / size for size in start.slowness.shape)
        roughness = np.hypot(along[:, None], DOWNWARD * down)
        self._smoothing = 1 / np.maximum(roughness, along[1])
        self.first = self._trial(start, FIRST_FREEDOM)

    def search(self, trial: Trial, used: Array, steps: int = MOST_STEPS) -> Trial:
        """The trial that best predicts the picks that are not `used`."""
        best, idle = trial, 0
        for _ in range(steps):
            trial = self.step(trial._replace(freedom=trial.freedom * LOOSENING), used)
            usual = scatter(best.residual[~used])
            new, old = (tamed(one.residual[~used], usual).mean() for one in (trial, best))
            best = trial if new < old else best
            idle = 0 if new < (1 - PROGRESS) * old else idle + 1
            if idle == PATIENCE:
                break
        return best

    def step(self, trial: Trial, used: Array) -> Trial:
        """Towards the best model at the trial's freedom, or nowhere if the rays forbid it."""
        section, usual = trial.section, scatter((trial.residual / self.times.doubt)[used])
        change, errors = self._update(trial, used, usual)
        change = change.clip(-LARGEST_CHANGE, LARGEST_CHANGE)
        for share in STEP_SHARES:
            slowness = (section.slowness * np.exp(share * change)).clip(*SLOWNESS_RANGE)
            shot_errors = section.shot_errors + share * errors
            moved = replace(section, slowness=slowness, shot_errors=shot_errors)
            tried = self._trial(moved, trial.freedom)
            if tamed(tried.residual[used], usual).sum() < tamed(trial.residual[used], usual).sum():
                return tried
        return trial

    def _trial(self, section: Section, freedom: float) -> Trial:
        rays = section.rays(self.times)
        section = replace(section, coverage=rays.sum(axis=0).reshape(section.slowness.shape))
        return Trial(
            section, freedom, rays, self.times.time - section.times_along(rays, self.times)
        )

    def _update(self, trial: Trial, used: Array, usual: float) -> tuple[Array, Array]:
        """Solved for cosines scaled by their expected size, where smooth changes come first."""
        section, shot = trial.section, self.times.shot
        weight = pick_weights(trial.residual, self.times.doubt, usual) * used
        expected = trial.freedom * self._smoothing
        deviation = shot_deviations(section.shot_errors, usual)

        common = usual_shot(section.shot_errors, usual)

        def changes(unknowns: Array) -> tuple[Array, Array]:
            cosines = expected * unknowns[: expected.size].reshape(expected.shape)
            errors = deviation * unknowns[expected.size :]
            return fft.idctn(cosines, norm="ortho"), errors - common @ errors

        def forward(unknowns: Array) -> Array:
            change, errors = changes(unknowns)
            time = trial.rays @ (section.slowness * change).ravel() + errors[shot]
            return np.r_[weight * time, unknowns]

        def adjoint(misfit: Array) -> Array:
            time = weight * misfit[: len(shot)]
            change = section.slowness * (time @ trial.rays).reshape(expected.shape)
            errors = deviation * (np.bincount(shot, time, len(common)) - common * time.sum())
            return (
                np.r_[(expected * fft.dctn(change, norm="ortho")).flat, errors]
                + misfit[len(shot) :]
            )

        so_far = fft.dctn(np.log(section.slowness / self.start.slowness), norm="ortho") / expected
        wanted = np.r_[weight * trial.residual, -so_far.ravel(), -section.shot_errors / deviation]
        system = LinearOperator(
            (len(wanted), len(wanted) - len(shot)), forward, adjoint, dtype=float
        )
        return changes(lsqr(system, wanted, iter_lim=SOLVER_STEPS)[0])
