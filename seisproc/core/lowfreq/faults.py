"""Find the reflectors again where a fault has moved them by more than a small step can follow."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.compiled import compiled

MOST_THROW = 2.5  # periods
SAME_CYCLE = 1 / 3  # periods
# In correlation summed over stretches of one period: the cost of leaving the last trace's cycle,
# for each stretch; of a step from one stretch to the next, a period of it; and of any jump.
CHANGE, STRAIN, JUMP = 0.15, 4.0, 2.0
UNSEEN = 0.3  # the correlation granted beyond the trace's ends
FAINT = 0.2  # of a trace's mean energy: weaker stretches have less say


def rejoined(traces: Samples, pilot: Samples, shift: Samples, period: float) -> Samples:
    """`shift`, moved by whole cycles wherever a trace then matches its pilot much better."""
    size, reach = max(round(period), 2), round(MOST_THROW * period)
    costs = SAME_CYCLE * period, CHANGE, STRAIN / period, JUMP
    return _rejoined(traces, pilot, shift, size, reach, np.array(costs))


@compiled
def _rejoined(
    traces: Samples, pilot: Samples, shift: Samples, size: int, reach: int, costs: Array
) -> Samples:
    out, count = shift.copy(), shift.shape[1]
    for i in range(len(traces)):
        lowest = int(shift[i].min()) - reach
        match = _matches(traces[i], pilot[i], lowest, int(shift[i].max()) + reach + 1, size)
        for stretch in range(len(match)):
            old = shift[i, min(stretch * size + size // 2, count - 1)] - lowest
            for lag in range(match.shape[1]):
                moved = abs(lag - old)
                match[stretch, lag] -= costs[1] * min(moved / costs[0], 1) ** 2 + (moved > reach)
        best = _best_lags(match, costs[2], costs[3])
        for t in range(count):
            if abs(lowest + best[t // size] - shift[i, t]) > costs[0]:
                out[i, t] = lowest + best[t // size]
    return out


@compiled
def _matches(trace: Samples, pilot: Samples, lowest: int, end: int, size: int) -> Array:
    """(stretch, lag): the correlation of each stretch of the pilot with the trace."""
    count = len(trace)
    match = np.full(((count + size - 1) // size, end - lowest), UNSEEN, np.float32)
    floor = FAINT * size * np.sqrt(np.mean(trace * trace) * np.mean(pilot * pilot)) + 1e-30
    for stretch in range(len(match)):
        first, last = stretch * size, min(stretch * size + size, count)
        for lag in range(max(lowest, -first), min(end, count - last + 1)):
            cross = left = right = np.float32(0)
            for t in range(first, last):
                a, b = pilot[np.uint64(t)], trace[np.uint64(t + lag)]
                cross, left, right = cross + a * b, left + a * a, right + b * b
            match[stretch, lag - lowest] = cross / (np.sqrt(left * right) + floor)
    return match


@compiled
def _best_lags(match: Array, strain: float, jump: float) -> Array:
    """The path of greatest match, by dynamic programming. `match` becomes the running total."""
    count, lags = match.shape
    came, near = np.zeros((count, lags), np.int64), int(jump / strain)
    for n in range(1, count):
        top = match[n - 1].argmax()
        for lag in range(lags):
            came[n, lag], most = top, match[n - 1, top] - jump
            for before in range(max(lag - near, 0), min(lag + near + 1, lags)):
                total = match[n - 1, before] - strain * abs(lag - before)
                if total > most:
                    came[n, lag], most = before, total
            match[n, lag] += most
    best = np.full(count, match[-1].argmax())
    for n in range(count - 1, 0, -1):
        best[n - 1] = came[n, best[n]]
    return best
