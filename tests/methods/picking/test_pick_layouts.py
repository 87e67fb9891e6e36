"""Layouts other than shots along a line with coordinates."""

import numpy as np
import pytest

from builders import picks, written
from seisproc.survey.traces import Traces
from seisproc.synthetic.refraction import pulse

TIME = 0.002 * np.arange(400)


def share_right(cli, onset, **words):
    noise = 0.01 * np.random.default_rng(0).standard_normal((len(onset), len(TIME)))
    cli(
        "pick",
        written(Traces.build(pulse(TIME - onset[:, None]) + noise, 0.002, **words)),
        "-o",
        "picks.csv",
    )
    return np.mean((np.abs(picks()["time_ms"] - 1e3 * onset) < 4) & (picks()["status"] == "ok"))


def test_a_borehole_is_timed_by_true_distance(cli):
    shot, level = np.divmod(np.arange(48), 16)
    sx, depth = 20.0 + 60 * shot, 40.0 + 25 * level
    onset = np.hypot(sx, depth) / 1500
    assert share_right(cli, onset, fldr=shot, tracf=level, sx=sx, gx=1, gelev=-depth) > 0.95


@pytest.mark.parametrize("kind", ["midpoint", "receiver"])
def test_a_gather_of_many_shots_is_one_gather(cli, kind):
    offset = np.random.default_rng(1).permutation(25.0 * np.arange(-20, 21) + 10)
    onset = np.minimum(np.abs(offset) / 900, np.abs(offset) / 2200 + 0.06)
    gx = 5000 + offset / 2 * (kind == "midpoint")
    assert share_right(cli, onset, fldr=np.arange(41), cdp=7, sx=gx - offset, gx=gx) > 0.9


def test_channel_order_serves_without_coordinates(cli):
    shot, channel = np.divmod(np.arange(4 * 36), 36)
    offset = 8.0 * np.abs(channel - 11 * shot + 0.5)
    onset = np.minimum(offset / 600, offset / 2000 + 0.05)
    assert share_right(cli, onset, fldr=shot, tracf=channel + 1) > 0.9
