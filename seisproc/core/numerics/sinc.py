"""Delay traces by a windowed sinc. Unlike a turn of phase, it keeps a spike's ringing local."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.compiled import Floats2, Ints, compiled, index

TAPS, KAISER = 32, 8.0  # the error is then under 0.1% up to 0.8 of the Nyquist frequency
STEPS = 2000  # of a sample, to which a lag is rounded
TAPS_A_PASS = 8  # as many as the processor holds at once
CACHED_SAMPLES = 1 << 16  # moved at a time, so that they stay in the cache


def _weights() -> Array:
    """(step, tap), for a place that is so many steps after the last tap of the first half."""
    distance = np.arange(1 - TAPS // 2, TAPS // 2 + 1) - np.arange(STEPS)[:, None] / STEPS
    weights = np.sinc(distance) * np.i0(KAISER * np.sqrt(1 - (2 * distance / TAPS) ** 2))
    weights[0] = distance[0] == 0  # so that whole lags are exact
    return (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)


WEIGHTS = _weights()


def delay(samples: Samples, lag: Array) -> None:
    """Make each trace later by its `lag` in samples, in place and in either byte order.

    Zeros come in at one end, and nothing wraps round.
    """
    count = samples.shape[1]
    whole, step = np.divmod(np.rint(-lag.clip(-count, count) * STEPS).astype(np.int32), STEPS)
    nearest = whole + (2 * step > STEPS)
    at_once = CACHED_SAMPLES // count + 1
    for first in range(0, len(samples), at_once):
        some = slice(first, first + at_once)
        traces = samples[some].astype(np.float32, order="C")
        _interpolate(traces, whole[some], nearest[some], WEIGHTS[step[some]])
        samples[some] = traces


@compiled
def _interpolate(traces: Floats2, whole: Ints, nearest: Ints, weights: Floats2) -> None:
    """A trace's end values go on beyond it, so that its ends do not ring."""
    count = traces.shape[1]
    padded = np.empty(3 * count + TAPS, np.float32)
    for i in range(len(traces)):
        trace, lead = traces[i], TAPS // 2 - 1 - whole[i]
        padded[: max(lead, 0)] = trace[0]
        for t in range(max(-lead, 0), count):
            padded[index(t + lead)] = trace[index(t)]
        padded[max(count + lead, 0) : count + TAPS] = trace[-1]
        trace[:] = 0
        begin, end = index(max(-nearest[i], 0)), index(min(count - nearest[i], count))
        for first in range(0, TAPS, TAPS_A_PASS):
            for t in range(begin, end):
                total = trace[t]
                for tap in range(TAPS_A_PASS):
                    total += weights[i, index(first + tap)] * padded[t + index(first + tap)]
                trace[t] = total
