"""The result of picking."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.confidence import OK
from seisproc.core.arrivals.records import Wavelet


@dataclass(frozen=True)
class Picks:
    """One value for each trace; times are seconds after the shot, and NaN where there is none."""

    time: Array
    uncertainty: Array
    confidence: Array  # the probability that the time is within a quarter period
    status: Array  # "ok", "weak", "dead" or "trigger"
    reversed: Array  # recorded with the wrong polarity
    trigger_shift: Array  # how much too late the trace's whole record is
    period: float
    two_sided: bool = False  # as a correlated sweep is; the time is then that of its centre
    habits: Wavelet | None = field(default=None, repr=False)  # passed on to other swaths

    @property
    def trusted(self) -> Array:
        """The times that are `ok`, and NaN for the rest."""
        return np.where(self.status == "ok", self.time, np.nan)

    @property
    def corrected_by(self) -> Array:
        """How much has been taken off each time, for its trigger."""
        return self.trigger_shift * (self.status != "trigger")

    def at_most(self, confidence: Array) -> "Picks":
        """The same picks, trusted no more than that."""
        lower = np.minimum(self.confidence, confidence)
        status = np.where((self.status == "ok") & (lower < OK), "weak", self.status)
        return replace(self, confidence=lower, status=status)


PicksAt: TypeAlias = Callable[[Array], Picks]  # of a survey too large to hold them all
