import itertools

import numpy as np

from seisproc.core.svi import sums


def test_matrix_svi_equals_a_loop_over_pairs(noise):
    spectra, pairs = noise((3, 4, 5)) + 1j * noise((3, 4, 5)), np.triu(np.ones((5, 5)))
    looped = np.zeros_like(spectra)
    for y, x, a, b in itertools.product(range(4), range(4), range(5), range(5)):
        looped[:, y, b] += (
            pairs[a, b] * spectra[:, x, b] * spectra[:, x, a].conj() * spectra[:, y, a]
        )
    assert np.allclose(sums.supervirtual(spectra, pairs), looped)


def test_deconvolved_svi_restores_a_head_wave_that_it_never_saw(noise):
    spectra = np.exp(1j * noise((3, 6, 1))) * np.exp(1j * noise((3, 1, 7)))
    weights = np.ones((6, 7))
    weights[2, 3] = 0
    rebuilt = sums.from_other_traces(spectra, weights, 1 - np.eye(7), 1 - np.eye(6))
    assert np.allclose(rebuilt, spectra, atol=0.01)
