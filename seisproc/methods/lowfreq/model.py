"""What all tiles share, and what the wells and the velocities tell one tile."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.methods.lowfreq.wavelet import Axis, Wavelet

BANDS = (0.3, 0.55)  # in crossovers: the middles of the two bands that are restored
FULL_TRUST = 0.8  # correlation from which a prediction is added in full
LEAST_GAIN = 0.1  # so that what little is known can still be seen
BEST = 0.999  # correlation; no prediction is taken as perfect


def gain(correlation: Array) -> Array:
    """The share of a prediction that is added. Its error is least if that follows the trust."""
    return np.clip(correlation / FULL_TRUST, LEAST_GAIN, 1)


def odds(correlation: Array | float) -> Array:
    """Explained over unexplained variance, the weight that an independent estimate deserves."""
    square = np.clip(correlation, 0, BEST) ** 2
    return square / (1 - square)


@dataclass(frozen=True)
class Model:
    """Amplitudes are in units of `unit`."""

    wavelet: Wavelet
    guided: bool
    unit: float
    sparsity: float
    scale: Samples  # of a unit of reflectivity, at each time or at all
    # The sparse inversion's correlation with the truth in each of the `BANDS`, by the holdout.
    skill: Array = field(default_factory=lambda: np.ones(len(BANDS)))

    def on(self, axis: Axis) -> "Model":
        """For a gather whose delays vary otherwise."""
        if axis == self.wavelet.axis:
            return self
        return replace(self, wavelet=self.wavelet.on(axis), scale=self.scale.mean(keepdims=True))


class Logs(NamedTuple):
    """Series in time, at a well or carried from it to other traces."""

    trend: Samples  # of log impedance, less that of the velocities; held beyond the log's ends
    detail: Samples  # the rest of the log; 0 where there is none
    covered: Samples  # 1 where there is a log
    trace: Samples  # the whitened trace at the well


class Guide(NamedTuple):
    """One well as a tile sees it."""

    logs: Logs
    nearness: float  # 1 for a well that stands on a trace
    knots: Array
    distance: Array  # in traces, (trace..., time)


class Known(NamedTuple):
    wells: list[Guide]
    from_velocity: Samples | None = None  # log impedance, but for a constant
