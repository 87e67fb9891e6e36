"""A causal low cut, which removes drift and does not move onsets."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.compiled import (
    Floats,
    Floats2,
    Ints,
    compiled,
    single,
)


def without_drift(traces: Samples, begin: Array, level: Array, rate: float) -> Samples:
    """Each trace from its `begin`, less a baseline that starts at its `level`.

    The baseline follows the trace by `rate` of the way in each sample.
    """
    out = np.empty_like(traces)
    _follow(traces, begin.astype(np.int32), level.astype(np.float32), rate, out)
    return out


@compiled
def _follow(traces: Floats2, begin: Ints, level: Floats, rate: float, out: Floats2) -> None:
    for j in range(traces.shape[1]):  # across the traces, which need not wait for each other
        for i in range(len(traces)):
            wave = traces[i, j] - level[i] if j >= begin[i] else single(0)
            level[i] += single(rate) * wave
            out[i, j] = wave
