"""Several ways to fill a gap, blended as the withheld traces choose."""

from typing import NamedTuple

import numpy as np
from numpy import fft

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import power, ramp
from seisproc.core.reconstruct.holdout import Solution
from seisproc.core.reconstruct.kriging import kriged
from seisproc.core.reconstruct.scales import mean_period
from seisproc.core.reconstruct.steering import steered

# Weights before any trace is withheld: of plane waves, kriging, steering and the next shots.
USUAL = np.array([0.35, 0.5, 0.15, 0.0])
# Plane waves fit the live traces of a regular mask at a false dip too, and no holdout shows it.
WHERE_REGULAR = np.array([0.0, 0.8, 0.2, 0.0])
HABIT = 0.3  # withheld traces that those weights are worth
REGULAR_HABIT = 30  # more, as traces withheld among regular gaps are twice as hard as the real ones
BAND_EDGES = (1 / 3, 2 / 3)  # shares of the energy; each band has weights of its own
NEGLIGIBLE = 0.04  # a weight that is not worth its work
FEWEST_KNOWN = 3


class Siting(NamedTuple):
    """What is known of a line's or gather's traces, besides their samples."""

    places: Array | None = None  # counted in traces, where they are uneven
    next_shots: Samples | None = None  # what those recorded at the same offsets, at unit size


def on_line(
    data: Samples, found: Solution, live: Array, held: Array, siting: Siting, regular: bool
) -> Solution:
    """The plane waves' solution, with better guesses at the missing and the withheld traces."""
    judges = held & ~found.erratic & data.any(axis=1)
    period, prior = mean_period(found.estimate[live]), WHERE_REGULAR if regular else USUAL
    allowed = np.array([not regular, True, True, siting.next_shots is not None])
    guesses = _guesses(found.blind, live & ~held, judges, siting, period, allowed)
    bands = _bands(found.estimate[live])
    habit = REGULAR_HABIT if regular else HABIT
    weights = _weights(guesses, data[judges], bands, prior, habit)
    blind, estimate = found.blind.copy(), found.estimate.copy()
    blind[judges] = _blended(guesses, weights @ bands)
    needed = allowed & (weights.max(axis=1) > NEGLIGIBLE)
    weights = weights * needed[:, None] * _restoring(weights, needed)
    guesses = _guesses(found.estimate, live, ~live, siting, period, needed)
    estimate[~live] = _blended(guesses, weights @ bands)
    return found._replace(estimate=estimate, blind=blind)


def _restoring(weights: Array, needed: Array) -> Array:
    """The gain in each band that makes up for the weights left out."""
    return weights.sum(axis=0) / np.maximum(weights[needed].sum(axis=0), NEGLIGIBLE)


def in_cube(found: Solution, live: Array, held: Array) -> Solution:
    """Regular gaps are filled along inlines and crosslines."""
    period = mean_period(found.estimate[live])
    return found._replace(
        estimate=_along_both(found.estimate, live, ~live, period),
        blind=_along_both(found.blind, live & ~held, held, period),
    )


def _along_both(samples: Samples, known: Array, wanted: Array, period: float) -> Samples:
    """The second pass reaches the traces that have no recorded one in either direction."""
    samples, ways = samples.copy(), WHERE_REGULAR > 0
    for _ in range(2):
        total, count = np.zeros_like(samples), np.zeros(known.shape, np.float32)
        for line in [*np.ndindex(len(known)), *(np.s_[:, n] for n in range(known.shape[1]))]:
            own = (wanted & ~known)[line]
            if own.any() and known[line].sum() >= FEWEST_KNOWN:
                guesses = _guesses(samples[line], known[line], own, Siting(), period, ways)
                total[line][own] += np.tensordot(WHERE_REGULAR, guesses, 1)
                count[line][own] += 1
        samples[count > 0] = total[count > 0] / count[count > 0, None]
        known = known | (count > 0)
    return samples


def _guesses(
    waves: Samples, known: Array, wanted: Array, siting: Siting, period: float, ways: Array
) -> Array:
    """(way, trace, sample), with zeros for the ways that are not asked for."""
    places = np.arange(len(known), dtype=float) if siting.places is None else siting.places
    guesses = np.zeros((len(ways), wanted.sum(), waves.shape[1]), np.float32)
    size = waves.std(axis=1)
    known = known & (size > 0)
    guesses[0] = waves[wanted]
    if known.sum() < 2:
        return guesses
    # Geophones differ in their coupling, so shapes and sizes are interpolated apart.
    unit = waves[known] / size[known, None]
    for way, predicted in ((1, kriged), (2, steered)):
        if ways[way] and wanted.any():
            guesses[way] = predicted(unit, places[known], places[wanted], period)
    if siting.next_shots is not None:
        guesses[3] = siting.next_shots[wanted]
    expected = np.exp(np.interp(places[wanted], places[known], np.log(size[known])))
    guesses[0] *= np.minimum(expected / (size[wanted] + 1e-30), 1)[:, None]
    guesses[1:] *= expected[:, None]
    return guesses * ways[:, None, None]


def _bands(traces: Samples) -> Array:
    """Smooth masks (band, frequency) that add up to one."""
    spectra = power(fft.rfft(traces))
    share = np.cumsum(np.mean(spectra / (spectra.sum(axis=1, keepdims=True) + 1e-30), axis=0))
    above = [ramp(0.5 + (share - edge) / BAND_EDGES[0]) for edge in BAND_EDGES]
    return -np.diff([np.ones_like(share), *above, np.zeros_like(share)], axis=0)


def _weights(guesses: Array, recorded: Samples, bands: Array, prior: Array, habit: float) -> Array:
    """(way, band): least squares on the withheld traces, drawn towards the prior."""
    size = np.linalg.norm(recorded, axis=1, keepdims=True)
    size = np.maximum(size, np.linalg.norm(guesses[1], axis=1, keepdims=True))
    spectra = fft.rfft(np.concatenate([guesses, recorded[None]]) / size)
    weights = np.tile(prior[:, None], len(bands))
    for n, band in enumerate(bands if len(recorded) else []):
        rows = (spectra * np.sqrt(band)).reshape(len(spectra), -1).astype(complex)
        products = (rows @ rows.conj().T).real
        normal, right = products[:-1, :-1], products[:-1, -1]
        least_error = np.min(np.diag(normal) - 2 * right + products[-1, -1]) / len(recorded)
        pull = habit * least_error + 1e-12
        weights[:, n] = _non_negative(normal + pull * np.eye(len(prior)), right + pull * prior)
    return weights / np.maximum(weights.sum(axis=0), 1)  # a gain would suit those traces alone


def _non_negative(normal: Array, right: Array) -> Array:
    """Solve normal equations, leaving out one at a time the ways that would count against."""
    used, weights = np.ones(len(right), bool), np.zeros(len(right))
    while used.any():
        weights[used] = np.linalg.solve(normal[used][:, used], right[used])
        if weights.min() >= 0:
            break
        used[weights.argmin()] = False
        weights[:] = 0
    return weights


def _blended(guesses: Array, filters: Array) -> Samples:
    return fft.irfft(np.sum(fft.rfft(guesses) * filters[:, None], axis=0), guesses.shape[-1])
