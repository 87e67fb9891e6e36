"""Move traces in time by any fraction of a sample."""

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import ramp

GUARD = 32  # samples of padding, in which the ringing of a trace's ends dies away
WHOLE = 1e-3  # a smaller fraction of a sample is rounding error


def delayed(samples: Samples, lag: Array, count: int | None = None) -> Samples:
    """`count` samples of each trace, later by its `lag` in samples. Nothing wraps round.

    Whole lags are exact, and fractions keep the amplitude of every frequency.
    """
    length = samples.shape[-1]
    whole, out = np.rint(lag).astype(int), np.zeros((*samples.shape[:-1], count or length), "f4")
    if (between := np.abs(lag - whole) > WHOLE).any():
        samples = samples.copy()
        samples[between] = _by_fraction(samples[between], (lag - whole)[between])
    for step in np.unique(whole):
        begin, end = max(step, 0), min(length + step, out.shape[-1])
        if begin < end:
            out[whole == step, ..., begin:end] = samples[
                whole == step, ..., begin - step : end - step
            ]
    return out


def _by_fraction(samples: Samples, fraction: Array) -> Samples:
    """The padding runs from each trace's last value to its first, so that its ends do not ring."""
    length = samples.shape[-1]
    size = fft.next_fast_len(length + GUARD, real=True)
    bridge = ramp(np.linspace(0, 1, size - length, dtype=np.float32))
    first, last = samples[..., :1], samples[..., -1:]
    spectra = fft.rfft(np.concatenate([samples, last + (first - last) * bridge], axis=-1))
    turn = phasors(np.outer(-fraction, fft.rfftfreq(size)))
    spectra *= turn.reshape(len(turn), *[1] * (samples.ndim - 2), -1)
    return fft.irfft(spectra, size)[..., :length]


def phasors(turns: Array) -> Array:
    """``exp(2j * pi * turns)`` in single precision, where sines are fast."""
    angle = turns.astype(np.float32) * np.float32(2 * np.pi)
    out = np.empty(angle.shape, np.complex64)
    out.real, out.imag = np.cos(angle), np.sin(angle)
    return out


def delay(samples: Samples, lag: Array) -> None:
    samples[:] = delayed(samples.astype("f4"), lag)
