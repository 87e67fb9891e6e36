import numpy as np
import pytest
from builders import SAMPLES, samples, word, written

import seisproc
from seisproc import ReconstructSettings
from seisproc.core.robust import snr_db
from seisproc.synthetic.reflection import damaged, ricker, shot_gather
from seisproc.traces import Traces
from seisproc.workflows.synth import section_traces

CLEAN = shot_gather(1, 63, 127)
TIME = 0.004 * np.arange(127)


def score(data, clean=CLEAN, **settings):
    return snr_db(clean, seisproc.reconstruct(data, settings=ReconstructSettings(**settings)).samples)


@pytest.mark.parametrize(("missing", "erratic"), [(0.4, 0.2), (0.2, 0.2), (0.6, 0.2), (0.4, 0.1), (0.4, 0.3)])
def test_correntropy_beats_least_squares_and_the_default_beats_both(missing, erratic):
    data = damaged(CLEAN, 1, missing, erratic)
    plain, published, default = (score(data, method=name) for name in ("least-squares", "correntropy", "robust"))
    assert plain + 4 < published < default - 3, (plain, published, default)


@pytest.mark.parametrize("kind", ["spikes", "hum", "swell", "bursts"])
def test_kinds_of_erratic_noise(kind):
    rng, data = np.random.default_rng(0), damaged(CLEAN, 1, 0.3, 0)
    hit, phase = rng.random((63, 1)) < 0.3, 6 * rng.random((63, 1))
    noise = {
        "spikes": 20 * (rng.random(data.shape) < 0.003),
        "hum": 2 * hit * np.sin(2 * np.pi * 50 * TIME + phase),
        "swell": 3 * hit * np.sin(2 * np.pi * 3 * TIME + phase),
        "bursts": 3 * (np.abs(TIME - phase / 12) < 0.02) * rng.standard_normal(data.shape) * hit,
    }[kind]
    assert score(data + noise * data.any(axis=1, keepdims=True)) > 12


def test_the_frame_can_be_swapped():
    assert score(damaged(CLEAN, 1), frame="curvelet") > 6
    assert score(damaged(CLEAN, 1), method="correntropy", frame="fourier") > 3


def test_weak_deep_events_and_mutes_survive():
    clean = shot_gather(1)
    gain = 10 ** (-3 * np.linspace(0, 1, 256)) * (np.arange(256) >= 10)
    rebuilt = seisproc.reconstruct(1e-9 * gain * damaged(clean, 1)).samples * 1e9
    assert snr_db((gain * clean)[:, 190:], rebuilt[:, 190:]) > 12
    assert not rebuilt[:, :10].any()


def test_reports_keeps_and_saves_what_it_removed(report):
    data = samples(SAMPLES / "gather.sgy")
    found = report("reconstruct", SAMPLES / "gather.sgy", "--keep-recorded", "--removed", "noise.sgy", "-o", "out.sgy")
    live, loud = data.any(axis=1), data.std(axis=1) > 1
    assert found["missing_traces"] == (np.flatnonzero(~live) + 1).tolist()
    assert found["erratic_traces"] == (np.flatnonzero(loud) + 1).tolist()
    assert 10 < found["holdout_snr_db"] < 17  # the recorded traces themselves stand at 16.5 dB
    assert np.array_equal(samples()[live & ~loud], data[live & ~loud])
    assert np.allclose((samples() + samples("noise.sgy"))[live], data[live], atol=1e-5)


def test_a_long_line_has_no_seam_and_gets_its_absent_traces(cli):
    clean = ricker(TIME - 0.25 - 0.1 * np.sin(np.arange(700) / 60)[:, None], 25)
    traces, kept = section_traces(clean, 0.004), np.r_[True, np.random.default_rng(0).random(698) > 0.3, True]
    written(Traces(traces.samples[kept][::-1], 0.004, traces.start[kept], traces.headers[kept][::-1]))
    cli("reconstruct", "in.sgy", "--fill-gaps", "-o", "out.sgy")
    assert word(21).tolist() == list(range(700, 0, -1))
    assert np.array_equal(word(181), 12500 * word(21))
    assert set(word(29)) == {1}
    assert min(snr_db(clean[n : n + 20], samples()[::-1][n : n + 20]) for n in range(0, 700, 20)) > 15


def test_a_cube_recovers_traces_from_both_directions(cli):
    inline, crossline = np.divmod(np.arange(12 * 56), 56)
    clean = sum(ricker(TIME - t - 0.002 * inline[:, None] - 0.001 * crossline[:, None], 25) for t in (0.1, 0.22, 0.35))
    data = damaged(clean, 1) * (inline != 5)[:, None]
    cli(
        "reconstruct",
        written(Traces.build(data, 0.004, iline=inline, xline=crossline)),
        "-o",
        "out.sgy",
        "--qc",
        "qc.png",
    )
    assert snr_db(clean[inline == 5], samples()[inline == 5]) > 12


@pytest.mark.parametrize(
    ("gone", "warning"), [(np.s_[::2], "regular"), (np.s_[20:35], "wider than"), (np.s_[3:], "pass through")]
)
def test_warnings(cli, gone, warning):
    data = CLEAN.copy()
    data[gone] = 0
    assert warning in cli("reconstruct", written(section_traces(data, 0.004)), "-o", "out.sgy")


def test_loud_traces_beside_the_source_are_no_erratic_noise():
    offset = np.hypot(np.arange(63) - 25, 1)[:, None]
    clean = (ricker(TIME - 0.05 - 0.012 * offset, 15) + 0.3 * ricker(TIME - 0.04 - 0.003 * offset, 25)) / offset**1.5
    data = clean.copy()
    data[50] += 5 * clean[50].std() * np.random.default_rng(0).standard_normal(127)
    found = seisproc.reconstruct(data)
    assert np.flatnonzero(found.erratic).tolist() == [50]
    assert snr_db(clean, found.samples) > 20


def test_steep_events_are_carried_across_gaps():
    clean = ricker(0.004 * np.arange(400) - 0.05 - 0.012 * np.arange(96)[:, None], 15)
    assert score(damaged(clean, 1), clean) > 14
