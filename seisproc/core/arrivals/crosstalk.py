"""The trigger's electrical pulse, which reaches every channel at the moment of the shot."""

import numpy as np

from seisproc.arrays import Array, Samples, spaced

FASTEST = 8000.0  # m/s: what comes sooner did not travel through rock
LONGEST = 40  # samples
SEARCHED = 3 * LONGEST  # samples after the shot
LOUD = 6.0  # times the usual change from sample to sample


def without_crosstalk(samples: Samples, interval: float, start: Array, offset: Array) -> Samples:
    """One record, with a straight line drawn across the pulse if most far traces show one."""
    shot, far = round(-start[0] / interval), np.flatnonzero(offset >= offset.mean())
    first = max(shot - 4, 0)
    if not (
        0 <= shot < samples.shape[1] - SEARCHED and len(far) >= 4 and (start == start[0]).all()
    ):
        return samples
    change = np.abs(np.diff(samples[far[spaced(len(far), 15)], first : first + SEARCHED]))
    usual = np.partition(change, LONGEST, axis=1)[:, LONGEST, None]
    loud = np.flatnonzero(np.mean(change[:, :LONGEST] > LOUD * usual, axis=0) > 0.7) + first
    soonest = shot + offset.mean() / FASTEST / interval
    if not len(loud) or loud[0] > soonest:
        return samples
    last = loud[
        np.argmax(np.diff(loud, append=np.inf) > 8)
    ]  # what follows after a lull is an arrival
    if last > first + LONGEST - 4:
        return samples
    after = 2 * last - loud[0] + 2  # twice its length, for the tail
    before = loud[0] - 1 if shot > 1 and loud[0] else 0
    bridged = samples.copy()
    bridged[:, before:after] = np.linspace(
        samples[:, before or after], samples[:, after], after - before
    ).T
    return bridged
