"""Sparse inversion for reflectivity, without and with a well (Sun et al., 2021)."""

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples
from seisproc.core.compiled import compiled, index
from seisproc.core.filters import power
from seisproc.core.lowfreq.wavelet import Axis, mean_power

MOST_STEPS, TOLERANCE = 500, 0.02
PENALTY, RELAXATION = 0.07, np.float32(1.7)
BATCH = 100  # traces: few enough for the processor's cache, and enough to keep threads out of each other's way
WELL_WEIGHT = 0.5  # mu, against the wavelet's peak power of 1


def sparsity_weights(axis: Axis, spectrum: Array, traces: Samples) -> list[float]:
    """Values of lambda worth trying: from what noise alone correlates with the wavelet, to what the signal does."""
    noise = np.sqrt(np.quantile(mean_power(axis, traces), 0.2) / axis.count)
    matched = axis.filter(traces, spectrum.conj())
    least = max(noise * np.sqrt(power(spectrum).mean()), 0.08 * matched.std())
    return np.geomspace(least, max(least, 1.2 * matched.std()), 3).tolist()


def invert(
    axis: Axis,
    spectrum: Array,
    traces: Samples,
    weight: float,
    well: Samples | None = None,
    tolerance: float = TOLERANCE,
) -> Samples:
    """Minimise ``|w * r - g|**2 / 2 + weight |r|_1 + mu |R (r - well)|**2 / 2`` until it has converged.

    `well` is reflectivity in the units of the traces, NaN where there is no log.
    """
    flat, logs = (
        np.ascontiguousarray(traces, np.float32).reshape(-1, axis.count),
        None if well is None else well.reshape(-1, axis.count),
    )
    parts = [
        _admm(axis, spectrum, flat[n : n + BATCH], weight, None if logs is None else logs[n : n + BATCH], tolerance)
        for n in range(0, len(flat), BATCH)
    ]
    return np.concatenate(parts).reshape(traces.shape)


def _admm(
    axis: Axis, spectrum: Array, traces: Samples, weight: float, well: Samples | None, tolerance: float
) -> Samples:
    """Alternate an exact deconvolution with soft thresholding. It needs far fewer steps than FISTA."""
    penalty = min(PENALTY * weight / (float(np.abs(traces).mean()) + 1e-30), 1.0)
    gain = (penalty / (power(spectrum) + penalty)).astype(np.float32)
    pull = axis.spectra(traces, spectrum.conj() * gain / penalty)
    stiffness = np.zeros_like(traces) if well is None else np.float32(WELL_WEIGHT / penalty) * np.isfinite(well)
    target = stiffness if well is None else stiffness * np.nan_to_num(well)
    state, ahead = np.zeros((2, len(traces), axis.length), np.float32)
    series = np.zeros_like(traces)
    for _ in range(MOST_STEPS):
        spectra = fft.rfft(ahead)
        spectra *= gain
        spectra += pull
        smooth = fft.irfft(spectra, axis.length, overwrite_x=True)
        if _threshold(smooth, state, series, ahead, weight / penalty, target, stiffness) < tolerance:
            break
    return series


@compiled
def _threshold(
    smooth: Samples,
    state: Samples,
    series: Samples,
    ahead: Samples,
    threshold: float,
    target: Samples,
    stiffness: Samples,
) -> float:
    """Move `state`, `series` and `ahead` on by one over-relaxed step, and return its relative size."""
    change, size, bar, count = np.float32(0), np.float32(1e-30), np.float32(threshold), series.shape[1]
    for i in range(len(series)):
        for t in range(count):
            step = smooth[i, t] - series[i, t]
            state[i, t] += RELAXATION * step
            value = state[i, t] + target[i, t]
            value = (value - min(max(value, -bar), bar)) / (np.float32(1) + stiffness[i, t])
            series[i, t], ahead[i, t] = value, value + value - state[i, t]
            change, size = change + step * step, size + value * value
        for t in range(index(count), index(state.shape[1])):  # nothing reflects beyond the trace
            state[i, t] += RELAXATION * smooth[i, t]
            ahead[i, t] = -state[i, t]
    return float(np.sqrt(change / size))
