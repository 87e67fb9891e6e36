"""Signal that went out with the noise: where the removed part looks like the output."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.methods.reconstruction.scales import mean_period

PERIODS = 4  # in the window over which they are compared
HIGH = 0.15  # as if about a tenth of the signal's amplitude had been removed everywhere


def similarity(recorded: Samples, output: Samples) -> Array:
    """``2 <r, o> / (<r, r> + <o, o>)`` round each sample, for the removed part r and the output o.

    It is near 0 where nothing was removed, or only noise, and 1 where half of the signal was.
    """
    live = recorded.any(axis=-1)
    found = np.zeros(recorded.shape)
    if (changed := live & (recorded != output).any(axis=-1)).any():
        kept = output[changed].astype(float)
        removed, length = recorded[changed] - kept, round(PERIODS * mean_period(recorded[live]))
        cross, both = _window_sums(np.array([2 * removed * kept, removed**2 + kept**2]), length)
        found[changed] = cross / (both + 1e-12 * both.max())
    return found


def leakage(recorded: Samples, output: Samples) -> Array:
    """The mean similarity of each recorded trace."""
    return np.asarray(similarity(recorded, output).mean(axis=-1)[recorded.any(axis=-1)])


class Removal(NamedTuple):
    """What was taken from each trace."""

    replaced: Array  # share of its signal, by a prediction; 1 if the trace was dropped whole
    removed: Array  # share of its recorded energy
    leakage: Array  # of the recorded traces alone


def removal(recorded: Samples, change: Samples, replaced: Array) -> Removal:
    removed, energy = (np.square(x, dtype=float).sum(axis=-1) for x in (change, recorded))
    share = removed / np.where(energy > 0, energy, np.inf)
    return Removal(replaced, share, leakage(recorded, recorded + change))


def _window_sums(values: Array, length: int) -> Array:
    total, time = np.cumsum(values, axis=-1), np.arange(values.shape[-1])
    last, first = (total.take(time + way * (length // 2), -1, mode="clip") for way in (1, -1))
    return last - first
