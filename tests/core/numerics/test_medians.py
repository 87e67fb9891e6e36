import numpy as np

from seisproc.core.numerics.medians import group_medians, neighbour_medians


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
    known = np.flatnonzero(np.isfinite(values))

    def beside(n):
        alike = known[label[known] == label[n]]
        return np.isin(np.arange(300), [*alike[alike < n][-3:], *alike[alike > n][:3]])

    near = [median(beside(n)) for n in range(300)]
    assert np.allclose(neighbour_medians(values, label, np.arange(300), 3), near, equal_nan=True)
