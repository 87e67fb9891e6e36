"""How far a correlation in the hidden band may be off."""

import numpy as np

from seisproc.arrays import Samples
from seisproc.core.lowfreq.expand import HIDDEN_FROM, HIDDEN_TO
from seisproc.core.lowfreq.wavelet import Wavelet

STANDARD_ERRORS = 2
FEWEST_TRACES = 10  # with fewer, nothing tells a bed from noise
NARROWEST = 2.5  # times the crossover, that the wavelet must reach at half its peak


def interval(skill: float, hidden: list[Samples], wavelet: Wavelet) -> tuple[float, float]:
    """By Fisher's z. The traces of a patch are alike, so each of `hidden` counts once.

    Few traces or a narrow band let many earths fit, and then the interval reaches down to 0.
    """
    axis = wavelet.axis
    width = (np.mean(HIDDEN_TO) - np.mean(HIDDEN_FROM)) * wavelet.crossover
    edges = np.arange(0, axis.count, max(round(1 / width / axis.interval), 1))
    by_trace = [patch.reshape(-1, axis.count).astype(float) ** 2 for patch in hidden]
    energy = np.concatenate([np.add.reduceat(patch.sum(axis=0), edges) for patch in by_trace])
    independent = 2 * energy.sum() ** 2 / (np.sum(energy**2) + 1e-300)  # amplitude and phase
    error = STANDARD_ERRORS / np.sqrt(max(independent - 3, 1))
    low, high = np.tanh(np.arctanh(np.clip(skill, -0.999, 0.999)) + np.array([-error, error]))
    traces = sum(np.count_nonzero(patch.any(axis=1)) for patch in by_trace)
    size = np.abs(wavelet.spectrum)
    band = axis.hertz[size >= size.max() / 2]
    if traces < FEWEST_TRACES or band[-1] < NARROWEST * band[0]:
        low = min(low, 0)
    return float(low), float(high)
