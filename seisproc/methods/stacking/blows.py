"""One record from repeated blows at one place. Arrays are (blow, trace, sample)."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.robust import correlation

LONGEST_LAG = 0.4  # of the record's length, by which a trigger may be off
OVERSAMPLING = 4  # of the correlations, so that lags are found between samples
PROOF = 4.5  # standard deviations of its correlation, by which a blow must resemble the others
BETTER = 1.15  # times the correlation as recorded, that a shift or a reversal must reach
QUIETEST = 0.02  # of the usual energy of a trace: no blow's noise counts as less
NEGLIGIBLE = 0.05  # of the best blow's weight, under which one is left out


class Stacked(NamedTuple):
    samples: Samples  # (trace, sample)
    used: Array  # (blow, trace)
    lag: Array  # for each blow, in samples: how late it was
    sign: Array  # -1 if it was turned over, and 0 if it was left out


def stacked(blows: Samples, subtract: bool) -> Stacked:
    """To `subtract`, the blows of each polarity are stacked apart, and count alike."""
    lag, sign = _aligned(blows)
    moved = _advanced(blows, lag)
    if subtract and not (sign < 0).any():  # what both sides share outweighs the shear wave
        sign[np.flatnonzero(sign)[(np.count_nonzero(sign) + 1) // 2 :]] = -1
    if not subtract and sign.sum() < 0:
        sign = -sign
    moved *= sign[:, None, None]
    weight = np.zeros(blows.shape[:2])
    sides = [sign > 0, sign < 0] if subtract else [sign != 0]
    for side in (side for side in sides if side.any()):
        weight[side] = _weights(moved[side])
    weight /= np.maximum(weight.sum(axis=0), 1e-30)
    samples = np.einsum("bt,bts->ts", weight, moved).astype(np.float32)
    return Stacked(samples, weight > 0, lag, sign * weight.any(axis=1))


def _aligned(blows: Samples) -> tuple[Array, Array]:
    """Each blow's lag and sign against the first of those that are most like the rest."""
    count = blows.shape[-1]
    unit = blows - blows.mean(axis=-1, keepdims=True)
    unit /= np.maximum(np.linalg.norm(unit, axis=-1, keepdims=True), 1e-30)
    spectra = fft.rfft(unit, 2 * count)
    cross = np.einsum("atf,btf->abf", spectra, spectra.conj())
    lags = np.arange(-(reach := int(LONGEST_LAG * count * OVERSAMPLING)), reach + 1)
    match = fft.irfft(cross, 2 * count * OVERSAMPLING)[..., lags]  # (blow, other, lag)
    best = np.abs(match).max(axis=-1) * (1 - np.eye(len(blows)))
    reference = int(best.sum(axis=1).round(6).argmax())
    own = match[:, reference]
    at = np.where(
        BETTER * own[:, reach] > np.abs(own).max(axis=1), reach, np.abs(own).argmax(axis=1)
    )
    peak, chance = own[np.arange(len(own)), at], np.median(np.abs(own), axis=1) / 0.6745
    sign, lag = np.sign(peak) * (np.abs(peak) > PROOF * chance), lags[at] / OVERSAMPLING
    sign[reference], lag[reference] = 1, 0
    if np.count_nonzero(sign) < min(2, len(blows)):  # all too noisy to compare
        return np.zeros(len(blows)), np.ones(len(blows))
    lag -= _usual(lag[sign != 0])
    return lag * (sign != 0), sign * sign[sign != 0][0]


def _usual(lags: Array) -> float:
    """The one nearest all the others, or else the first: most triggers are sound."""
    return float(lags[np.abs(lags[:, None] - lags).sum(axis=1).argmin()])


def _advanced(blows: Samples, lag: Array) -> Samples:
    count, moved = blows.shape[-1], blows.astype(float)
    for blow in np.flatnonzero(lag):
        turns = np.exp(2j * np.pi * lag[blow] * fft.rfftfreq(2 * count))
        moved[blow] = fft.irfft(fft.rfft(moved[blow], 2 * count) * turns)[:, :count]
    return moved


def _weights(blows: Samples) -> Array:
    """One over the energy that the other blows do not share, with a sum of 1 for each trace."""
    energy = blows.var(axis=-1)
    live = energy > 0
    weight = live / (energy + 1e-300)
    others = np.einsum("bt,bts->ts", weight, blows) - weight[..., None] * blows
    noise = energy * (1 - correlation(blows, others, axis=-1).clip(0) ** 2)
    weight = live / (np.maximum(noise, QUIETEST * np.median(energy, axis=0)) + 1e-300)
    weight /= np.maximum(weight.max(axis=0), 1e-300)
    weight[np.sum(weight, axis=1) < NEGLIGIBLE * live.sum(axis=1)] = 0
    return np.asarray(weight / np.maximum(weight.sum(axis=0), 1e-300))
