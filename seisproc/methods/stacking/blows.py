"""One record from repeated blows: each sample is the weighted mean of the blows that recorded it.

Arrays have a row for each recorded trace. Zeros at either end of one are padding, and no data.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples, groups, labels
from seisproc.core.numerics.filters import ramp
from seisproc.core.numerics.mutes import between, mute_edges, unmuted
from seisproc.core.numerics.robust import MAD_TO_SIGMA
from seisproc.core.numerics.shifting import delayed

LONGEST_LAG = 0.4  # of the record's length, by which a trigger may be off
OVERSAMPLING = 4  # of the correlations, so that lags are found between samples
PROOF = 4.5  # standard deviations of its correlation, by which a blow must resemble the others
BETTER = 1.15  # times the correlation as recorded, that a shift or a reversal must reach
LEADERS = 3  # of the clearest blows, each tried as the one that the others must resemble
WINDOWS = 8  # in a trace; the second quietest holds its noise
UNCLEAR, CLEAR = 0.5, 0.9  # shares of a trace's energy above that: of noise alone, and an arrival
FAINT = 0.03  # weight of a trace that shows no arrival, and the least coherence that counts
MOST_COHERENCE = 0.98  # or one blow could take all the weight
NEGLIGIBLE = 0.05  # of the best blow's weight, under which a trace is left out


class Stacked(NamedTuple):
    samples: Samples  # (trace, sample)
    used: Array  # for each row; or (blow, trace), from an array of blows
    lag: Array  # for each blow, in samples: how late it was
    sign: Array  # -1 if it was turned over, and 0 if it was left out


def stacked(rows: Samples, blow: Array, trace: Array, subtract: bool) -> Stacked:
    """`blow` and `trace` number each row from 0.

    To `subtract`, the blows of each polarity are stacked apart, and count alike.
    """
    clarity = _clarity(rows)
    lag, sign = _aligned(rows, blow, trace, clarity)
    if subtract and not (sign < 0).any():  # what both sides share outweighs the shear wave
        sign[np.flatnonzero(sign)[(np.count_nonzero(sign) + 1) // 2 :]] = -1
    if not subtract and sign.sum() < 0:
        sign = -sign
    total, sides = np.zeros((2, trace.max() + 1, rows.shape[1]))
    used = rows.any(axis=1) & (sign[blow] != 0)
    candidates = np.flatnonzero(used)
    for own in groups(labels(trace, (sign[blow] < 0) & subtract)[candidates]):
        own = candidates[own]
        aligned = sign[blow[own], None] * _advanced(rows[own], lag[blow[own]])
        mean, used[own] = _mean(aligned, clarity[own])
        total[trace[own[0]]] += mean
        sides[trace[own[0]]] += mean != 0
    samples = (total / sides.clip(1)).astype(np.float32)
    return Stacked(samples, used, lag, sign * (np.bincount(blow, used) > 0))


def _clarity(rows: Samples) -> Array:
    """From 0 to 1: how plainly each row holds an arrival, beside its own quiet times."""
    starts = np.unique(np.arange(WINDOWS) * rows.shape[1] // WINDOWS)
    count, total, squares = (
        np.add.reduceat(x, starts, axis=1, dtype=float) for x in (rows != 0, rows, rows**2)
    )
    energy = np.where(count > 1, squares / count.clip(1) - (total / count.clip(1)) ** 2, np.inf)
    quiet = np.sort(energy)[:, min(1, len(starts) - 1)]
    mean = np.nan_to_num(energy, posinf=0).sum(axis=1) / (count > 1).sum(axis=1).clip(1)
    return ramp((1 - np.minimum(quiet, mean) / (mean + 1e-300) - UNCLEAR) / (CLEAR - UNCLEAR))


def _aligned(rows: Samples, blow: Array, trace: Array, clarity: Array) -> tuple[Array, Array]:
    """Each blow's lag and sign, against the leader that most blows resemble."""
    centred = (rows - rows.mean(axis=1, keepdims=True)) * (rows != 0)
    unit = centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-30)
    spectra, blows = fft.rfft(unit, 2 * rows.shape[1]), groups(blow)
    order = np.argsort(-np.bincount(blow, clarity).round(1), kind="stable")
    tried = (_follow(spectra, blows, trace, [n, *order[order != n]]) for n in order[:LEADERS])
    lag, sign = max(tried, key=lambda found: np.count_nonzero(found[1]))
    if np.count_nonzero(sign) < 2:  # no two are alike, so their weights must decide
        return np.zeros(len(blows)), np.ones(len(blows))
    matched = lag[sign != 0]
    lag -= matched[np.abs(matched - np.median(matched)).round(6).argmin()]  # most are on time
    return lag * (sign != 0), sign * sign[sign != 0][0]


def _follow(
    spectra: Array, blows: list[Array], trace: Array, order: list[int]
) -> tuple[Array, Array]:
    """Match each blow in turn with the sum of those that have matched."""
    pilot = np.zeros((trace.max() + 1, spectra.shape[1]), spectra.dtype)
    lag, sign = np.zeros((2, len(blows)))
    cycles = np.linspace(0, 0.5, spectra.shape[1])
    for n in order:
        own, places = spectra[blows[n]], trace[blows[n]]
        cross = np.sum(own * pilot[places].conj(), axis=0)
        lag[n], sign[n] = _best_match(cross) if cross.any() else (0, own.any())
        pilot[places] += sign[n] * own * np.exp(2j * np.pi * lag[n] * cycles)
    return lag, sign


def _best_match(cross_spectrum: Array) -> tuple[float, float]:
    """The lag in samples and the sign, which is 0 if chance could explain the match."""
    length = (len(cross_spectrum) - 1) * OVERSAMPLING
    reach = int(LONGEST_LAG * length)
    match = fft.irfft(cross_spectrum, 2 * length)[np.arange(-reach, reach + 1)]
    at = reach if BETTER * match[reach] > np.abs(match).max() else np.abs(match).argmax()
    proven = abs(match[at]) > PROOF * MAD_TO_SIGMA * np.median(np.abs(match))
    return (at - reach) / OVERSAMPLING, np.sign(match[at]) * proven


def _advanced(rows: Samples, lag: Array) -> Array:
    top, bottom = np.subtract(mute_edges(rows), lag)
    return delayed(rows, -lag).astype(float) * between(top, bottom, rows.shape[1])


def _mean(rows: Array, clarity: Array) -> tuple[Array, Array]:
    """Of one trace's blows, brought to one size and weighted by signal over noise in energy.

    A blow's signal is what it shares with the others. Gives also which blows count.
    """
    recorded = unmuted(rows)
    common = rows[:, recorded.all(axis=0)] if recorded.all(axis=0).sum() > WINDOWS else rows
    common = common - common.mean(axis=1, keepdims=True)
    size = np.linalg.norm(common, axis=1) + 1e-150
    unit, trust = common / size[:, None], clarity + FAINT
    others = trust @ unit - trust[:, None] * unit
    match = np.vecdot(unit, others) / (np.linalg.norm(others, axis=1) + 1e-150)
    coherence = (match.clip(0) ** 2).clip(FAINT, MOST_COHERENCE)
    # Two blows are equally coherent, so their clarity must decide. Among more, it matters less.
    weight = trust ** (1 / max(len(rows) - 1, 1)) * coherence / (1 - coherence)
    signal = size * np.sqrt(coherence)
    weight *= weight > NEGLIGIBLE * weight.max()
    gain = np.average(signal, weights=weight) / signal
    return (weight * gain) @ rows / (weight @ recorded + 1e-300), weight > 0
