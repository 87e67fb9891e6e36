import numpy as np
import pytest

import seisproc
from earths import DATA, EARTH, TIMES
from seisproc.errors import InputError
from seisproc.methods.lowfreq.wells import Well
from seisproc.synthetic.nearsurface import NearSurface, within_reach
from seisproc.synthetic.reflection import ricker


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


def test_shift_takes_seconds_or_the_statics_of_stations():
    earth = NearSurface()
    pegs = earth.ground(np.c_[5.0 * np.arange(40), np.zeros(40)])
    source, receiver = within_reach(pegs[::4], pegs, 150)
    settings = seisproc.StaticsSettings("delay-time", 100, 2400)
    found = seisproc.statics(earth.times(source, receiver), source, receiver, settings=settings)
    true = earth.statics(source, 100) + earth.statics(receiver, 100)
    data, level = ricker(TIMES - 0.4 + true[:, None]), ricker(TIMES - 0.4)
    assert np.allclose(seisproc.shift(data, 0.002, true), level, atol=1e-3)
    assert np.abs(seisproc.shift(data, 0.002, found, source, receiver) - level).max() < 0.3
    with pytest.raises(InputError, match="no station at"):
        seisproc.shift(data, 0.002, found, source, receiver + 2)
    with pytest.raises(InputError, match="in seconds"):
        seisproc.shift(data, 0.002, 1e3 * true)


def test_stack_aligns_and_turns_blows(noise):
    blows = np.array([DATA, -DATA, np.roll(DATA, 5, axis=1)])
    found = seisproc.stack(blows + 0.1 * DATA.std() * noise(blows.shape))
    assert (found.lag.tolist(), found.sign.tolist()) == ([0, 0, 5], [1, -1, 1])
    assert (found.samples - DATA)[:, :-5].std() < 0.07 * DATA.std()


def test_filter_gives_its_new_time_axis():
    settings = seisproc.FilterSettings(window=(0.2, 0.4), resample=0.004)
    found = seisproc.filter_traces([ricker(TIMES - 0.4, 20)], 0.002, settings, start=-0.1)
    assert (found.interval, found.start) == pytest.approx((0.004, 0.2))
    assert np.allclose(found.samples, ricker(0.004 * np.arange(51) - 0.1, 20), atol=1e-2)
