"""How long the time windows must be for events to look like plane waves."""

import numpy as np
from scipy import fft

from seisproc.arrays import Samples
from seisproc.core.filters import power, running_mean
from seisproc.core.frames import TimeWindows

SHORTEST = 16  # samples
CROSSING = 24  # traces over which a dipping event should stay within half a window


def time_hop(data: Samples) -> int:
    """Half a time window, as a power of two: about two dominant periods, or more where events are steep."""
    count, traces = data.shape[-1], data.reshape(-1, data.shape[-1])
    hop = int(2 ** np.floor(np.log2(max(min(2 * _period(traces[traces.any(axis=1)]), count / 8), SHORTEST))))
    return int(2 ** np.round(np.log2(max(min(CROSSING * _dip(traces[:600], hop), count / 6), hop))))


def _period(traces: Samples) -> float:
    spectra = power(fft.rfft(traces[:: max(len(traces) // 64, 1)]))[:, 1:]
    typical = np.median(spectra / np.maximum(spectra.sum(axis=1, keepdims=True), 1e-30), axis=0)
    return float(traces.shape[1] / (1 + np.searchsorted(np.cumsum(typical), 0.6 * typical.sum())))


def _dip(traces: Samples, hop: int) -> float:
    """Mean lag in samples between adjacent traces, weighted by how well they match."""
    unit = traces / np.maximum(np.linalg.norm(traces, axis=1, keepdims=True), 1e-30)
    cells = TimeWindows(traces.shape[1], 2 * hop).forward(unit)
    match = fft.irfft(running_mean(cells[1:] * cells[:-1].conj(), 9, 0)).reshape(-1, 4 * hop)
    best = match.argmax(axis=1)
    weight = np.bincount(np.minimum(best, 4 * hop - best), match.max(axis=1) ** 2.0) + 1e-30
    # Bursts match by chance at any lag, so the longest quarter is capped.
    cap = np.searchsorted(np.cumsum(weight), 0.75 * weight.sum())
    return float(np.average(np.minimum(np.arange(len(weight)), cap), weights=weight)) if match.any() else 0.0
