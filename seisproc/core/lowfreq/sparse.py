"""Sparse inversion for reflectivity, without and with a well (Sun et al., 2021)."""

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples
from seisproc.core.filters import power
from seisproc.core.lowfreq.wavelet import Axis, mean_power

STEPS = 80
BATCH = 32  # traces that stay in the processor's cache
WELL_WEIGHT = 0.5  # mu, against the wavelet's peak power of 1


def sparsity_weights(axis: Axis, spectrum: Array, traces: Samples) -> list[float]:
    """Values of lambda worth trying: from what noise alone correlates with the wavelet, to what the signal does."""
    noise = np.sqrt(np.quantile(mean_power(axis, traces), 0.2) / axis.count)
    matched = axis.filter(traces, spectrum.conj())
    least = max(noise * np.sqrt(power(spectrum).mean()), 0.08 * matched.std())
    return np.geomspace(least, max(least, 1.2 * matched.std()), 3).tolist()


def invert(
    axis: Axis, spectrum: Array, traces: Samples, weight: float, well: Samples | None = None, steps: int = STEPS
) -> Samples:
    """Minimise ``|w * r - g|**2 / 2 + weight |r|_1 + mu |R (r - well)|**2 / 2`` by accelerated thresholding.

    `well` is reflectivity in the units of the traces, NaN where there is no log.
    """
    flat, logs = traces.reshape(-1, axis.count), None if well is None else well.reshape(-1, axis.count)
    parts = [
        _fista(axis, spectrum, flat[n : n + BATCH], weight, None if logs is None else logs[n : n + BATCH], steps)
        for n in range(0, len(flat), BATCH)
    ]
    return np.concatenate(parts).reshape(traces.shape)


def _fista(axis: Axis, spectrum: Array, traces: Samples, weight: float, well: Samples | None, steps: int) -> Samples:
    step = 1 / (power(spectrum).max() + (0 if well is None else WELL_WEIGHT))
    descent, threshold = (1 - step * power(spectrum)).astype(np.float32), np.float32(step * weight)
    pull = axis.filter(traces, step * spectrum.conj())
    ahead, current = np.zeros((len(traces), axis.length), np.float32), np.zeros_like(pull)
    for n in range(steps):
        spectra = fft.rfft(ahead)
        spectra *= descent
        moved = fft.irfft(spectra, axis.length, overwrite_x=True)[:, : axis.count] + pull
        if well is not None:
            moved += np.float32(step * WELL_WEIGHT) * np.nan_to_num(well - ahead[:, : axis.count])
        moved -= moved.clip(-threshold, threshold)
        current -= moved
        current *= -n / (n + 3)
        np.add(moved, current, out=ahead[:, : axis.count])
        current = moved
    return current
