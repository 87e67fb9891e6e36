"""The trend of impedance, which no trace holds, from the logs and the velocities."""

import numpy as np
import scipy

from seisproc.arrays import Array, Samples
from seisproc.core.rocks import GARDNER
from seisproc.errors import InputError

TREND = 2.0  # Hz, below which impedance comes from the logs and the velocities alone
BOX_CYCLES, BOX_PASSES = 0.35, 3  # running means of this many cycles make a low pass near TREND
SLOWEST = 0.3  # of the stacking velocity; Dix's formula gives less only where the picks are wrong
ROCK = np.log([1.2e6, 2.8e7])  # kg/m2/s: from a little under water's to the hardest rock's
BEYOND_LOGS = np.log(3)  # the same limits, for logs in other units
FEW_BEYOND = 0.02  # share of the samples that may overshoot, and are held at the limit


def trend(values: Samples, interval: float) -> Samples:
    """A low pass near `TREND` that does not sag at the ends."""
    length = round(BOX_CYCLES / TREND / interval) | 1
    for _ in range(BOX_PASSES):
        values = scipy.ndimage.uniform_filter1d(values, length, mode="reflect")
    return values


def dix(stacking: Array, times: Array) -> Array:
    """Interval velocities (function, time), from ``interval**2 = d(time stacking**2) / d time``."""
    if not np.ptp(times):
        return stacking
    squares = np.gradient(times * stacking**2, times, axis=-1)
    return np.asarray(np.sqrt(np.maximum(squares, (SLOWEST * stacking) ** 2)))


def from_velocity(speeds: Array, times: Array, wanted: Array) -> Samples:
    """Log impedance but for a constant, at the `wanted` times, from interval velocities."""
    logs = [np.interp(wanted, times, one) for one in GARDNER * np.log(speeds)]
    return np.array(logs, np.float32)


def within_rock(log: Samples, background: Samples) -> Samples:
    """Log impedance held within the limits of rock, in the unit that its `background` has."""
    least, most = background.min(), background.max()
    in_si_units = ROCK[0] < (least + most) / 2 < ROCK[1]
    held = np.clip(log, *(ROCK if in_si_units else (least - BEYOND_LOGS, most + BEYOND_LOGS)))
    if (share := np.mean(held != log)) > FEW_BEYOND:
        raise InputError(
            f"{share:.0%} of the impedance is that of no rock, so the traces' amplitudes do not"
            " follow the wells'; check the ties with --qc, or balance the traces in time"
        )
    return held
