import numpy as np
import pytest

import seisproc
from lines import LINE, arguments
from seisproc.settings import PickSettings


@pytest.mark.parametrize(
    ("method", "share"), [("learned", 0.98), ("survey", 0.98), ("aic", 0.9), ("sta-lta", 0.7)]
)
def test_picks_keep_station_delays(method, share):
    found = seisproc.pick(*arguments(LINE), settings=PickSettings(method))
    assert np.mean(np.abs(found.time - LINE.onset) <= 0.004) >= share


def test_no_pick_before_the_shot_is_ok():
    found = seisproc.pick(*arguments(LINE), start=-0.1)
    assert set(found.status[LINE.onset < 0.07]) == {"weak"}


@pytest.mark.parametrize("pretrigger", [0, 50])
def test_crosstalk_from_the_trigger_is_no_arrival(pretrigger):
    data = np.pad(LINE.samples, ((0, 0), (pretrigger, 0)))
    data += 1e-3 * np.random.default_rng(0).standard_normal(data.shape)
    data[:, pretrigger] += 1
    found = seisproc.pick(data, *arguments(LINE)[1:], start=-0.002 * pretrigger)
    assert np.mean(np.abs(found.time - LINE.onset) <= found.period / 4) > 0.98


def test_polarity_direction_and_units_do_not_matter():
    usual = seisproc.pick(*arguments(LINE))
    turned = seisproc.pick(-1e6 * LINE.samples, LINE.interval, -LINE.source, -LINE.receiver)
    assert turned.time == pytest.approx(usual.time, abs=LINE.interval)


def test_triggers_that_often_misfire_are_found():
    late = np.resize([0, 8, 1, 0, -9, -1], 30)[LINE.shot - 1]
    data = np.array([np.roll(np.pad(trace, (20, 0)), n) for trace, n in zip(LINE.samples, late)])
    found = seisproc.pick(data, *arguments(LINE)[1:], start=-0.04)
    assert np.mean(found.status[np.abs(late) >= 7] == "trigger") > 0.7
    assert np.mean(found.status[np.abs(late) <= 1] == "trigger") < 0.1
