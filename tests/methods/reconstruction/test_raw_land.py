"""On raw records: signal is kept, a guess is not written, and absent shots come back whole."""

from pathlib import Path

import numpy as np
import pytest

import seisproc
from builders import SAMPLES, samples, word, written
from seisproc.arrays import occurrence
from seisproc.core.numerics.robust import snr_db
from seisproc.methods.reconstruction.leakage import HIGH, leakage
from seisproc.survey.traces import Traces
from seisproc.synthetic import reflection

TIME = 0.004 * np.arange(200)


def ricker(times, hertz=22):
    lag = (np.pi * hertz * (TIME - times[:, None])) ** 2
    return (1 - 2 * lag) * np.exp(-lag)


def shots(name, traces, source, receiver, shot):
    ends = dict(zip(("sx", "sy", "gx", "gy"), np.c_[source, receiver].T))
    return written(
        Traces.build(traces, 0.004, fldr=shot + 1, tracf=occurrence(shot) + 1, **ends), name
    )


@pytest.mark.parametrize(
    ("absent", "off_peg"),
    [((10, 11), 0), ((7, 15), 3), (range(1, 23, 2), 0), (range(3, 18, 2), 2)],
    ids=["rolling", "off their pegs", "every second", "mostly every second"],
)
def test_absent_shots_of_a_rolling_spread_come_back_whole(report, noise, absent, off_peg):
    shot, channel = np.divmod(np.arange(23 * 24), 24)
    source = (
        np.c_[25.0 * shot, 0 * shot] + np.random.default_rng(1).normal(0, off_peg, (23, 2))[shot]
    )
    receiver = np.c_[25.0 * shot + 50 + 12.5 * channel, 0 * shot]
    clean = ricker(np.hypot(0.3, np.hypot(*(receiver - source).T) / 1800))
    gone = np.isin(shot, absent)
    shots(
        "in.sgy",
        (clean + 0.01 * noise(clean.shape))[~gone],
        source[~gone],
        receiver[~gone],
        shot[~gone],
    )
    found = report("reconstruct", "in.sgy", "--fill-gaps", "-o", "out.sgy")
    assert (found["inserted"], found["unfilled_shots"]) == (gone.sum(), [])
    assert snr_db(clean[gone], samples()[gone]) > 12


@pytest.mark.parametrize("forced", [False, True])
def test_shots_that_cannot_be_predicted_are_named_and_not_invented(report, noise, forced):
    shot, channel = np.divmod(np.arange(12 * 24), 24)
    source, receiver = np.c_[25.0 * shot, 0 * shot], np.c_[12.5 * channel + 3, 0 * shot]
    there = shot != 5
    shots("in.sgy", noise((there.sum(), 200)), source[there], receiver[there], shot[there])
    Path("v.csv").write_text("time_ms,vrms\n0,1800\n800,1800\n")
    velocity = ["--velocity", "v.csv"] * forced
    found = report("reconstruct", "in.sgy", "--fill-gaps", *velocity, "-o", "out.sgy")
    assert found["unfilled_shots"] == [6]
    assert "1 absent or dead shot(s) are" in found["messages"]
    assert not samples()[word(9) == 6].any()
    assert np.array_equal(samples()[word(9) != 6], samples("in.sgy"))


def test_gaps_among_traces_that_have_nothing_in_common_stay_dead(noise):
    traces = noise((60, 300)).astype("f4") * (np.arange(60) % 7 != 3)[:, None]
    assert np.array_equal(seisproc.reconstruct(traces).samples, traces)


def test_a_faint_reflection_under_ground_roll_is_kept(noise):
    offset = 25.0 * np.arange(1, 61)
    raw = 30 * ricker(offset / 900 + 0.01 * noise(60), 12) + noise((60, 200))
    faint = 2 * ricker(np.hypot(0.6, offset / 3000))
    gained = seisproc.reconstruct(raw + faint).samples - seisproc.reconstruct(raw).samples
    assert np.vdot(gained, faint) / np.vdot(faint, faint) > 0.97


def test_a_channel_with_only_hiss_is_filled(noise):
    clean = ricker(0.3 + 0.002 * np.arange(40))
    found = seisproc.reconstruct(np.where(np.arange(40)[:, None] == 9, 1e-3 * noise(200), clean))
    assert np.flatnonzero(found.erratic).tolist() == [9]
    assert snr_db(clean[9], found.samples[9]) > 20


def test_leakage_is_high_for_lost_signal_and_low_for_lost_noise(noise):
    signal = reflection.shot_gather(1, 48, 256) + 0.01 * noise((48, 256))
    assert leakage(signal, 0.5 * signal).mean() == pytest.approx(1)
    assert leakage(signal, 0.85 * signal).mean() > HIGH
    assert abs(leakage(signal + noise(signal.shape), signal).mean()) < HIGH / 10


def test_a_method_that_removes_signal_is_warned_of(report):
    rough = SAMPLES / "refraction.sgy"
    assert report("reconstruct", rough, "-o", "out.sgy")["leakage"] < HIGH / 3
    found = report("reconstruct", rough, "--method", "correntropy", "-o", "out.sgy")
    assert "signal was removed with the noise" in found["messages"]
