import numpy as np
import pytest

import seisproc
from earths import DATA, EARTH, TIMES
from seisproc.core.lowfreq.wells import Well
from seisproc.errors import InputError


@pytest.mark.parametrize(
    ("interval", "well", "cause"),
    [
        (2, Well(TIMES, EARTH[0], (0,)), "in seconds"),
        (0.002, Well(TIMES, EARTH[0], (120,)), "not within"),
        (0.002, Well(TIMES, np.exp(EARTH[0]), (0,)), "logarithm"),
    ],
)
def test_slips_in_python_are_refused(interval, well, cause):
    with pytest.raises(InputError, match=cause):
        seisproc.lowfreq_expand(DATA, interval, wells=[well])
