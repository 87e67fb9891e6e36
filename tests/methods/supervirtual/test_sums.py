import itertools

import numpy as np

from seisproc.methods.supervirtual import sums


def test_matrix_svi_equals_a_loop_over_pairs(noise):
    spectra, pairs = noise((3, 4, 5)) + 1j * noise((3, 4, 5)), np.triu(np.ones((5, 5)))
    looped = np.zeros_like(spectra)
    for y, x, a, b in itertools.product(range(4), range(4), range(5), range(5)):
        looped[:, y, b] += (
            pairs[a, b] * spectra[:, x, b] * spectra[:, x, a].conj() * spectra[:, y, a]
        )
    assert np.allclose(sums.supervirtual(spectra, pairs), looped)
