from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from builders import SAMPLES, picks, read, samples, word, written
from lines import FAR, LINE, likeness
from seisproc.survey import headers
from seisproc.survey.traces import Traces
from seisproc.synthetic.files import line_traces
from seisproc.synthetic.refraction import pulse, with_hum


def test_svi_rebuilds_a_dead_trace_and_spares_clean_ones(report):
    traces, dead = line_traces(LINE), 15 * 48 + 40
    headers.put(traces.headers[dead : dead + 1], "trid", headers.DEAD)
    assert report("svi", written(traces), "-o", "out.sgy", "--qc", "qc.png")["dead_rebuilt"] == 1
    assert np.mean((samples() == traces.samples).all(axis=1)) > 0.99
    assert likeness(LINE, samples(), dead) > 0.95
    assert samples()[dead].max() == pytest.approx(
        LINE.samples[dead, : int(LINE.onset[dead] / 0.002) + 15].max(), rel=0.3
    )
    assert word(29)[dead] == headers.LIVE


@pytest.mark.parametrize("layout", ["crooked", "3-D"])
def test_layouts_off_the_straight_line(report, layout):
    shot, station = np.divmod(np.arange(16 * 120), 120)
    if layout == "3-D":
        sx, sy, gx, gy = (
            25.0 * shot,
            3 + 60.0 * (shot % 2),
            10.0 * (station % 40),
            60.0 * (station // 40),
        )
    else:
        sx, gx = 35.0 * shot + 2, 5.0 * station
        sy, gy = 30 * np.sin(sx / 90), 30 * np.sin(gx / 90)
    offset, rng = np.hypot(gx - sx, gy - sy), np.random.default_rng(0)
    onset = np.minimum(offset / 700, offset / 2500 + 0.03)
    level = np.where((offset > 100) & (rng.random(len(shot)) < 0.3), 2, 0.005)[:, None]
    data = pulse(0.002 * np.arange(250) - onset[:, None]) + level * rng.standard_normal(
        (len(shot), 250)
    )
    written(Traces.build(data, 0.002, fldr=shot, tracf=station, sx=sx, sy=sy, gx=gx, gy=gy))
    found = report("svi", "in.sgy", "-o", "out.sgy")
    assert ("3-D layout" in found["messages"]) == (layout == "3-D")
    changed = (samples() != data.astype("f4")).any(axis=1)
    report("pick", "out.sgy", "-o", "picks.csv")
    assert changed.sum() > 50
    assert np.mean(np.abs(picks()["time_ms"] - 1e3 * onset)[changed | (level[:, 0] < 1)] <= 4) > 0.9


def test_trace_order_and_jobs_do_not_change_results(cli):
    traces, order = (
        line_traces(with_hum(LINE, -14, 80, 1)),
        np.random.default_rng(0).permutation(len(FAR)),
    )
    written(
        Traces(traces.samples[order], traces.interval, traces.start, traces.headers[order]),
        "shuffled.sgy",
    )
    cli("svi", written(traces), "--jobs", 1, "-o", "out.sgy")
    cli("svi", "shuffled.sgy", "--jobs", 3, "-o", "other.sgy")
    assert np.allclose(samples()[order], samples("other.sgy"), atol=1e-4)


def test_svi_warns_of_low_fold(cli):
    assert "too low" in cli("svi", SAMPLES / "gather_truth.sgy", "-o", "out.sgy")


def test_quality_is_marked_on_rebuilt_traces_and_reaches_pick(cli):
    traces = line_traces(with_hum(LINE, -14, 80, 1))
    cli("svi", written(traces), "-o", "out.sgy")
    changed = (samples() != traces.samples).any(axis=1)
    assert np.array_equal(word(179) >= 1000, changed)
    assert np.median(word(179)[changed]) > 1080
    enhanced = read(Path("out.sgy").read_bytes())
    headers.put(enhanced.headers, "otrav", np.where(changed, 1020, 0))
    cli("pick", written(enhanced), "-o", "picks.csv")
    assert set(picks()["status"][changed]) == {"weak"}
    assert np.mean(picks()["status"][~changed] == "ok") > 0.95


def test_clean_traces_made_from_noise_are_not_ok(cli, noise):
    data = np.where(FAR[:, None], 0.1 * noise(LINE.samples.shape), LINE.samples)
    cli(
        "svi",
        written(line_traces(replace(LINE, samples=data))),
        "--min-offset",
        80,
        "-o",
        "out.sgy",
    )
    cli("pick", "out.sgy", "-o", "picks.csv")
    wrong = np.abs(picks()["time_ms"] - 1e3 * LINE.onset) > 8
    assert np.mean((wrong & (picks()["status"] == "ok"))[FAR]) < 0.02


def test_traces_that_hold_no_arrival_are_left_as_recorded(report, noise):
    silent = np.abs(LINE.receiver - LINE.source) > 150
    data = np.where(silent[:, None], 0.1 * noise(LINE.samples.shape), LINE.samples)
    traces = line_traces(replace(LINE, samples=data))
    found = report("svi", written(traces), "--min-offset", 80, "-o", "out.sgy")
    assert found["no_head_wave"] > 0.8 * silent.sum()
    assert np.mean((samples() == traces.samples).all(axis=1)[silent]) > 0.8
