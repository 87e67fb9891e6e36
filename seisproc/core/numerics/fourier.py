"""Fourier transforms in single precision, for commands that should not wait for SciPy to load.

They keep a signal's energy, since with any other scaling numpy works in double precision.
"""

import numpy as np

from seisproc.arrays import Array, Samples

ODD_FACTORS = (1, 3, 5, 9, 15)  # of a fast length; the rest is a power of two


def fast_length(least: int) -> int:
    """The shortest even length from `least` whose transform is fast."""
    return min(odd * 2 ** max(int(np.ceil(np.log2(least / odd))), 1) for odd in ODD_FACTORS)


def spectra_of(samples: Samples, length: int | None = None) -> Array:
    """Along the last axis, padded with zeros to `length`."""
    if length and length > samples.shape[-1]:  # numpy's own padding takes one trace at a time
        padded = np.zeros((*samples.shape[:-1], length), samples.dtype)
        padded[..., : samples.shape[-1]] = samples
        samples = padded
    return np.fft.rfft(samples, norm="ortho")


def samples_of(spectra: Array, length: int | None = None) -> Samples:
    """The inverse of `spectra_of`."""
    return np.fft.irfft(spectra, length, norm="ortho")
