"""The two sums of supervirtual interferometry, as one complex matrix product a frequency.

Spectra are (frequency, source, receiver) for one side of the shots, and 0 where none is recorded.
"""

import numpy as np

from seisproc.arrays import Array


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
