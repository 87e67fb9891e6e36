"""The two sums of supervirtual interferometry, as one complex matrix product a frequency.

Spectra are (frequency, source, receiver) for one side of the shots, and 0 where none is recorded.
"""

import numpy as np

from seisproc.arrays import Array

DAMPING = 1e-3  # water level of the deconvolution, as a share of the peak power
ROUNDING = 1e-5  # share of the greatest power under which single precision leaves only its error


def virtual(spectra: Array) -> Array:
    """``V[A, B] = sum over X of conj(G[X, A]) G[X, B]``: the head wave from receiver A to B."""
    return spectra.conj().swapaxes(1, 2) @ spectra


def supervirtual(spectra: Array, pairs: Array) -> Array:
    """``S[Y, B] = sum over A of G[Y, A] V[A, B]``, with each pair (A, B) weighted by `pairs`."""
    between = virtual(spectra)
    between *= pairs
    return spectra @ between


def similarity_weighted(spectra: Array, pairs: Array, band: Array) -> Array:
    """The second sum, each term weighted by its positive match with the plain stack (Lü et al.).

    `band` is the gain at each frequency of the band-pass that cleans that reference.
    """
    between = virtual(spectra) * pairs
    reference = spectra @ between
    reference *= band[:, None, None]
    result = np.zeros_like(spectra)
    for shot in range(spectra.shape[1]):
        terms = spectra[:, shot, :, None] * between
        size = np.linalg.norm(terms, axis=0) * np.linalg.norm(reference[:, shot], axis=0)
        match = np.einsum("fab,fb->ab", terms, reference[:, shot].conj()).real
        weights = match.clip(0) / np.maximum(size, 1e-30)
        stack = np.einsum("fab,ab->fb", terms, weights)
        result[:, shot] = stack / np.maximum(weights.sum(axis=0), 1e-30)
    return result


def from_other_traces(
    spectra: Array, weights: Array, receiver_pairs: Array, source_pairs: Array
) -> Array:
    """Each trace from triples of other traces, over receiver pairs and source pairs.

    `weights` is (source, receiver); the pair weights must be 0 on their diagonals.
    The wavelet comes out cubed, so the stack is divided by the arrivals' power spectrum.
    """
    weighted = spectra * weights
    stack, power = _without_self(weighted, weights, receiver_pairs)
    exchanged = np.ascontiguousarray(weighted.swapaxes(1, 2))
    by_sources, more = _without_self(exchanged, weights.T, source_pairs)
    stack += by_sources.swapaxes(1, 2)
    power += more.swapaxes(1, 2)
    support = power.max(axis=0)
    support *= support > ROUNDING * support.max()
    stack /= np.where(support > 0, power + DAMPING * support, np.inf)
    # Noise adds to that power, so the spectrum is matched to the recorded traces once more.
    shared = np.einsum("fsr,fsr->f", stack, weighted.conj()).real.clip(0)
    own = np.einsum("fsr,sr->f", stack.real**2 + stack.imag**2, weights)
    stack *= (shared / (own + DAMPING * own.max() + 1e-30))[:, None, None]
    return stack


def _without_self(weighted: Array, weights: Array, pairs: Array) -> tuple[Array, Array]:
    """Both sums and their power, less the terms with X = Y, which hold the trace being rebuilt."""
    energy = weighted.real**2 + weighted.imag**2
    own = energy @ pairs
    stack = supervirtual(weighted, pairs)
    stack -= weighted * own
    between = (energy / np.maximum(weights, 1e-30)).swapaxes(1, 2) @ weights
    between *= pairs
    return stack, weights @ between - weights * own
