import numpy as np
from scipy import ndimage

from seisproc.core.numerics.filters import running_mean, smooth


def test_smoothing_equals_scipys(noise):
    x = noise((40, 3, 7)).astype("f4")
    expected = x
    for axis in range(3):
        expected = ndimage.correlate1d(expected, [0.25, 0.5, 0.25], axis, mode="nearest")
    assert np.allclose(smooth(x, 0, 1, -1), expected, atol=1e-6)
    assert np.allclose(
        running_mean(x, 5, 0), [x[max(n - 2, 0) : n + 3].mean(axis=0) for n in range(40)], atol=1e-6
    )
