"""Predict traces from their neighbours at their true places, with the local dips as the prior.

An event has one dip at all frequencies, while its aliases have another at each. So dips judged over
the whole band tell the high frequencies which of their wavenumbers is real.
"""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import power, running_mean, smooth
from seisproc.core.numerics.frames import TimeWindows
from seisproc.core.numerics.shifting import phasors

NEIGHBOURS = 6  # more gain nothing on field records
PERIODS = 4  # in half a time window
STEEPEST, DIPS = 1.0, 65  # periods a trace, and the dips tried up to that either way
GENTLE = 0.7  # periods a trace: steeper dips are less likely
REACH = 3.0  # traces over which a plane wave stays like itself
SHARPNESS = 5  # power of the semblance that makes a first guess of the dips
OWN_NOISE = 0.03  # share of a trace's energy that no neighbour predicts
BAND_SHARE = 0.998  # of the energy; higher frequencies are left empty
WHITE = 2.0  # times the faintest frequency's energy is taken for white noise, and not counted
ALIKE = 2.0  # width of the band whose dips are taken as alike, over the dominant frequency
WHITENING = 0.8  # at 1, faint frequencies would have as much say in the dips as loud ones
AT_ONCE = 8  # traces, so that their arrays stay in the cache


def kriged(known: Samples, places: Array, wanted: Array, period: float) -> Samples:
    """Traces at the `wanted` places. Places are counted in traces, and the period in samples."""
    count = known.shape[1]
    time = TimeWindows(count, int(np.clip(PERIODS * period, 4, count / 2)))
    cells = time.forward(known)
    spectrum = power(cells).sum(axis=(0, 1))
    energy = np.cumsum(np.maximum(spectrum - WHITE * spectrum[1:-1].min(), 0))
    band = max(int(np.searchsorted(energy, BAND_SHARE * energy[-1])) + 1, 2)
    cycles = np.arange(band) * period / (2 * time.hop)  # in one dominant period
    by_frequency = cells[..., :band].transpose(0, 2, 1)
    nearest = _nearest(places, wanted)
    found = np.zeros((len(wanted), *cells.shape[1:]), np.complex64)
    for first in range(0, len(wanted), AT_ONCE):
        own = slice(first, first + AT_ONCE)
        near = by_frequency[nearest[own]].transpose(0, 2, 3, 1)
        apart = places[nearest[own]] - wanted[own, None]
        found[own, :, :band] = _predicted(near, apart, cycles).transpose(0, 2, 1)
    return time.adjoint(found)


def _nearest(places: Array, wanted: Array) -> Array:
    """As many neighbours on one side as on the other, where there are that many."""
    count = min(NEIGHBOURS, len(places))
    first = np.clip(np.searchsorted(places, wanted) - count // 2, 0, len(places) - count)
    return first[:, None] + np.arange(count)


def _predicted(near: Array, apart: Array, cycles: Array) -> Array:
    """`near` is (trace, frequency, frame, neighbour), and `apart` their distances with sign."""
    dip = np.linspace(-STEEPEST, STEEPEST, DIPS)
    turns = cycles[:, None, None] * dip[:, None] * apart[:, None, None, :]
    waves = phasors(turns)  # (trace, frequency, dip, neighbour)
    fading = _fading(apart)[:, None, None]
    likely = np.exp(-0.5 * (dip / GENTLE) ** 2).astype(np.float32)
    beams = power((near * fading) @ waves.conj().swapaxes(-1, -2))
    dips = _shares(likely * _across_band(beams, cycles) ** SHARPNESS)
    dips = _across_band(power(_wave_sizes(near, apart, waves, dips)), cycles)
    weights = _solved(near, apart, waves, dips)
    return np.sum((dips @ waves.conj()) * fading * weights, axis=-1)


def _fading(apart: Array) -> Array:
    return np.exp(-0.5 * (apart / REACH) ** 2).astype(np.float32)


def _shares(energy: Array) -> Array:
    energy = energy + 1e-30
    return energy / energy.sum(axis=-1, keepdims=True)


def _across_band(energy: Array, cycles: Array) -> Array:
    """Each dip's share, among nearby frequencies and frames."""
    evened = energy / (energy.sum(axis=-1, keepdims=True) + 1e-30) ** WHITENING
    nearby = running_mean(evened, int(2 * ALIKE / cycles[1]), 1)
    return _shares(nearby + smooth(nearby, 2))


def _solved(near: Array, apart: Array, waves: Array, dips: Array) -> Array:
    """The neighbours' cells over their covariance, which the dips give."""
    count = apart.shape[1]
    pairs = (waves[..., None] * waves[..., None, :].conj()).reshape(*waves.shape[:-1], -1)
    covariance = (dips @ pairs.view(np.float32)).view(np.complex64).reshape(*near.shape, count)
    covariance *= _fading(apart[:, None] - apart[..., None])[:, None, None]
    covariance += OWN_NOISE * np.eye(count, dtype=np.float32)
    return np.linalg.solve(covariance, near[..., None])[..., 0]


def _wave_sizes(near: Array, apart: Array, waves: Array, dips: Array) -> Array:
    """The plane waves that explain the neighbours together, which is sharper than their beams."""
    weights = _solved(near, apart, waves, dips) * _fading(apart)[:, None, None]
    return dips * (weights @ waves.conj().swapaxes(-1, -2))
