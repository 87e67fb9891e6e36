from pathlib import Path

import numpy as np
import pytest

from builders import picks, read, samples, word, written
from seisproc.survey.traces import Traces
from seisproc.synthetic.refraction import pulse

TIME = 0.001 * np.arange(2000)


def tones(*hertz, start=0.0):
    return written(Traces.build(np.sin(2 * np.pi * np.outer(hertz, TIME + start)), 0.001, start))


def gains():
    late = samples()[:, samples().shape[1] // 2 : -50]
    return np.sqrt(2) * late.std(axis=1)


def test_band_and_notch(cli):
    cli("filter", tones(3, 30, 50, 400), "--band", 10, 120, "--notch", 50, "-o", "out.sgy")
    assert gains() == pytest.approx([0, 1, 0, 0], abs=0.02)


def test_nothing_runs_ahead_unless_the_phase_is_zero(cli):
    spike = written(Traces.build(1.0 * (TIME == 1)[None], 0.001))
    cli("filter", spike, "--band", 10, 120, "-o", "out.sgy")
    assert not samples()[0, :1000].any()
    cli("filter", spike, "--band", 10, 120, "--zero-phase", "-o", "out.sgy")
    assert samples()[0, 900:1000] == pytest.approx(samples()[0, 1100:1000:-1], abs=1e-6)


def test_resampling_does_not_alias(cli):
    cli("filter", tones(40, 140, 300), "--resample", 4, "-o", "out.sgy")
    assert gains() == pytest.approx([1, 0, 0], abs=0.01)


def test_times_stay_counted_from_the_shot(cli):
    cli("filter", tones(7, start=-0.05), "--window", 100, 300, "--resample", 2, "-o", "out.sgy")
    found = read(Path("out.sgy").read_bytes())
    time = found.start[0] + found.interval * np.arange(found.samples.shape[1])
    assert time[[0, -1]] == pytest.approx([0.1, 0.3])
    assert found.samples[0] == pytest.approx(np.sin(14 * np.pi * time), abs=2e-3)


@pytest.mark.parametrize(
    ("option", "cause"), [(("--notch", 600), "Nyquist"), (("--window", 3000, 4000), "outside")]
)
def test_what_the_traces_cannot_hold_is_refused(cli, option, cause):
    assert cause in cli("filter", tones(7), *option, "-o", "out.sgy", status=1)


def test_hum_ahead_of_an_arrival_goes_with_its_harmonics(cli):
    arrival = pulse(TIME - 0.06, 40)[None]
    hum = np.sin(2 * np.pi * 50 * TIME + 1) + 0.3 * np.sin(2 * np.pi * 150 * TIME)
    cli("filter", written(Traces.build(arrival + hum, 0.001)), "--notch", 50, "-o", "out.sgy")
    assert np.abs(samples() - arrival).max() < 0.01


@pytest.mark.parametrize("pilot", [True, False], ids=["by its pilot", "by its headers"])
def test_a_vibrator_record_is_correlated_and_then_picked(cli, noise, pilot):
    def sweep(time):
        return np.sin(2 * np.pi * (10 * time + 40 * time**2)) * (time > 0) * (time < 1.5)

    offset = 5.0 * np.arange(25)
    onset = 0.03 + offset / 1500
    traces = sweep(TIME - onset[:, None]) + 0.2 * noise((25, 2000))
    traces[0] = sweep(TIME)
    words = {"trid": np.r_[6, np.ones(24)]} if pilot else {"sfs": 10, "sfe": 130, "slen": 1500}
    record = Traces.build(
        traces, 0.001, fldr=1, tracf=np.arange(25), sx=1, gx=1 + offset, corr=1, **words
    )
    for command in "info", "pick":
        assert "filter --correlate" in cli(command, written(record), "-o", "picks.csv")
    assert "ok" not in picks()["status"]
    cli("filter", "in.sgy", "--correlate", "-o", "out.sgy")
    assert set(word(125)) == {2}
    assert samples()[1:].argmax(axis=1) == pytest.approx(1e3 * onset[1:], abs=1)
    cli("pick", "out.sgy", "-o", "picks.csv")
    assert picks()["time_ms"][1:] == pytest.approx(1e3 * onset[1:], abs=3)
    assert "correlated already" in cli("filter", "out.sgy", "--correlate", "-o", "x.sgy", status=1)
