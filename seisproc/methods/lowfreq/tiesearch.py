"""Search windows, shifts, stretches and phases for a tie, with the log and with wrong ones."""

from typing import NamedTuple

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import power
from seisproc.methods.lowfreq.wavelet import Wavelet

SHORTEST = 12  # periods in a window
MOST_BLOCKS = 32  # that a log is cut into; windows begin and end at their edges
BALANCED = 2  # periods over which amplitudes are evened, so that one loud event is not a whole tie
WRONG_LOGS = 40
BEST = 0.98  # no correlation counts as higher
WATER_LEVEL = 0.03  # of the peak power; a fainter frequency is not raised to the rest
FAR_SHIFT = 0.25  # merit given up at the greatest shift, since small ones are likelier


class Freedom(NamedTuple):
    shift: float  # seconds, either way
    stretches: Array
    beyond_chance: float  # standard deviations over the wrong logs' mean merit, that make a tie
    rotates: bool = True


class Found(NamedTuple):
    merit: float
    window: Array
    stretch: float = 0.0  # a log's time t goes to t * (1 + stretch) + offset
    offset: float = 0.0


def best_tie(
    model: Samples,
    quality: Array,
    trace: Samples,
    wavelet: Wavelet,
    freedom: Freedom,
    window: Array | None,
) -> Found:
    """The merit is Fisher's z of the correlation, times the root of the length that is logged."""
    count, interval = len(trace), wavelet.axis.interval
    usable = np.flatnonzero((quality > 0) & (True if window is None else window))
    best = Found(0.0, quality > 0 if window is None else window)
    if len(usable) < 2 * wavelet.period:
        return best
    blocks = 1 if window is not None else min(int(len(usable) / wavelet.period), MOST_BLOCKS)
    edges = np.linspace(0, len(usable), blocks + 1).astype(int)
    first, last = np.triu_indices(len(edges), 1)
    long = edges[last] - edges[first] >= min(SHORTEST * wavelet.period, len(usable))
    first, last = first[long], last[long]

    def in_windows(values: Array) -> Array:
        total = np.cumsum(np.add.reduceat(values, edges[:-1], axis=0), axis=0)
        total = np.insert(total, 0, 0, axis=0)
        return total[last] - total[first]

    log = _analytic(balanced(model, wavelet.period))[usable]
    weight = np.sqrt(in_windows(np.sqrt(quality[usable])) / wavelet.period)[:, None]
    log_energy, reach = in_windows(power(log))[:, None], round(freedom.shift / interval)
    even, middle = _analytic(balanced(trace, wavelet.period)), usable.mean()
    for stretch in freedom.stretches:
        time = middle + (np.arange(-reach, count + reach) - middle) * (1 + stretch)
        stretched = np.interp(time, np.arange(count), even, 0, 0).astype(np.complex64)
        lagged = sliding_window_view(stretched, 2 * reach + 1)[usable]
        cross = in_windows(lagged * log.conj()[:, None])
        match = np.abs(cross) if freedom.rotates else cross.real
        match = match / np.sqrt(np.abs(log_energy * in_windows(power(lagged))) + 1e-9)
        merit = weight * np.arctanh(match.clip(0, BEST))
        merit -= FAR_SHIFT * (np.arange(-reach, reach + 1) / max(reach, 1)) ** 2
        n, lag = np.unravel_index(merit.argmax(), merit.shape)
        if merit[n, lag] > best.merit:
            offset = (lag - reach) * (1 + stretch) - middle * stretch
            ends = usable[[edges[first[n]], edges[last[n]] - 1]] * (1 + stretch) + offset
            inside = (np.arange(count) >= ends[0] - 0.5) & (np.arange(count) <= ends[1] + 0.5)
            chosen = inside if window is None else window
            best = Found(float(merit[n, lag]), chosen, float(stretch), float(offset * interval))
    return best


def beats_chance(
    found: Found,
    model: Samples,
    quality: Array,
    trace: Samples,
    wavelet: Wavelet,
    freedom: Freedom,
    window: Array | None,
) -> bool:
    """Logs that cannot belong are this one upside down, and begun at other depths."""
    logged, merits = np.flatnonzero(quality), []
    if not found.merit:
        return False
    for start in np.linspace(0, len(logged), WRONG_LOGS, endpoint=False).astype(int):
        wrong = np.zeros_like(model)
        wrong[logged] = np.roll(model[logged][::-1], start)
        merits.append(best_tie(wrong, quality, trace, wavelet, freedom, window).merit)

    return bool(found.merit > np.mean(merits) + freedom.beyond_chance * np.std(merits))


def balanced(trace: Samples, period: float) -> Samples:
    level = scipy.ndimage.gaussian_filter1d(np.square(trace, dtype=float), BALANCED * period)
    return trace / np.sqrt(level + 0.01 * level.mean() + 1e-300)


def _analytic(trace: Samples) -> Array:
    size = scipy.fft.next_fast_len(2 * len(trace))
    return scipy.fft.ifft(2 * scipy.fft.rfft(trace, size), size)[: len(trace)].astype(np.complex64)


def whitened(trace: Samples, wavelet: Wavelet) -> Samples:
    """With a flat spectrum, a window holds more independent evidence."""
    axis = wavelet.axis
    spectrum = power(scipy.fft.rfft(balanced(trace, wavelet.period), axis.length))
    spectrum = scipy.ndimage.gaussian_filter1d(spectrum, axis.length / wavelet.period / 6)
    return axis.filter(trace, 1 / np.sqrt(spectrum / (spectrum.max() + 1e-300) + WATER_LEVEL))
