from dataclasses import replace

import numpy as np
import pytest

from builders import samples, word, written
from seisproc.survey.traces import Traces
from seisproc.synthetic.refraction import pulse

INTERVAL, X = 0.0005, 2.0 * np.arange(1, 25)
TIME = INTERVAL * np.arange(400)
CLEAN = pulse(TIME - np.minimum(X / 500, X / 1800 + 0.02)[:, None], 60)


def blows(records, source=-1):
    record, channel = np.divmod(np.arange(24 * len(records)), 24)
    ends = {"sx": np.broadcast_to(source, len(records))[record], "gx": X[channel]}
    return written(
        Traces.build(np.vstack(records), INTERVAL, fldr=1 + record, tracf=1 + channel, **ends)
    )


def error():
    return np.linalg.norm(samples() - CLEAN) / np.linalg.norm(CLEAN)


def test_noise_falls_with_the_root_of_the_fold(report, noise):
    report("stack", blows(CLEAN + 0.1 * noise((9, *CLEAN.shape))), "-o", "out.sgy")
    assert np.std(samples() - CLEAN) == pytest.approx(0.1 / 3, rel=0.15)
    assert set(word(31)) == {9}


def test_bad_blows_are_mended_or_left_out_by_name(report, noise):
    records = [CLEAN, np.roll(CLEAN, 14, axis=1), -CLEAN, CLEAN, noise(CLEAN.shape), CLEAN]
    found = report("stack", blows(records + 0.01 * noise((6, *CLEAN.shape))), "-o", "out.sgy")
    assert found["moved"] == [{"record": 2, "late_ms": pytest.approx(7, abs=0.2)}]
    assert (found["turned"], found["left_out"]) == ([3], [5])
    assert error() < 0.06
    assert set(word(31)) == {5}


def test_subtraction_cancels_what_both_sides_share(cli, noise):
    shared = 0.5 * pulse(TIME - X[:, None] / 3000, 150)
    records = np.array([shared + CLEAN, shared + CLEAN, shared - CLEAN])
    cli("stack", blows(records + 0.002 * noise(records.shape)), "--subtract", "-o", "out.sgy")
    assert error() < 0.05


def test_each_source_position_gives_a_record(cli):
    cli("stack", blows([CLEAN, 2 * CLEAN, CLEAN, 2 * CLEAN], [0, 50, 0, 50]), "-o", "out.sgy")
    assert samples() == pytest.approx(np.vstack([CLEAN, 2 * CLEAN]), abs=1e-5)


def test_pick_suggests_stacking_noisy_blows(cli, noise):
    records = CLEAN + 0.5 * noise((4, *CLEAN.shape))
    assert "stack" in cli("pick", blows(records), "-o", "picks.csv")


def record(samples, number, x=X, source=-1, start=0.0):
    channel = 1 + np.arange(len(x))
    made = Traces.build(samples, INTERVAL, fldr=number, tracf=channel, sx=source, gx=x)
    return written(replace(made, start=made.start + start), f"blow{number}.sgy")


def test_a_lone_good_blow_beats_a_false_trigger(report, noise):
    records = [0 * CLEAN, CLEAN] + 0.01 * noise((2, *CLEAN.shape))
    assert report("stack", blows(records), "-o", "out.sgy")["left_out"] == [1]
    assert error() < 0.1


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("hiss", [1e-2, 1e-8])
def test_an_unplugged_channel_costs_no_amplitude(cli, noise, count, hiss):
    records = CLEAN + 0.01 * noise((count, *CLEAN.shape))
    records[1, 5] = hiss * noise(400)
    cli("stack", blows(records), "-o", "out.sgy")
    assert samples()[5] == pytest.approx(CLEAN[5], abs=0.05)
    assert word(31)[4:6].tolist() == [count, count - 1]


def test_a_blows_gain_does_not_change_its_weight(cli, noise):
    records = (CLEAN + 0.05 * noise((4, *CLEAN.shape))) * np.array([1, 1e3, 1e-3, 1])[:, None, None]
    cli("stack", blows(records), "-o", "out.sgy")
    stack = samples() / (np.vecdot(samples(), CLEAN) / np.vecdot(CLEAN, CLEAN))[:, None]
    assert np.std(stack - CLEAN) == pytest.approx(0.05 / 2, rel=0.15)


def test_each_sample_is_the_mean_of_the_blows_that_recorded_it(cli, noise):
    long = CLEAN + pulse(TIME - 0.15, 60) + 0.002 * noise(CLEAN.shape)
    files = record(long[:, :200], 1), record(long[:, 40:], 2, start=0.02), record(long[:, :260], 3)
    cli("stack", *files, "-o", "out.sgy")
    assert samples()[:, :400] == pytest.approx(long, abs=0.01)
    assert not word(109).any()


def test_each_trace_keeps_its_own_delay(cli):
    start = 0.004 * np.arange(24)
    cli("stack", *(record(CLEAN, n, start=start) for n in (1, 2)), "-o", "out.sgy")
    assert word(109) == pytest.approx(1e3 * start)
    assert error() < 1e-5


def test_two_spreads_from_a_source_at_the_origin_are_two_records(cli):
    files = [record(CLEAN, n, X + 100 * (n > 2), source=0) for n in range(1, 6)]
    assert "every source stands at 0" in cli("stack", *files, "-o", "out.sgy")
    assert word(31).tolist() == [2] * 24 + [3] * 24
    assert set(word(9)) == {1, 3}
