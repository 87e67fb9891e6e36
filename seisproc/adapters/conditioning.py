"""Make records ready to pick: `stack` and `filter_traces`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisproc.adapters import warn
from seisproc.arrays import Samples
from seisproc.errors import InputError
from seisproc.io.seismic.arrays import check_interval, checked
from seisproc.methods.filtering.filters import check_window, filtered
from seisproc.methods.stacking.blows import Stacked, stacked
from seisproc.methods.stacking.method import Blow, summarise
from seisproc.settings import FilterSettings


class Filtered(NamedTuple):
    samples: Samples
    interval: float
    start: float  # of the first sample, after the shot


def stack(blows: ArrayLike, *, subtract: bool = False) -> Stacked:
    """One record from (blow, trace, sample). `subtract` is for shear waves struck both ways."""
    data = checked(blows, 3)
    blow, trace = np.indices(data.shape[:2]).reshape(2, -1)
    found = stacked(data.reshape(len(blow), -1), blow, trace, subtract)
    told = [Blow(n + 1, 0, int(sign)) for n, sign in enumerate(found.sign)]
    warn(summarise([told], subtract).warnings)
    return found._replace(used=found.used.reshape(data.shape[:2]))


def filter_traces(
    samples: ArrayLike, interval: float, settings: FilterSettings, *, start: float = 0.0
) -> Filtered:
    """(trace, sample) data filtered, resampled and cut, in that order."""
    if settings.correlate:
        raise InputError("arrays have no sweep to correlate with; use `methods.filter`")
    check_interval(interval)
    data = checked(samples, 2)
    check_window(start, start + interval * (data.shape[1] - 1), settings)
    result, starts = filtered(data, interval, np.full(len(data), start), settings)
    return Filtered(result, settings.resample or interval, float(starts[0]))
