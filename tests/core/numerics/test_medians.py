import numpy as np

from seisproc.core.numerics.medians import group_medians


def test_medians_equal_numpys(noise):
    values, label = noise(300).round(1), np.sort(np.abs(10 * noise(300)).astype(int))
    values[::7] = np.nan

    def median(chosen):
        return np.nanmedian(values[chosen]) if np.isfinite(values[chosen]).any() else np.nan

    assert np.allclose(
        group_medians(values, label),
        [median(label == n) for n in range(label[-1] + 1)],
        equal_nan=True,
    )
