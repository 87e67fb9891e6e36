"""Interferometry with each trace weighted by its signal-to-noise ratio, measured at every round.

`signal` is throughout the arrival's share of a window's energy.
"""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.svi import sums
from seisproc.core.svi.amplitudes import amplitudes
from seisproc.core.svi.panel import Enhanced, Panel

VARIETY = 0.05  # share of a clean arrival's energy that its neighbours cannot foretell
LEAST_SIGNAL = 0.1  # to begin with, so that every live trace is tried
LEAST_LIKENESS = 0.2  # what chance gives, and so the least share of a window taken as arrival
TOO_LOUD = 10  # times an arrival's energy; what a window holds beyond that is noise
TOLERABLE = 0.02  # noise over signal energy at which recorded and rebuilt trace count alike
NEARLY_ALL, NEARLY_NONE = 0.9, 0.01  # shares of the recorded trace that are rounded to 1 and 0
VETO = 3.0  # a trace whose likeness squared is this many times below its signal is mistrusted
WEIGHT_NEEDED = 4.5  # from the neighbours on one side, for a stack that is clean enough to pick
REACH = (2, 16)  # least and most neighbours on either side that a trace is paired with


def adaptive(panel: Panel, iterations: int) -> Enhanced:
    size, unit = panel.size(panel.windows), panel.normalised(panel.windows)
    live = size > 0
    signal = np.clip(1 - panel.noise / np.maximum(size**2, 1e-300), LEAST_SIGNAL, 1) * live
    spectra = panel.spectra(unit)
    for _ in range(iterations):
        model = _from_other_traces(panel, spectra, signal)
        likeness = panel.likeness(model, unit)
        explained = likeness.clip(0) ** 2
        reliability = _weights(np.minimum(signal, explained))
        amplitude = amplitudes(panel, size * likeness.clip(LEAST_LIKENESS), reliability)
        noise = _noise_ratio(panel, size, amplitude)
        # Likeness only vetoes: as a weight it would favour noise that happens to fit the model.
        signal = np.minimum(1 / (1 + noise), VETO * explained) * live
    fold = _fold(panel, live) * model.any(axis=1)
    rebuilt = model * amplitude[:, None].astype(np.float32)
    return Enhanced(rebuilt, _kept(noise, live, fold), fold, likeness, _weights(signal))


def _from_other_traces(panel: Panel, spectra: Array, signal: Array) -> Samples:
    """Each window's supervirtual trace, at unit size."""
    weight = _weights(signal)
    # Near pairs are the likelier to share a refractor, so sums reach only as far as noise demands.
    reach = np.clip(WEIGHT_NEEDED / (weight.mean() + 1e-9), *REACH)
    source_pairs, receiver_pairs = (_nearness(cell.max() + 1, reach) for cell in panel.cell)
    gain = panel.matrix((1 / np.sqrt(np.maximum(signal, 1e-6))).astype(np.float32))
    weights = panel.matrix(weight.astype(np.float32))
    stack = sums.from_other_traces(spectra * gain, weights, receiver_pairs, source_pairs)
    return panel.normalised(panel.traces(stack))


def _noise_ratio(panel: Panel, size: Array, amplitude: Array) -> Array:
    """Noise over signal energy. Noise that begins inside a window shows as too much energy."""
    noise = np.maximum(panel.noise, size**2 - TOO_LOUD * amplitude**2)
    return noise / np.maximum(amplitude**2, 1e-12 * noise + 1e-300)


def _fold(panel: Panel, live: Array) -> Array:
    """How many other live traces share the receiver or the shot, whichever is fewer."""
    recorded = panel.matrix(live.astype(np.float32))
    by_receiver, by_shot = recorded.sum(axis=0), recorded.sum(axis=1, keepdims=True)
    return (np.minimum(by_receiver, by_shot) - recorded)[panel.cell]


def _kept(noise: Array, live: Array, fold: Array) -> Array:
    """The recorded trace's share of the output."""
    kept = np.where(fold > 0, live / (1 + (noise / TOLERABLE) ** 2), 1.0)
    return np.where(kept > NEARLY_ALL, 1.0, kept * (kept > NEARLY_NONE))


def _weights(signal: Array) -> Array:
    """Inverse error variance of each trace."""
    return signal / (1 - signal + VARIETY)


def _nearness(count: int, reach: float) -> Array:
    """Weights of pairs: near 1 within `reach`, falling fast beyond, and 0 for one with itself."""
    apart = np.abs(np.arange(count) - np.arange(count)[:, None])
    return ((apart > 0) / (1 + (apart / reach) ** 4)).astype(np.float32)
