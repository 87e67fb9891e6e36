"""Cut band-limited windows from traces at any time and any step."""

from functools import lru_cache

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.compiled import Doubles, Floats2, compiled, index, single, typed

_PHASES = 64  # fractions of a sample; rounding to one errs by under 1% of a sample
_TICKS = 1 << 36  # of a sample, in which places are counted, since integers are faster
_LEAST_REACH = 4  # samples on either side, for interpolating to 1%
_CYCLES = 0.75  # of the high cut, on either side: so short a kernel hardly makes onsets ring
_LANES = 8  # numbers that a processor multiplies at once; kernels are padded to whole sets

NYQUIST = 0.5  # cycles a sample


def windows(
    samples: Samples, first: Array, step: float, count: int, cutoff: float = NYQUIST
) -> Samples:
    """`count` values from each trace, `step` samples apart from its own `first`; 0 beyond its ends.

    `cutoff` is a zero-phase high cut in cycles a sample.
    """
    begin = np.fmax(first, -step * count - 1, dtype=float)  # NaN too lies off the trace
    kernel = _kernel(min(cutoff, NYQUIST))
    return _interpolate(typed(samples, np.float32), begin, float(step), count, kernel)


@lru_cache(maxsize=16)
def _kernel(cutoff: float) -> Array:
    """A tapered sinc for each fraction of a sample."""
    reach = max(int(np.ceil(_CYCLES / cutoff)), _LEAST_REACH)
    lag = np.arange(1 - reach, reach + 1) - np.arange(_PHASES)[:, None] / _PHASES
    kernel = np.sinc(2 * cutoff * lag) * np.cos(np.pi / 2 * lag / reach) ** 2
    kernel /= kernel.sum(axis=1, keepdims=True)
    zeros = -reach % (_LANES // 2)
    return np.pad(kernel, ((0, 0), (zeros, zeros))).astype(np.float32)


@compiled
def _interpolate(data: Floats2, first: Doubles, step: float, count: int, kernel: Floats2) -> Array:
    length, taps = data.shape[1], kernel.shape[1]
    out, padded = np.zeros((len(data), count), np.float32), np.zeros(length + 2 * taps, np.float32)
    for i in range(len(data)):
        for k in range(taps):
            padded[k], padded[taps + length + k] = data[i, 0], data[i, length - 1]
        begin = min(max(first[i] - taps, 0.0), float(length))
        end = min(max(first[i] + count * step + taps, 0.0), float(length))
        for k in range(index(begin), index(end)):
            padded[index(taps) + k] = data[i, k]
        low = min(max(np.ceil((-0.5 - first[i]) / step), 0.0), float(count))
        high = min(max(np.floor((length - 0.5 - first[i]) / step) + 1, 0.0), float(count))
        position = first[i] + low * step + (taps // 2 + 1) + 0.5 / _PHASES
        tick, stride = index(position * _TICKS), index(step * _TICKS)
        for j in range(index(low), index(high)):
            near, phase = tick // index(_TICKS), tick % index(_TICKS) // index(_TICKS // _PHASES)
            total = single(0)
            for k in range(index(taps)):
                total += kernel[phase, k] * padded[near + k]
            out[i, j], tick = total, tick + stride
    return out
