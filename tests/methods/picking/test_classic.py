import numpy as np

from seisproc.methods.picking import classic


def test_sta_lta_and_aic_equal_their_definitions(noise):
    x = noise(60)
    ratios = [
        np.mean(x[max(n - 4, 0) : n] ** 2) / np.mean(x[max(n - 20, 0) : n] ** 2)
        for n in range(1, 61)
    ]
    assert np.allclose(classic.sta_lta(x[None], 4, 20)[0], ratios)
    splits = [k * np.log(x[:k].var()) + (50 - k) * np.log(x[k:50].var()) for k in range(4, 49)]
    assert np.allclose(classic.aic(x[None], np.array([50]))[0, 3:48], splits)
