import numpy as np
import pytest

from builders import SAMPLES, samples, word, written
from seisproc.core.numerics.robust import snr_db
from seisproc.survey.traces import Traces
from seisproc.synthetic.reflection import damaged, ricker, shot_gather
from seisproc.workflows.synth import section_traces

CLEAN = shot_gather(1, 63, 127)
TIME = 0.004 * np.arange(127)


def test_reports_keeps_and_saves_what_it_removed(report):
    data = samples(SAMPLES / "gather.sgy")
    found = report(
        "reconstruct",
        SAMPLES / "gather.sgy",
        "--keep-recorded",
        "--removed",
        "noise.sgy",
        "-o",
        "out.sgy",
    )
    live, loud = data.any(axis=1), data.std(axis=1) > 1
    assert found["missing_traces"] == (np.flatnonzero(~live) + 1).tolist()
    assert found["erratic_traces"] == (np.flatnonzero(loud) + 1).tolist()
    assert 10 < found["holdout_snr_db"] < 17  # the recorded traces themselves stand at 16.5 dB
    assert np.array_equal(samples()[live & ~loud], data[live & ~loud])
    assert np.allclose((samples() + samples("noise.sgy"))[live], data[live], atol=1e-5)


def test_a_long_line_has_no_seam_and_gets_its_absent_traces(cli):
    clean = ricker(TIME - 0.25 - 0.1 * np.sin(np.arange(700) / 60)[:, None], 25)
    traces, kept = (
        section_traces(clean, 0.004),
        np.r_[True, np.random.default_rng(0).random(698) > 0.3, True],
    )
    written(
        Traces(traces.samples[kept][::-1], 0.004, traces.start[kept], traces.headers[kept][::-1])
    )
    cli("reconstruct", "in.sgy", "--fill-gaps", "-o", "out.sgy")
    assert word(21).tolist() == list(range(700, 0, -1))
    assert np.array_equal(word(181), 12500 * word(21))
    assert set(word(29)) == {1}
    assert (
        min(snr_db(clean[n : n + 20], samples()[::-1][n : n + 20]) for n in range(0, 700, 20)) > 15
    )


def test_a_cube_recovers_traces_from_both_directions(cli):
    inline, crossline = np.divmod(np.arange(12 * 56), 56)
    clean = sum(
        ricker(TIME - t - 0.002 * inline[:, None] - 0.001 * crossline[:, None], 25)
        for t in (0.1, 0.22, 0.35)
    )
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
    ("gone", "warning"),
    [(np.s_[::2], "regular"), (np.s_[20:35], "wider than"), (np.s_[3:], "pass through")],
)
def test_warnings(cli, gone, warning):
    data = CLEAN.copy()
    data[gone] = 0
    assert warning in cli("reconstruct", written(section_traces(data, 0.004)), "-o", "out.sgy")
