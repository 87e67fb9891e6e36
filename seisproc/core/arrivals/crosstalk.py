"""The trigger's electrical pulse, which all channels share from the moment of the shot."""

import numpy as np

from seisproc.arrays import Array, Samples, spaced

FEWEST_TRACES, MOST_TRACES = 8, 15  # that are compared
SHARED = 3.0  # times their scatter, from which the traces' median is common to them all
LULL = 4  # samples with nothing in common, which end the pulse
LONGEST = 200  # samples


def without_crosstalk(samples: Samples, interval: float, start: Array) -> Samples:
    """Subtract the traces' median, from the shot until they cease to be alike."""
    live, first = np.flatnonzero(samples.any(axis=1)), round(-start[0] / interval)
    if len(live) < FEWEST_TRACES or np.ptp(start) or not 0 <= first < samples.shape[1]:
        return samples
    some = samples[live[spaced(len(live), MOST_TRACES)], first : first + LONGEST]
    some = some - np.median(some, axis=1, keepdims=True)  # a recorder's bias is no pulse
    median = np.median(some, axis=0)
    shared = np.flatnonzero(np.abs(median) > SHARED * np.median(np.abs(some - median), axis=0))
    before_lull = np.argmax(np.diff(shared, prepend=-1, append=np.inf) > LULL)
    if not before_lull:
        return samples
    length, quiet = shared[before_lull - 1] + 1, samples.copy()
    quiet[live, first : first + length] -= median[:length]
    return quiet
