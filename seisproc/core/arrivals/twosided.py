"""Time a wavelet that has no onset, as a correlated sweep has none, by matching its main lobes."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array, Samples, spaced
from seisproc.core.arrivals import alignment
from seisproc.core.arrivals.alignment import BEFORE, FINE, LAGS
from seisproc.core.arrivals.onsets import Onsets, Wavelet
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.resample import vertex

SIDE_LOBE = 0.75  # periods before the main lobe's peak at which the onset is taken to be
MAIN = BEFORE + LAGS + round(SIDE_LOBE * FINE)  # where that peak stands in a window
HALF_SPAN = FINE  # samples matched on either side of it
FAR_SHIFT = 0.15  # correlation that a shift of a whole period has to earn
SNR_AT_HALF = 4  # what `cut_windows` would measure where the wavelet explains half of the energy
MOST_WINDOWS = 500  # enough for a clean stack
ROUNDS = 3  # of aligning and stacking, by which the stack has settled


def two_sided_wavelet(wide: Samples, period: float) -> Wavelet:
    """The stack of some windows, moved so that its main lobe stands at `MAIN`."""
    wide = wide[spaced(len(wide), MOST_WINDOWS)]
    unit = wide / np.maximum(np.linalg.norm(wide, axis=1, keepdims=True), 1e-30)
    place = np.arange(wide.shape[1])
    shifts = np.arange(-FINE, FINE + 1)
    moved = np.pad(unit, ((0, 0), (FINE, FINE)))[:, place + FINE + shifts[:, None]]
    stack = unit[np.argmax(unit @ unit.mean(axis=0))]  # the most typical window
    for _ in range(ROUNDS):
        best = (moved @ stack).argmax(axis=1)
        stack = moved[np.arange(len(moved)), best].mean(axis=0)
    near = np.abs(place - MAIN) <= 3 * FINE // 4
    peak = int(np.argmax(np.abs(stack) * near))
    shape = np.interp(place + peak - MAIN, place, stack).astype(np.float32)
    lead = (peak - MAIN + float(np.median(shifts[best]))) * period / FINE
    return Wavelet(shape, float(np.sign(stack[peak])), lead, two_sided=True)


def matched(
    record: Record,
    rough: Array,
    period: float,
    wavelet: Wavelet,
    reach: float,
    sign: Array | None = None,
) -> Onsets:
    """Onsets within `reach` periods of the rough times, on the lobe that matches best."""
    step, lags = period / FINE, round(reach * FINE)
    template = wavelet.shape[MAIN - HALF_SPAN : MAIN + HALF_SPAN + 1]
    template = template * np.hanning(len(template) + 2)[1:-1] ** 0.5
    begin = rough + SIDE_LOBE * period - (HALF_SPAN + lags) * step
    traces = record.cut(begin, step, len(template) + 2 * lags, alignment.HIGH_CUT / period)
    traces /= np.maximum(np.abs(traces).max(axis=1, keepdims=True), 1e-37)
    views = sliding_window_view(
        traces if sign is None else traces * sign[:, None], len(template), 1
    )
    match = views @ (template / np.linalg.norm(template))
    size = np.linalg.norm(views, axis=2) + 1e-30
    lag = np.arange(-lags, lags + 1) / FINE
    best = np.argmax(match / size.max(axis=1, keepdims=True) - FAR_SHIFT * lag**2, axis=1)
    time = rough + (vertex(match, best) - lags) * step
    likeness = (match / size)[np.arange(len(best)), best]
    explained = likeness.clip(0, 0.999) ** 2
    snr = SNR_AT_HALF * np.sqrt(explained / (1 - explained))
    snr = np.maximum(snr, 0.1) * traces.any(axis=1)
    return Onsets(time, time, snr, likeness, np.full(len(time), wavelet.polarity))
