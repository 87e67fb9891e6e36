"""Time a wavelet that has no sharp onset, as a correlated sweep has none, by matching its lobes."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array, Samples, spaced
from seisproc.core.arrivals import alignment
from seisproc.core.arrivals.alignment import FINE, LAGS
from seisproc.core.arrivals.evidence import time_grid
from seisproc.core.arrivals.onsets import Onsets, Wavelet
from seisproc.core.arrivals.path import best_path
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.filters import running_mean
from seisproc.core.numerics.resample import vertex

SIDE_LOBE = 0.75  # periods before the main lobe's peak at which the network puts the onset
LEAD_IN, MATCHED = FINE, 11 * FINE // 4  # samples of the wavelet before that time, and in all
VISIBLE = 0.15  # of the envelope's peak: its onset is where the precursors first reach this
MOST_WINDOWS = 500  # enough for a clean stack
ROUNDS = 3  # of aligning and stacking, by which the stack has settled
CYCLE_REACH = 1.5  # periods by which a rough time may be on the wrong cycle
MATCH_SAY, ROUGH_SAY = 3.0, 0.4  # evidence for the best match, and against a period from the rough
SNR_AT_HALF = 4  # what `cut_windows` would measure where the wavelet explains half of the energy


def long_windows(record: Record, rough: Array, period: float, reach: float) -> Samples:
    """What is matched, with room for lags within `reach` periods."""
    step, lags = period / FINE, round(reach * FINE)
    begin = rough - (LEAD_IN + lags) * step
    traces = record.cut(begin, step, MATCHED + 2 * lags, alignment.HIGH_CUT / period)
    traces /= np.maximum(np.linalg.norm(traces, axis=1, keepdims=True), 1e-37)
    return traces


def _at_each_lag(windows: Samples) -> Samples:
    """(trace, lag, sample)."""
    return sliding_window_view(windows, MATCHED, axis=1)


def two_sided_wavelet(windows: Samples, period: float) -> Wavelet:
    """The stack of `long_windows`, aligned so that half of them come earlier and half later."""
    views = np.ascontiguousarray(_at_each_lag(windows[spaced(len(windows), MOST_WINDOWS)]))
    trace, middle = np.arange(len(views)), views.shape[1] // 2
    lag = np.full(len(views), middle)
    for _ in range(ROUNDS):
        lag = (views @ views[trace, lag].mean(axis=0)).argmax(axis=1)
        lag = np.clip(lag - int(np.median(lag)) + middle, 0, views.shape[1] - 1)
    stack = views[trace, lag].mean(axis=0)
    envelope = np.sqrt(running_mean(np.mean(views[trace, lag] ** 2, axis=0), FINE // 2, 0))
    onset = np.argmax(envelope >= VISIBLE * envelope.max())
    shape = stack * np.hanning(MATCHED + 2)[1:-1] ** 0.5
    shape /= max(np.linalg.norm(shape), 1e-30)
    return Wavelet(
        shape.astype(np.float32), 1.0, float(onset - LEAD_IN) * period / FINE, two_sided=True
    )


def on_one_cycle(record: Record, rough: Array, period: float, wavelet: Wavelet) -> Array:
    """The rough times moved to the lobe that matches best without a jump from trace to trace."""
    windows = long_windows(record, rough - wavelet.lead, period, CYCLE_REACH)
    match = _at_each_lag(windows) @ wavelet.shape
    match /= np.maximum(match.max(axis=1, keepdims=True), 1e-30)
    times = time_grid(rough.min() - period, rough.max() + period, period)
    away = (times - rough[:, None]) / period
    lag = np.rint((away + CYCLE_REACH) * FINE).astype(int)
    inside = (lag >= 0) & (lag < match.shape[1])
    merit = MATCH_SAY * np.where(inside, np.take_along_axis(match, lag * inside, 1), -1)
    merit -= ROUGH_SAY * np.abs(away)
    return times[best_path(merit.astype(np.float32), times, record.offset, record.branch)]


def matched(record: Record, rough: Array, period: float, wavelet: Wavelet) -> Onsets:
    """Onsets on the lobes at the rough times."""
    views = _at_each_lag(long_windows(record, rough - wavelet.lead, period, LAGS / FINE))
    match = views @ wavelet.shape
    trace, best = np.arange(len(match)), match.argmax(axis=1)
    time = rough + (vertex(match, best) - LAGS) * period / FINE
    size = np.linalg.norm(views[trace, best], axis=1)
    likeness = (match[trace, best] / np.maximum(size, 1e-30)).clip(0, 0.999)
    snr = np.maximum(SNR_AT_HALF * likeness / np.sqrt(1 - likeness**2), 0.1) * (size > 0)
    return Onsets(time, time, snr, likeness, np.ones(len(time)))
