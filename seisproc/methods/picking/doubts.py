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

    @property
    def any(self) -> Array:
        return np.any(list(self.reasons.values()), axis=0)


def doubts(time: Array, status: Array, spread: Spread, period: float) -> Doubts:
    trusted = np.where(status == "ok", time, np.nan)
    basis = trusted if np.isfinite(trusted).mean() > ASTRAY else time
    expected = surface.fit(basis, spread).predicted.time
    opposite = np.append(trusted, np.nan)[spread.reciprocal]
    reasons = {
        "mistimed": status == "trigger",
        "weak": (status == "weak") & np.isfinite(time),
        "unpicked": np.isnan(time) & (status != "dead"),
        "unlike the reciprocal": np.abs(trusted - opposite) > ASTRAY * period,
        "out of line": np.abs(trusted - expected) > ASTRAY * period,
        "unlike other shots": _unlike_other_shots(basis, spread, period) & (status == "ok"),
    }
    return Doubts(reasons, expected)


def _unlike_other_shots(time: Array, spread: Spread, period: float) -> Array:
    """A shot that is wrong throughout agrees with itself, but not with the rest at its offsets."""
    delays = surface.fit(time, spread).delays
    apart = np.abs(time - delays.curve - delays.receiver)
    usual = group_medians(apart, spread.offset_bin)[spread.offset_bin]
    return np.asarray(apart > np.maximum(FAR_OUT * usual, period / 2))
