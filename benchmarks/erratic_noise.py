"""The kinds of erratic noise that field records have, to add to any clean record."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, Samples

MISSING, HIT = 0.25, 0.2  # shares of all traces, and of those that are left
BURST_SHARE = 0.07  # of a trace's length
SWELL_SAMPLES = 8  # of smoothing, which leaves periods of about 50 samples
HUM_CYCLES = 0.21  # a sample


def _white(rng: np.random.Generator, count: int) -> Array:
    return rng.standard_normal(count)


def _burst(rng: np.random.Generator, count: int) -> Array:
    from_middle = np.abs(np.arange(count) - rng.integers(count))
    return _white(rng, count) * (from_middle < BURST_SHARE * count / 2)


def _spikes(rng: np.random.Generator, count: int) -> Array:
    return np.bincount(rng.integers(count, size=2), rng.choice([-1, 1], 2), count)


def _swell(rng: np.random.Generator, count: int) -> Array:
    return ndimage.gaussian_filter1d(_white(rng, count), SWELL_SAMPLES, mode="wrap")


def _hum(rng: np.random.Generator, count: int) -> Array:
    return np.sin(2 * np.pi * (HUM_CYCLES * np.arange(count) + rng.random()))


# Each kind's shape, and its root mean square over that of the trace.
KINDS: dict[str, tuple[Callable[[np.random.Generator, int], Array], float]] = {
    "faintly swamped": (_white, 1.5),
    "swamped": (_white, 8),
    "bursts": (_burst, 2.5),
    "spikes": (_spikes, 2),
    "swell": (_swell, 4),
    "hum": (_hum, 4),
}


def with_erratic_noise(clean: Samples, kind: str, seed: int) -> tuple[Samples, Array]:
    """The record with some traces zeroed and noise on others, and a mask of the noisy ones."""
    rng, (shape, size) = np.random.default_rng(seed), KINDS[kind]
    data = clean * (rng.random((len(clean), 1)) > MISSING)
    hit = data.any(axis=1) & (rng.random(len(clean)) < HIT)
    for row in np.flatnonzero(hit):
        noise = shape(rng, clean.shape[1])
        data[row] += noise / noise.std() * size * clean[row].std()
    return data, hit
