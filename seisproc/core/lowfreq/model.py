"""What all tiles share, and what the wells and the velocities tell one tile."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.lowfreq.wavelet import Wavelet

DISTANCES = np.array([0, 10, 30, 100, 300, 1000, 3000])  # traces from a well
BANDS = (0.3, 0.55)  # in crossovers: the middles of the two bands that are restored
FULL_TRUST = 0.8  # correlation from which a prediction is added in full
LEAST_GAIN = 0.1  # so that what little is known can still be seen


class Trust(NamedTuple):
    """Correlations of predictions with the truth, as the holdout finds them."""

    sparse: Array = np.ones(len(BANDS))  # of the sparse inversion, in each of the `BANDS`
    carried: Array = np.ones(len(DISTANCES))  # of a carried log, at the `DISTANCES`

    def at(self, distance: Array) -> Array:
        return np.interp(np.log1p(distance), np.log1p(DISTANCES), self.carried).astype(np.float32)


def gain(correlation: Array) -> Array:
    """The share of a prediction that is added. Its error is least if that follows the trust."""
    return np.clip(correlation / FULL_TRUST, LEAST_GAIN, 1)


@dataclass(frozen=True)
class Model:
    """Amplitudes are in units of `unit`."""

    wavelet: Wavelet
    guided: bool
    unit: float
    sparsity: float
    scale: float  # of a unit of reflectivity; 0 without a well
    trust: Trust


class Guide(NamedTuple):
    """One well as a tile sees it."""

    log: Samples
    covered: Array
    residual: Samples  # the log less what the velocities give there; the log if there are none
    knots: Array
    distance: Array  # in traces, (trace..., time)


class Known(NamedTuple):
    wells: list[Guide]
    from_velocity: Samples | None = None  # log impedance, but for a constant
