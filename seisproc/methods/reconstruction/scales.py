"""How long the time windows must be for events to look like plane waves."""

import numpy as np
from numpy import fft

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import power, running_mean, running_median, smooth
from seisproc.core.numerics.frames import TimeWindows

SHORTEST = 16  # samples
CROSSING = 24  # traces over which a dipping event should stay within half a window

PERIODS = 1.5  # in half a window, so that it resolves the dominant frequency
FEWEST_HOPS = 6  # in a trace, so that windows still follow its changes
TRACES_FOR_PERIOD, TRACES_FOR_DIP = 64, 600  # enough for a median, in a gather of any size
PAIRS_AVERAGED = 9  # neighbouring pairs of traces share a dip, and their noise does not
UNCAPPED = 0.75  # bursts match by chance at any lag, so the longest quarter of the lags is capped
# A fall with offset is undone where these quantiles of the levels differ by this factor. They are
# low, since noise only adds to a level.
QUIETER_TRACES, STEEP = (0.1, 0.6), 1.5
USUAL_TRACES = 5  # a median of so many outvotes erratic ones


def time_hop(data: Samples) -> int:
    """Half a time window, as a power of two: over a dominant period, or more for steep events."""
    traces = data.reshape(-1, data.shape[-1])
    longest = (np.flatnonzero(traces.any(axis=0))[-1] + 1) / FEWEST_HOPS

    def rounded(hop: float) -> int:
        return int(2 ** np.round(np.log2(max(min(hop, longest), SHORTEST))))

    hop = rounded(PERIODS * mean_period(traces[traces.any(axis=1)]))
    return rounded(max(CROSSING * _dip(traces[:TRACES_FOR_DIP], hop), hop))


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
    typical = np.median(spectra / (spectra.sum(axis=1, keepdims=True) + 1e-30), axis=0) + 1e-30
    return float(traces.shape[1] / np.average(np.arange(1, len(typical) + 1), weights=typical))


def levels(gather: Samples, live: Array) -> Array:
    """Each trace's amplitude over the usual, as its neighbours have it; 1 if it hardly falls."""
    roots = np.sqrt(np.abs(gather[live]))  # so that a burst hardly raises the mean
    own = 2 * np.log(roots.mean(axis=1, dtype=float))
    usual = running_median(own, USUAL_TRACES, "reflect")
    if np.ptp(np.quantile(usual, QUIETER_TRACES)) < np.log(STEEP):
        return np.ones(len(gather), np.float32)
    usual = np.where(usual == usual.max(), np.maximum(own, usual), usual)  # a median cuts the peak
    level = smooth(np.interp(np.arange(len(gather)), np.flatnonzero(live), usual), 0)
    return np.exp(level - np.median(level)).astype(np.float32)
