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
