from pathlib import Path

import numpy as np
import pytest

from builders import read, samples, written
from seisproc.survey.traces import Traces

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
