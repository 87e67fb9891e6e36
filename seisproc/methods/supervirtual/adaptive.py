"""Rebuild each arrival from the traces nearest it in source and receiver, along their times.

Those times hold the delays that interferometry measures, so its two sums become one stack, in
which each trace counts by its signal-to-noise ratio. The noisier the neighbours, the more the
stack of all traces at that offset stands in for them.
"""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import ramp
from seisproc.core.numerics.medians import group_medians
from seisproc.core.numerics.robust import correlation
from seisproc.core.numerics.sums import sums_by
from seisproc.methods.supervirtual.windows import Rebuilt, Windows
from seisproc.survey.neighbours import nearness

NEIGHBOURS = 24
# Shares of its energy by which an arrival differs from its neighbours, and they from their offset.
VARIETY, REGIONAL_VARIETY = 0.05, 0.2
AMPLITUDE_VARIETY = 0.15  # the same for its size, which coupling changes
LEAST_SIGNAL = 0.05  # share of a window's energy, so that every live trace is tried
TOO_LOUD = 10  # times an arrival's energy; what a window holds beyond that is noise
CLEAN, BURIED = 40, 10  # signal over noise, in energy, from which a trace is kept, or is replaced
GATE = 1 / 8  # periods about the onset, over which an arrival's mute ends


def adaptive(windows: Windows, causal: bool, iterations: int) -> Rebuilt:
    """A `causal` arrival is muted before its onset."""
    spread, taper = windows.spread, windows.taper
    ends = np.c_[spread.source, spread.receiver]
    others = nearness(ends, ends, NEIGHBOURS)
    others.data[others.indices == np.repeat(np.arange(len(ends)), np.diff(others.indptr))] = 0
    size = _size(windows.samples * taper)
    live, unit = size > 0, _normalised(windows.samples * taper)
    noise = windows.noise * np.mean(taper**2) / np.maximum(size**2, 1e-300)
    signal = np.clip(1 - noise, LEAST_SIGNAL, 1) * live  # both are shares of the window's energy
    usual = np.minimum(group_medians(size, spread.offset_bin)[spread.offset_bin], size)
    explained = (usual / np.maximum(size, 1e-300)) ** 2  # by what such windows usually hold
    for _ in range(iterations + 1):  # the first round only weighs
        burst = 1 - TOO_LOUD * np.maximum(signal, explained)
        snr = signal / np.maximum(np.maximum(noise, burst), 1e-9)
        weight = (snr / (1 + VARIETY * snr)).astype(np.float32)
        scaled = unit * (weight / np.sqrt(signal + 1e-9)).astype(np.float32)[:, None]
        overall = sums_by(spread.offset_bin, scaled)[spread.offset_bin] - scaled
        model = _normalised(others @ scaled + _normalised(overall) / REGIONAL_VARIETY)
        likeness = correlation(model, unit, axis=1)
        amplitude = _amplitudes(size * likeness, weight, others, spread.offset_bin)
        signal = (np.minimum(amplitude, size) / np.maximum(size, 1e-300)) ** 2 * live
    gate = ramp(windows.time / (GATE * windows.period) + 0.5) if causal else 1
    rebuilt = (model * gate * amplitude[:, None]).astype(np.float32)
    fold = np.bincount(spread.offset_bin, live)[spread.offset_bin] - live
    kept = np.where(fold > 0, ramp(np.log(snr / BURIED + 1e-9) / np.log(CLEAN / BURIED)), 1)
    overall_noise = REGIONAL_VARIETY + 1 / (np.bincount(spread.offset_bin, weight) + 1e-9)
    after = others @ weight + 1 / overall_noise[spread.offset_bin]
    return Rebuilt(rebuilt, kept, fold, likeness, snr, np.where(kept < 1, after, snr))


def _size(windows: Samples) -> Array:
    return np.sqrt(np.mean(np.square(windows, dtype=float), axis=1))


def _normalised(windows: Samples) -> Samples:
    return (windows / np.maximum(_size(windows), 1e-300)[:, None]).astype(np.float32)


def _amplitudes(measured: Array, weight: Array, others: Array, bins: Array) -> Array:
    """Each arrival's size: as measured where the trace is clear, and else as its neighbours'."""
    usual = np.bincount(bins, weight * measured) / (np.bincount(bins, weight) + 1e-9)
    usual = np.maximum(usual, LEAST_SIGNAL * group_medians(np.abs(measured), bins))[bins]
    excess = weight * (measured / np.maximum(usual, 1e-300) - 1)
    prior = 1 / AMPLITUDE_VARIETY
    nearby = others @ excess / (others @ weight + prior)
    return usual * np.maximum(1 + (excess + prior * nearby) / (weight + prior), LEAST_SIGNAL)
