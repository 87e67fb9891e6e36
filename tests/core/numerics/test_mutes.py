import numpy as np

from seisproc.core.numerics.mutes import unmuted, unmuted_when_filled

DATA = np.array([[0, 1, 0, 1, 0, 0], [0, 0, 0, 0, 0, 0], [0, 0, 0, 1, 1, 1]])


def test_a_zero_between_the_mutes_is_data():
    assert unmuted(DATA).tolist() == [[0, 1, 1, 1, 0, 0], [0] * 6, [0, 0, 0, 1, 1, 1]]


def test_a_filled_trace_has_mutes_between_its_neighbours():
    assert unmuted_when_filled(DATA)[1].tolist() == [0, 0, 1, 1, 1, 0]
