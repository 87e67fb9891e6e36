import numpy as np
import pytest

from seisproc.survey import health


@pytest.mark.parametrize("order", "<>")
def test_spoiled_traces_are_found_in_either_byte_order(order):
    data = np.array([[1, 3e38], [np.nan, 0], [0, -np.inf], [-0.0, 1e-45]], order + "f4")
    assert health.spoiled(data).tolist() == [False, True, True, False]


def test_dead_traces_are_flagged_or_constant():
    data = np.array([[5, 5, 5], [5, 5, 6], [1, 2, 3], [1, 2, 3]], "f4")
    assert health.dead(data, np.array([1, 1, 3, 0])).tolist() == [True, False, True, False]
