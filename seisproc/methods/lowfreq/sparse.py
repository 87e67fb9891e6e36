"""Sparse inversion for reflectivity, without and with a well (Sun et al., 2021)."""

import math

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.compiled import Floats2, compiled, index, single
from seisproc.core.numerics.filters import power
from seisproc.core.numerics.fourier import samples_of, spectra_of
from seisproc.methods.lowfreq.wavelet import Axis, mean_power, noise_floor

MOST_STEPS, TOLERANCE = 500, 0.02  # the low band has settled when a step changes 2%
PENALTY, RELAXATION = 0.07, np.float32(1.7)  # they set how fast ADMM converges, and not to what
BATCH = 64  # traces: few enough for the cache, and enough to pay for planning a transform
LEAST_SPARSITY = 0.15  # of the matched filter's output; in clean data, thin beds are the noise
WELL_WEIGHT = 0.5  # mu, against the wavelet's peak power of 1


def sparsity(axis: Axis, spectrum: Array, traces: Samples) -> float:
    """Lambda: the noise's match with the wavelet, so that noise makes few spikes."""
    noise = np.sqrt(noise_floor(mean_power(axis, traces)) / axis.count)
    signal = axis.filter(traces, spectrum.conj()).std()
    return float(max(noise * np.sqrt(power(spectrum).mean()), LEAST_SPARSITY * signal))


def invert(
    axis: Axis,
    spectrum: Array,
    traces: Samples,
    weight: float,
    well: Samples | None = None,
    tolerance: float = TOLERANCE,
) -> Samples:
    """Minimise ``|w * r - g|**2 / 2 + weight |r|_1 + mu |R (r - well)|**2 / 2``.

    The traces have a mean size near 1. `well` is reflectivity in their units, NaN
    where there is no log.
    """
    flat = np.ascontiguousarray(traces, np.float32).reshape(-1, axis.count)
    parts = []
    for first in range(0, len(flat), BATCH):
        batch = slice(first, first + BATCH)
        logs = None if well is None else well.reshape(flat.shape)[batch]
        parts.append(_admm(axis, spectrum, flat[batch], weight, logs, tolerance))
    return np.concatenate(parts).reshape(traces.shape)


def _admm(
    axis: Axis,
    spectrum: Array,
    traces: Samples,
    weight: float,
    well: Samples | None,
    tolerance: float,
) -> Samples:
    """Alternate exact deconvolution with soft thresholding, in far fewer steps than FISTA."""
    penalty = min(PENALTY * weight, 1.0)
    gain = (penalty / (power(spectrum) + penalty)).astype(np.float32)
    pull = axis.spectra(traces, spectrum.conj() * gain / penalty)
    gains = np.repeat(gain, 2)  # for the real and imaginary parts, which is faster
    stiffness = target = np.zeros_like(traces)
    if well is not None:
        stiffness = np.float32(WELL_WEIGHT / penalty) * np.isfinite(well)
        target = stiffness * np.nan_to_num(well)
    state, ahead = np.zeros((2, len(traces), axis.length), np.float32)
    series = np.zeros_like(traces)
    for _ in range(MOST_STEPS):
        spectra = spectra_of(ahead)
        spectra.view(np.float32)[:] *= gains
        spectra += pull
        smooth = samples_of(spectra, axis.length)
        change = _threshold(smooth, state, series, ahead, weight / penalty, target, stiffness)
        if change < tolerance:
            break
    return series


@compiled
def _threshold(
    smooth: Floats2,
    state: Floats2,
    series: Floats2,
    ahead: Floats2,
    threshold: float,
    target: Floats2,
    stiffness: Floats2,
) -> float:
    """Move `state`, `series` and `ahead` on by one over-relaxed step; give its relative size."""
    change, size = single(0), single(1e-30)
    bar, count = single(threshold), series.shape[1]
    for i in range(len(series)):
        for t in range(count):
            step = smooth[i, t] - series[i, t]
            state[i, t] += RELAXATION * step
            value = state[i, t] + target[i, t]
            value = (value - min(max(value, -bar), bar)) / (single(1) + stiffness[i, t])
            series[i, t], ahead[i, t] = value, value + value - state[i, t]
            change, size = change + step * step, size + value * value
        for t in range(index(count), index(state.shape[1])):  # nothing reflects beyond the trace
            state[i, t] += RELAXATION * smooth[i, t]
            ahead[i, t] = -state[i, t]
    return math.sqrt(change / size)
