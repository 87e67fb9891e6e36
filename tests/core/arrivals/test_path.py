import itertools

import numpy as np
import pytest

from seisproc.core.arrivals import path
from seisproc.core.arrivals.probability import ProbabilityMap
from seisproc.core.arrivals.records import Record


@pytest.mark.parametrize("offsets", [(1, 2, 3, 4), (10, 11, 15, 16), (3, 3, 4, 9)])
def test_the_best_path_equals_a_search_of_all_paths(noise, offsets):
    values, offset = np.exp(2 * noise((4, 9))).astype("f4"), np.array(offsets, float)

    def total(cells):
        earliest = np.floor(np.multiply(cells[1:], offset[:-1] / offset[1:]) + 0.5)
        jumps = np.maximum(np.maximum(earliest - cells[:-1], -np.diff(cells)), 0)
        own = np.log(values[range(4), cells] + path.LEAST_PROBABILITY)
        return own.sum() - path.JUMP_COST * jumps.sum()

    record = Record(values, 1, np.zeros(4), offset, np.zeros(4, int))
    found = path.best_path(ProbabilityMap(values, np.zeros(4), 1.0), record).astype(int)
    best = max(map(total, map(np.array, itertools.product(range(9), repeat=4))))
    assert total(found) == pytest.approx(best, abs=1e-4)
