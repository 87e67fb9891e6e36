import numpy as np

from seisproc.core.numerics.resample import windows


def test_windows_interpolate_between_samples():
    found = windows(np.sin(0.3 * np.arange(100))[None], np.array([20.25]), 0.7, 50)
    assert np.allclose(found[0], np.sin(0.3 * (20.25 + 0.7 * np.arange(50))), atol=0.01)
