import numpy as np

from seisproc.api import _shots
from seisproc.core.arrivals.rough import expectation
from seisproc.synthetic.refraction import rolling_line, with_hum
from seisproc.tasks import run_here


def test_beats_of_hum_at_one_time_on_all_traces_are_not_the_trend():
    line = with_hum(rolling_line(1, 25, 240, 1000), -14, 80, 1)
    shots = _shots(line.samples, line.interval, line.source, line.receiver, 0).without_hum()
    assert np.abs(expectation(shots, 0.03, None, run_here).time - line.onset).max() < 0.02
