from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from builders import SAMPLES, picks, samples, saved, word, written

import seisproc
from seisproc import PickSettings, SviSettings, headers
from seisproc.core.robust import correlation
from seisproc.io.picks import csv_chunks
from seisproc.synthetic.refraction import pulse, rolling_line, three_layer_line, with_hum
from seisproc.traces import Traces
from seisproc.workflows.synth import line_traces

LINE = rolling_line(1)
FAR = np.abs(LINE.receiver - LINE.source) >= 80


def arguments(line):
    return line.samples, line.interval, line.source, line.receiver


def likeness(line, enhanced, rows):
    after = line.interval * np.arange(enhanced.shape[1]) - line.onset[:, None]
    window = (after > -0.02) & (after < 0.035)
    return correlation(enhanced * window, line.samples * window, axis=1)[rows]


def test_similarity_weighting_beats_plain_svi_on_the_papers_line():
    line = three_layer_line(shots=48)
    noisy, far, scores = with_hum(line, -14, 150, 1), np.abs(line.receiver - line.source) >= 150, {}
    for method in ("plain", "similarity", "adaptive"):
        enhanced = seisproc.svi(*arguments(noisy), settings=SviSettings(method, min_offset=150))
        scores[method] = likeness(line, enhanced, far).mean()
    assert scores["plain"] + 0.02 < scores["similarity"] < scores["adaptive"], scores
    assert scores["adaptive"] > 0.9


@pytest.mark.parametrize(("method", "share"), [("survey", 0.98), ("aic", 0.9), ("sta-lta", 0.7)])
def test_picks_keep_station_delays(method, share):
    found = seisproc.pick(*arguments(LINE), settings=PickSettings(method))
    assert np.mean(np.abs(found.time - LINE.onset) <= 0.004) >= share


def test_svi_then_pick_far_past_the_papers_limit():
    enhanced = seisproc.svi(*arguments(with_hum(LINE, -30, 80, 2)))
    found = seisproc.pick(*arguments(replace(LINE, samples=enhanced)))
    assert np.mean(np.abs(found.time - LINE.onset)[FAR] <= 0.004) > 0.9
    assert np.median(likeness(LINE, enhanced, FAR)) > 0.95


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


def test_faults_of_a_survey_are_found(report):
    data = LINE.samples.copy()
    data[LINE.receiver == 500] *= -1
    data[LINE.shot == 9] = np.roll(data[LINE.shot == 9], 20, axis=1)
    data[LINE.shot == 20] = np.random.default_rng(0).standard_normal((48, 300)) * 1e-3
    data[7] = 0
    found = report("pick", written(line_traces(replace(LINE, samples=data))), "-o", "picks.csv", "--qc", "qc.pdf")
    assert [channel["receiver"][0] for channel in found["reversed_channels"]] == [500]
    assert [(t["shot"], round(t["shift_ms"] / 5)) for t in found["mistimed_triggers"]] == [(9, 8)]
    status = picks()["status"]
    assert (status[7], set(status[LINE.shot == 9]), set(status[LINE.shot == 20])) == ("dead", {"trigger"}, {"weak"})
    report("pick", "in.sgy", "--fix-triggers", "-o", "picks.csv")
    assert np.median(np.abs(picks()["time_ms"] - 1e3 * LINE.onset)[LINE.shot == 9]) < 4


@pytest.mark.parametrize("layout", ["crooked", "3-D"])
def test_layouts_off_the_straight_line(report, layout):
    shot, station = np.divmod(np.arange(16 * 120), 120)
    if layout == "3-D":
        sx, sy, gx, gy = 25.0 * shot, 3 + 60.0 * (shot % 2), 10.0 * (station % 40), 60.0 * (station // 40)
    else:
        sx, gx = 35.0 * shot + 2, 5.0 * station
        sy, gy = 30 * np.sin(sx / 90), 30 * np.sin(gx / 90)
    offset, rng = np.hypot(gx - sx, gy - sy), np.random.default_rng(0)
    onset = np.minimum(offset / 700, offset / 2500 + 0.03)
    level = np.where((offset > 100) & (rng.random(len(shot)) < 0.3), 2, 0.005)[:, None]
    data = pulse(0.002 * np.arange(250) - onset[:, None]) + level * rng.standard_normal((len(shot), 250))
    written(Traces.build(data, 0.002, fldr=shot, tracf=station, sx=sx, sy=sy, gx=gx, gy=gy))
    found = report("svi", "in.sgy", "-o", "out.sgy")
    assert ("3-D layout" in found["messages"]) == (layout == "3-D")
    changed = (samples() != data.astype("f4")).any(axis=1)
    report("pick", "out.sgy", "-o", "picks.csv")
    assert changed.sum() > 50
    assert np.mean(np.abs(picks()["time_ms"] - 1e3 * onset)[changed | (level[:, 0] < 1)] <= 4) > 0.9


def test_trace_order_and_jobs_do_not_change_results(cli):
    traces, order = line_traces(with_hum(LINE, -14, 80, 1)), np.random.default_rng(0).permutation(len(FAR))
    written(Traces(traces.samples[order], traces.interval, traces.start, traces.headers[order]), "shuffled.sgy")
    cli("svi", written(traces), "--jobs", 1, "-o", "out.sgy")
    cli("svi", "shuffled.sgy", "--jobs", 3, "-o", "other.sgy")
    assert np.allclose(samples()[order], samples("other.sgy"), atol=1e-5)


def test_sgt_is_written_and_read_back(report):
    report("pick", written(line_traces(LINE)), "-o", "line.sgt")
    lines = Path("line.sgt").read_text().splitlines()
    count = int(lines[0].split()[0])
    assert (lines[1], lines[count + 3]) == ("#x y", "#s g t err")
    assert (np.diff([float(line.split()[0]) for line in lines[2 : count + 2]]) > 0).all()
    score = report("pick", "in.sgy", "--compare", "line.sgt", "-o", "picks.csv")["comparison"]
    assert (score["picks"], score["within_1_ms"]) == (len(lines) - count - 4, 1)


def test_a_guide_steers_past_an_earlier_event(cli):
    early = LINE.samples + pulse(0.002 * np.arange(300) - LINE.onset[:, None])[:, :1]
    later = np.roll(early, 100, axis=1) * 3 + early / 3
    rows = [f"1,{n + 1},{1e3 * LINE.onset[n] + 200}" for n in (0, 12, 20, 23)]
    guide = saved("\n".join(["shot,channel,time_ms", *rows]), "guide.csv")
    cli("pick", written(line_traces(replace(LINE, samples=later))), "--guide", guide, "-o", "picks.csv")
    assert np.median(picks()["time_ms"] - 1e3 * LINE.onset) == pytest.approx(200, abs=4)


def test_svi_warns_of_low_fold(cli):
    assert "too low" in cli("svi", SAMPLES / "gather_truth.sgy", "-o", "out.sgy")


@pytest.mark.parametrize(("name", "share"), [("hammer60", 0.93), ("hammer24", 0.8)])
def test_against_analysts(report, field_data, name, share):
    line = field_data / "refraction" / name
    assert (
        report("pick", f"{line}.sgy", "--compare", f"{line}_picks.csv", "-o", "p.csv")["comparison"]["within_2_ms"]
        >= share
    )


def test_no_pick_before_the_shot_is_ok():
    found = seisproc.pick(*arguments(LINE), start=-0.1)
    assert set(found.status[LINE.onset < 0.07]) == {"weak"}


def test_csv_cells_equal_formatted_numbers():
    values = np.array([0, -0.25, 0.004, 1234567.891, -10, np.nan, 9.9996])
    columns = {"trace": np.array([1, 20, -3, 0, 5, 6, 7]), "x": values, "status": np.array(["ok", "trigger"] * 4)[:7]}
    rows = [f"{n},{x:.3f},{status}".replace("nan", "") for n, x, status in zip(*columns.values())]
    assert b"".join(csv_chunks(columns)).decode().splitlines() == ["trace,x,status", *rows]


@pytest.mark.parametrize("pretrigger", [0, 50])
def test_crosstalk_from_the_trigger_is_no_arrival(pretrigger):
    data = np.pad(LINE.samples, ((0, 0), (pretrigger, 0)))
    data += 1e-3 * np.random.default_rng(0).standard_normal(data.shape)
    data[:, pretrigger] += 1
    found = seisproc.pick(data, *arguments(LINE)[1:], start=-0.002 * pretrigger)
    assert np.mean(np.abs(found.time - LINE.onset) <= 0.004) > 0.95


def test_the_period_is_not_that_of_ground_roll_where_far_head_waves_drown():
    shot, station = np.divmod(np.arange(8 * 200), 200)
    source, receiver, time = 12.5 + 700.0 * shot, 25.0 * station, 0.004 * np.arange(1000)
    offset = np.abs(receiver - source)[:, None]
    onset, spreading = np.minimum(offset / 800, offset / 3000 + 0.08), offset / 25 + 1
    data = 0.6 * pulse(time - onset, 20) / spreading**1.5 + pulse(time - offset / 800, 20) / spreading
    data += 3 * pulse(time - offset / 320, 7) / spreading**0.5
    data += 1e-4 * np.random.default_rng(0).standard_normal(data.shape)
    assert seisproc.pick(data, 0.004, source, receiver).period == pytest.approx(0.05, rel=0.3)
