import numpy as np
import pytest

from builders import header_table
from seisproc.survey import positions


@pytest.mark.parametrize(
    ("words", "feet", "metres"),
    [
        ({"gx": 1000, "scalco": -10}, False, 100),
        ({"gx": 10, "scalco": 10}, True, 30.48),
        ({"gy": 1, "counit": 2}, False, 30.715),  # an arc second of latitude at the equator
        ({"gx": 100, "counit": 4}, False, 1855.32),  # a minute of longitude there
    ],
)
def test_offsets_come_out_in_metres(words, feet, metres):
    source, receiver = positions.ends(header_table(1, **words), feet)
    assert np.linalg.norm(receiver - source) == pytest.approx(metres, rel=1e-4)
