"""How both methods weigh picks and shots' time errors, and how two fits are compared."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.robust import robust_scale

LEAST_SCATTER = 5e-5  # seconds; no picks are better, and weights must stay finite
CAUCHY = 2.385  # scatters at which a pick's weight halves: 95% efficient on normal errors
USUAL_SHOT_ERROR = 0.5  # scatters
SHOT_TAILS = 4  # degrees of freedom of their Student distribution
WILD = 3.0  # scatters; beyond that a misfit is the pick's fault, and says nothing of a model
PROOF, WORTHWHILE = 2.0, 0.03  # a better fit wins by so many standard errors, and this share
DECISIVE = 2.0  # times that gain more, at which it has all the weight


def scatter(residual: Array) -> float:
    return max(robust_scale(residual), LEAST_SCATTER)


def pick_weights(residual: Array, doubt: Array, usual: Array | float) -> Array:
    """One over each pick's standard deviation. A pick that is a cycle late has next to none."""
    return 1 / np.hypot(doubt * usual, residual / CAUCHY)


def shot_deviations(errors: Array, usual: float) -> Array:
    """Most shots are timed well, so small errors are held near 0. Large ones are left free."""
    return np.hypot(USUAL_SHOT_ERROR * usual, errors / np.sqrt(SHOT_TAILS + 1))


def tamed(residual: Array, usual: float) -> Array:
    """The size of each residual, with the wild ones all alike."""
    return np.minimum(np.abs(residual), WILD * usual)


def preference(residual: Array, rival: Array) -> float:
    """From 0 to 1, for a fit over its rival on the same picks. It is 0 up to a proven gain."""
    usual = max(scatter(residual), scatter(rival))
    gain = tamed(rival, usual) - tamed(residual, usual)
    chance = PROOF * gain.std() / np.sqrt(len(gain))
    proven = max(chance, WORTHWHILE * tamed(rival, usual).mean(), 1e-12)
    return float(np.clip((gain.mean() / proven - 1) / DECISIVE, 0, 1))


def usual_shot(errors: Array, usual: float) -> Array:
    """Weights for the mean error of the well-timed shots, which is held at 0.

    An error common to all shots would pass for the weathering's delay, and hide it.
    """
    weights = shot_deviations(errors - np.median(errors), usual) ** -2
    return weights / weights.sum()
