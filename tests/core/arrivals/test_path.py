import numpy as np
import pytest

from seisproc.core.arrivals import path


@pytest.mark.parametrize("ratio", [0.6, 0.97, 1.0, 1.4])
def test_a_paths_reach_equals_a_search_of_every_step(noise, ratio):
    score, cell = 5 * noise(50).astype("f4"), np.arange(50)
    other = cell + np.maximum(cell - 3.3, 0) * (ratio - 1)
    low, high = np.minimum(cell, np.rint(other))[:, None], np.maximum(cell, np.rint(other))[:, None]
    expected = np.max(score - 0.25 * np.maximum(np.maximum(low - cell, cell - high), 0), axis=1)
    ratios = np.array([path.NO_NEIGHBOUR, ratio])
    _, found = path._carried(np.array([score, 0 * score]), ratios, 3.3, 0.25, 1.0, 50)
    assert np.allclose(found, expected, atol=1e-5)
