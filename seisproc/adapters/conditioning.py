"""Make records ready to pick: `stack` and `filter_traces`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisproc.arrays import Samples
from seisproc.errors import InputError
from seisproc.io.seismic.arrays import check_interval, checked
from seisproc.methods.filtering.filters import filtered
from seisproc.methods.stacking.blows import Stacked, stacked
from seisproc.settings import FilterSettings


class Filtered(NamedTuple):
    samples: Samples
    interval: float
    start: float  # of the first sample, after the shot


def stack(blows: ArrayLike, *, subtract: bool = False) -> Stacked:
    """One record from (blow, trace, sample). `subtract` is for shear waves struck both ways."""
    return stacked(checked(blows, 3), subtract)


def filter_traces(
    samples: ArrayLike, interval: float, settings: FilterSettings, *, start: float = 0.0
) -> Filtered:
    """(trace, sample) data filtered, resampled and cut, in that order."""
    if settings.correlate:
        raise InputError("arrays have no sweep to correlate with; use `methods.filter`")
    check_interval(interval)
    data = checked(samples, 2)
    result, starts = filtered(data, interval, np.full(len(data), start), settings)
    return Filtered(result, settings.resample or interval, float(starts[0]))
