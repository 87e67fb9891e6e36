"""Move traces in time by any fraction of a sample."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import ramp
from seisproc.core.numerics.fourier import fast_length, samples_of, spectra_of

GUARD = 32  # samples of padding, in which the ringing of a trace's ends dies away
WHOLE = 1e-3  # a smaller fraction of a sample is rounding error
_LAGS = np.arange(-3, 5) - np.arange(64)[:, None] / 64  # of 8 taps, for 64 fractions of a sample
_SINC = (np.sinc(_LAGS) * np.sinc(_LAGS / 4)).astype(np.float32)  # Lanczos's


def delayed(samples: Samples, lag: Array, count: int | None = None) -> Samples:
    """`count` samples of each trace, later by its `lag` in samples. Nothing wraps round.

    Whole lags are exact, and fractions keep the amplitude of every frequency.
    """
    length = samples.shape[-1]
    count, whole = count or length, np.rint(lag)
    steps = whole.clip(-length, count).astype(int)
    before, after = max(steps.max(), 0), max(count - steps.min() - length, 0)
    padded = np.zeros((*samples.shape[:-1], before + length + after), np.float32)
    between, moved = np.abs(lag - whole) > WHOLE, padded[..., before : before + length]
    moved[:] = _by_fraction(samples, lag - whole) if between.any() else 0
    moved[~between] = samples[~between]
    windows = sliding_window_view(padded, count, axis=-1)
    return windows[np.arange(len(lag)), ..., before - steps, :]


def _by_fraction(samples: Samples, fraction: Array) -> Samples:
    """The padding runs from each trace's last value to its first, so that its ends do not ring."""
    length = samples.shape[-1]
    size = fast_length(length + GUARD)
    bridge = ramp(np.linspace(0, 1, size - length, dtype=np.float32))
    first, last = samples[..., :1], samples[..., -1:]
    spectra = spectra_of(np.concatenate([samples, last + (first - last) * bridge], -1, dtype="f4"))
    turn = phasors(np.outer(-fraction.astype("f4"), np.fft.rfftfreq(size).astype("f4")))
    spectra *= turn.reshape(len(turn), *[1] * (samples.ndim - 2), -1)
    return samples_of(spectra, size)[..., :length]


def sampled_at(samples: Samples, place: Array) -> Samples:
    """Each trace at its own places (trace, place), counted in samples; 0 far beyond its ends."""
    reach, count = _SINC.shape[1] // 2, samples.shape[1]
    padded = np.pad(samples.astype(np.float32), ((0, 0), (2 * reach, 2 * reach)))
    ticks = np.rint((place.clip(-reach - 1, count + reach - 1) + reach + 1) * len(_SINC))
    first, fraction = np.divmod(ticks.astype(np.int32), len(_SINC))
    near = sliding_window_view(padded, 2 * reach, axis=1)[np.arange(len(first))[:, None], first]
    return np.einsum("tpk,tpk->tp", near, _SINC[fraction])


def phasors(turns: Array) -> Array:
    """``exp(2j * pi * turns)`` in single precision, where sines are fast."""
    angle = np.multiply(turns, 2 * np.pi, dtype=np.float32)
    out = np.empty(angle.shape, np.complex64)
    out.real, out.imag = np.cos(angle), np.sin(angle)
    return out
