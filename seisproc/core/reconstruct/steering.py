"""Predict traces from the nearest on either side, along the dips at which those two match."""

import numpy as np
import scipy
from numpy import fft

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.fourier import fast_length, samples_of, spectra_of
from seisproc.core.numerics.shifting import phasors

STEEPEST, DIPS = 0.75, 49  # periods a trace, and the dips tried up to that either way
MATCHED = 1.5  # periods over which two traces are compared
DECISIVE = 10  # log odds of a perfect match over none
STEEPNESS_COST = 2  # log odds against a dip of one period a trace


def steered(known: Samples, places: Array, wanted: Array, period: float) -> Samples:
    """Traces at the `wanted` places. Places are counted in traces, and the period in samples."""
    after = np.searchsorted(places, wanted).clip(0, len(places) - 1)
    found = known[after]
    for n, (place, right) in enumerate(zip(wanted, after)):
        if places[0] < place < places[-1]:
            pair = slice(right - 1, right + 1)
            found[n] = _between(known[pair], places[pair] - place, period)
    return found


def _between(pair: Samples, apart: Array, period: float) -> Samples:
    dip = np.linspace(-STEEPEST, STEEPEST, DIPS)
    left, right = (
        _advanced(trace, dip * period * distance) for trace, distance in zip(pair, apart)
    )
    match = 2 * _local(left * right, period) / (_local(left**2 + right**2, period) + 1e-9)
    odds = DECISIVE * match.clip(-1, 1) - STEEPNESS_COST * np.abs(dip[:, None]).astype(np.float32)
    belief = np.exp(odds - odds.max(axis=0))
    guesses = left + (right - left) * np.float32(-apart[0] / np.ptp(apart))
    return np.sum(belief * guesses, axis=0) / belief.sum(axis=0)


def _local(values: Array, period: float) -> Array:
    """A triangular mean in time."""
    length = 2 * round(1.2 * MATCHED * period) + 1
    return scipy.ndimage.uniform_filter1d(scipy.ndimage.uniform_filter1d(values, length), length)


def _advanced(trace: Samples, leads: Array) -> Samples:
    """A copy of the trace for each lead in samples."""
    size = fast_length(len(trace) + int(np.abs(leads).max()) + 1)
    spectra = spectra_of(trace, size) * phasors(np.outer(leads, fft.rfftfreq(size)))
    return samples_of(spectra, size)[:, : len(trace)]
