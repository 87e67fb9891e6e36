"""Find the reflectors again where a fault has moved them by more than a small step can follow."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.compiled import Floats2, compiled

MOST_THROW = 2.5  # periods
SAME_CYCLE = 1 / 3  # periods
# In correlation summed over stretches of one period: the cost of leaving the last trace's cycle,
# for each stretch; of a step from one stretch to the next, a period of it; and of any jump.
CHANGE, STRAIN, JUMP = 0.25, 4.0, 2.0
UNSEEN = 0.3  # the correlation granted beyond the trace's ends
FAINT = 0.2  # of a trace's mean energy: weaker stretches have less say


def rejoined(traces: Samples, pilot: Samples, shift: Samples, period: float) -> Samples:
    """`shift`, moved by whole cycles wherever a trace then matches its pilot much better."""
    return np.array([_rejoined(*rows, period) for rows in zip(traces, pilot, shift)])


def _rejoined(trace: Samples, pilot: Samples, shift: Samples, period: float) -> Samples:
    size, reach, same = max(round(period), 2), round(MOST_THROW * period), SAME_CYCLE * period
    lags = np.arange(int(shift.min()) - reach, int(shift.max()) + reach + 1)
    match = _matches(trace, pilot, lags, size)
    middle = np.minimum(size * np.arange(len(match)) + size // 2, len(trace) - 1)
    moved = np.abs(lags.astype(np.float32) - shift[middle, None])
    match -= CHANGE * np.minimum(moved / np.float32(same), 1) ** 2 + (moved > reach)
    best = lags[_best_lags(match, STRAIN / period)].repeat(size)[: len(trace)]
    return np.where(np.abs(best - shift) > same, best.astype(np.float32), shift)


def _matches(trace: Samples, pilot: Samples, lags: Array, size: int) -> Array:
    """(stretch, lag): the correlation of each stretch of the pilot with the trace."""
    count, first = len(trace), np.arange(0, len(trace), size)
    stretches = np.zeros((len(first), size, 1), np.float32)
    stretches.flat[:count] = pilot
    place = np.arange(lags[0], lags[-1] + stretches.size).clip(0, count - 1)
    spans = sliding_window_view(trace[place], len(lags) + size - 1)[::size]
    seen = sliding_window_view(spans, size, axis=1).copy()  # (stretch, lag, sample)
    seen[-1, :, count - first[-1] :] = 0
    energies = np.einsum("slt,slt->sl", seen, seen) * (stretches**2).sum(axis=1)
    floor = FAINT * size * np.sqrt((trace @ trace) * (pilot @ pilot)) / count + 1e-30
    match = (seen @ stretches)[..., 0] / (np.sqrt(energies) + floor)
    inside = (lags >= -first[:, None]) & (lags <= np.maximum(count - first - size, 0)[:, None])
    return np.where(inside, match, UNSEEN).astype(np.float32)


@compiled
def _best_lags(match: Floats2, strain: float) -> Array:
    """The path of greatest match, by dynamic programming. `match` becomes the running total."""
    count, lags = match.shape
    near, came = int(JUMP / strain), np.zeros(match.shape, np.int64)
    for n in range(1, count):
        top = match[n - 1].argmax()
        for lag in range(lags):
            came[n, lag], most = top, match[n - 1, top] - JUMP
            for before in range(max(lag - near, 0), min(lag + near + 1, lags)):
                total = match[n - 1, before] - strain * abs(lag - before)
                if total > most:
                    came[n, lag], most = before, total
            match[n, lag] += most
    best = np.full(count, match[-1].argmax())
    for n in range(count - 1, 0, -1):
        best[n - 1] = came[n, best[n]]
    return best
