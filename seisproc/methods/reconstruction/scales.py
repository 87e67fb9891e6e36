"""How long the time windows must be for events to look like plane waves."""

import numpy as np
from numpy import fft

from seisproc.arrays import Samples
from seisproc.core.numerics.filters import power, running_mean
from seisproc.core.numerics.frames import TimeWindows

SHORTEST = 16  # samples
CROSSING = 24  # traces over which a dipping event should stay within half a window

PERIODS = 2  # in half a window, so that it resolves the dominant frequency
FEWEST_HOPS, FEWEST_STEEP_HOPS = 8, 6  # in a trace, so that windows still follow its changes
TRACES_FOR_PERIOD, TRACES_FOR_DIP = 64, 600  # enough for a median, in a gather of any size
BELOW_DOMINANT = 0.6  # share of the energy under the frequency that is taken as dominant
PAIRS_AVERAGED = 9  # neighbouring pairs of traces share a dip, and their noise does not
UNCAPPED = 0.75  # bursts match by chance at any lag, so the longest quarter of the lags is capped


def time_hop(data: Samples) -> int:
    """Half a time window, as a power of two: two dominant periods, or more for steep events."""
    count = data.shape[-1]
    traces = data.reshape(-1, count)
    for_period = min(PERIODS * _period(traces[traces.any(axis=1)]), count / FEWEST_HOPS)
    hop = int(2 ** np.floor(np.log2(max(for_period, SHORTEST))))
    for_dip = min(CROSSING * _dip(traces[:TRACES_FOR_DIP], hop), count / FEWEST_STEEP_HOPS)
    return int(2 ** np.round(np.log2(max(for_dip, hop))))


def _period(traces: Samples) -> float:
    """The dominant period in samples."""
    some = traces[:: max(len(traces) // TRACES_FOR_PERIOD, 1)]
    spectra = power(fft.rfft(some))[:, 1:]
    typical = np.median(spectra / np.maximum(spectra.sum(axis=1, keepdims=True), 1e-30), axis=0)
    cycles = 1 + np.searchsorted(np.cumsum(typical), BELOW_DOMINANT * typical.sum())
    return float(traces.shape[1] / cycles)


def _dip(traces: Samples, hop: int) -> float:
    """Mean lag in samples between adjacent traces, weighted by how well they match."""
    unit = traces / np.maximum(np.linalg.norm(traces, axis=1, keepdims=True), 1e-30)
    cells = TimeWindows(traces.shape[1], 2 * hop).forward(unit)
    cross = running_mean(cells[1:] * cells[:-1].conj(), PAIRS_AVERAGED, 0)
    length = 4 * hop
    match = fft.irfft(cross).reshape(-1, length)
    if not match.any():
        return 0.0
    best = match.argmax(axis=1)
    weight = np.bincount(np.minimum(best, length - best), match.max(axis=1) ** 2.0) + 1e-30
    cap = np.searchsorted(np.cumsum(weight), UNCAPPED * weight.sum())
    return float(np.average(np.minimum(np.arange(len(weight)), cap), weights=weight))


def mean_period(traces: Samples) -> float:
    """In samples: that of the centre of the traces' energy, with each trace at unit size."""
    spectra = power(fft.rfft(traces[:: max(len(traces) // TRACES_FOR_PERIOD, 1)]))[:, 1:]
    typical = np.sum(spectra / (spectra.sum(axis=1, keepdims=True) + 1e-30), axis=0) + 1e-30
    return float(traces.shape[1] / np.average(np.arange(1, len(typical) + 1), weights=typical))
