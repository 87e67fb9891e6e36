"""Which picks and shots most need a person's eye, and why."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import surface
from seisproc.core.numerics.medians import group_medians
from seisproc.survey.spread import Spread

ASTRAY = 1 / 3  # periods from its neighbours or its reciprocal, at which a pick is in doubt
FAR_OUT = 5  # times the usual difference between shots, at which it is so too


class Doubts(NamedTuple):
    reasons: dict[str, Array]  # which traces each holds for
    expected: Array  # where the rest of the survey puts each pick
    usual: Array  # and where the other shots alone do

    @property
    def any(self) -> Array:
        return np.any(list(self.reasons.values()), axis=0)


def doubts(time: Array, status: Array, spread: Spread, period: float) -> Doubts:
    trusted = np.where(status == "ok", time, np.nan)
    basis = trusted if np.isfinite(trusted).mean() > ASTRAY else time
    fit = surface.fit(basis, spread)
    expected, usual = fit.predicted.time, fit.delays.usual
    opposite = np.append(trusted, np.nan)[spread.reciprocal]
    reasons = {
        "mistimed": status == "trigger",
        "weak": (status == "weak") & np.isfinite(time),
        "unpicked": np.isnan(time) & (status != "dead"),
        "unlike the reciprocal": np.abs(trusted - opposite) > ASTRAY * period,
        "out of line": np.abs(trusted - expected) > ASTRAY * period,
        "unlike other shots": _far_out(np.abs(basis - usual), spread, period) & (status == "ok"),
    }
    return Doubts(reasons, expected, usual)


def _far_out(apart: Array, spread: Spread, period: float) -> Array:
    """A shot that is wrong throughout agrees with itself, but not with the rest at its offsets."""
    usual = group_medians(apart, spread.offset_bin)[spread.offset_bin]
    return np.asarray(apart > np.maximum(FAR_OUT * usual, period / 2))
