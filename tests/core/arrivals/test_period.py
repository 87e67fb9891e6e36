import numpy as np
import pytest

import seisproc
from seisproc.synthetic.refraction import pulse


def test_the_period_is_not_that_of_ground_roll_where_far_head_waves_are_under_the_noise():
    shot, station = np.divmod(np.arange(8 * 200), 200)
    source, receiver, time = 12.5 + 700.0 * shot, 25.0 * station, 0.004 * np.arange(1000)
    offset = np.abs(receiver - source)[:, None]
    onset, spreading = np.minimum(offset / 800, offset / 3000 + 0.08), offset / 25 + 1
    data = (
        0.6 * pulse(time - onset, 20) / spreading**1.5 + pulse(time - offset / 800, 20) / spreading
    )
    data += 3 * pulse(time - offset / 320, 7) / spreading**0.5
    data += 1e-4 * np.random.default_rng(0).standard_normal(data.shape)
    assert seisproc.pick(data, 0.004, source, receiver).period == pytest.approx(0.05, rel=0.3)


def test_the_period_is_not_that_of_the_triggers_ringing():
    shot, station = np.divmod(np.arange(5 * 24), 24)
    source, receiver, time = 12.0 * shot - 1, 2.0 * station, 0.000125 * np.arange(1200)
    offset = np.abs(receiver - source)[:, None]
    onset = np.minimum(offset / 400, offset / 1600 + 0.02)
    ringing = 0.3 * np.sin(2 * np.pi * 770 * time) * np.exp(-time / 0.003)
    data = pulse(time - onset, 110) / np.sqrt(offset) + ringing
    data += 1e-3 * np.random.default_rng(0).standard_normal(data.shape)
    found = seisproc.pick(data, 0.000125, source, receiver)
    assert found.period == pytest.approx(1 / 110, rel=0.3)
    assert np.mean((found.status == "ok") & (np.abs(found.time - onset[:, 0]) < 0.002)) > 0.9
