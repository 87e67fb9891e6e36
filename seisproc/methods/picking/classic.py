"""The textbook pickers, which look at one trace at a time. Both give sample numbers, or NaN."""

import numpy as np

from seisproc.arrays import Array, Samples


def sta_lta(samples: Samples, short: int, long: int, floor: Array | float = 0.0) -> Array:
    """Short-term over long-term mean energy, both windows ending at each sample."""
    energy = np.cumsum(np.square(samples, dtype=float), axis=1)
    seen = np.arange(1, samples.shape[1] + 1)

    def trailing_mean(length: int) -> Array:
        earlier = np.pad(energy, ((0, 0), (length, 0)))[:, : len(seen)]
        return (energy - earlier) / np.minimum(seen, length)

    return trailing_mean(short) / np.maximum(trailing_mean(long), floor + 1e-300)


def pick_sta_lta(samples: Samples, period: float) -> Array:
    """Where the ratio first reaches half its peak; `period` is in samples."""
    # Without a floor, any ripple after silence would trigger.
    floor = (0.003 * np.abs(samples).max(axis=1, keepdims=True).astype(float)) ** 2
    ratio = sta_lta(samples, max(round(period / 4), 2), max(round(3 * period), 8), floor)
    peak = ratio.max(axis=1, keepdims=True)
    return np.where(peak[:, 0] > 2, np.argmax(ratio >= np.maximum(peak / 2, 2), axis=1), np.nan)


def aic(samples: Samples, lengths: Array) -> Array:
    """``k ln var(x[:k]) + (n - k) ln var(x[k:n])`` for each split k (Maeda, 1985)."""
    sums, squares = (np.cumsum(samples.astype(float) ** power, axis=1) for power in (1, 2))
    head = np.arange(1, samples.shape[1] + 1)
    tail, last = lengths[:, None] - head, (np.arange(len(samples))[:, None], lengths[:, None] - 1)
    floor = 1e-12 * squares[last] / lengths[:, None] + 1e-300

    def log_variance(total: Array, square: Array, count: Array) -> Array:
        return np.log(np.maximum(square / count - (total / count) ** 2, floor))

    rest = log_variance(sums[last] - sums, squares[last] - squares, np.maximum(tail, 1))
    criterion = head * log_variance(sums, squares, head) + tail * rest
    return np.where((head > 3) & (tail > 1), criterion, np.inf)


def pick_aic(samples: Samples, period: float) -> Array:
    """The best split of the trace up to a period past its STA/LTA trigger, or past its peak."""
    trigger = pick_sta_lta(samples, period)
    end = np.where(np.isnan(trigger), np.abs(samples).argmax(axis=1), trigger) + period
    criterion = aic(samples, np.clip(end, 1, samples.shape[1]).astype(int))
    splits = np.isfinite(criterion).any(axis=1) & samples.any(axis=1)
    return np.where(splits, criterion.argmin(axis=1) + 1, np.nan)
