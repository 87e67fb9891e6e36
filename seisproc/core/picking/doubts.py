"""Which picks and shots most need a person's eye, and why."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import surface
from seisproc.survey.spread import Spread

ASTRAY = 1 / 3  # periods from its neighbours or its reciprocal, at which a pick is in doubt


class Doubts(NamedTuple):
    reasons: dict[str, Array]  # which traces each holds for
    expected: Array  # where the rest of the survey puts each pick

    @property
    def any(self) -> Array:
        return np.any(list(self.reasons.values()), axis=0)


def doubts(time: Array, status: Array, settled: Array, spread: Spread, period: float) -> Doubts:
    """`settled` marks the picks that a person has seen to."""
    trusted = np.where(status == "ok", time, np.nan)
    basis = trusted if np.isfinite(trusted).mean() > ASTRAY else time
    expected = surface.predict(basis, spread).time
    opposite = np.append(trusted, np.nan)[spread.reciprocal]
    reasons = {
        "mistimed": status == "trigger",
        "weak": (status == "weak") & np.isfinite(time),
        "unpicked": np.isnan(time) & (status != "dead"),
        "unlike the reciprocal": np.abs(trusted - opposite) > ASTRAY * period,
        "out of line": np.abs(trusted - expected) > ASTRAY * period,
    }
    return Doubts({why: holds & ~settled for why, holds in reasons.items()}, expected)
