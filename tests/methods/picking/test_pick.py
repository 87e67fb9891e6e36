from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from builders import picks, saved, written
from lines import LINE
from seisproc.survey import headers
from seisproc.synthetic.files import line_traces
from seisproc.synthetic.refraction import pulse


def test_faults_of_a_survey_are_found(report):
    data = LINE.samples.copy()
    data[LINE.receiver == 500] *= -1
    data[LINE.shot == 9] = np.roll(data[LINE.shot == 9], 20, axis=1)
    data[LINE.shot == 20] = np.random.default_rng(0).standard_normal((48, 300)) * 1e-3
    data[7] = 0
    found = report(
        "pick",
        written(line_traces(replace(LINE, samples=data))),
        "-o",
        "picks.csv",
        "--qc",
        "qc.pdf",
    )
    assert [channel["receiver"][0] for channel in found["reversed_channels"]] == [500]
    assert [(t["shot"], round(t["shift_ms"] / 5)) for t in found["mistimed_triggers"]] == [(9, 8)]
    status = picks()["status"]
    assert (status[7], set(status[LINE.shot == 9]), set(status[LINE.shot == 20])) == (
        "dead",
        {"trigger"},
        {"weak"},
    )
    report("pick", "in.sgy", "--fix-triggers", "-o", "picks.csv")
    assert np.median(np.abs(picks()["time_ms"] - 1e3 * LINE.onset)[LINE.shot == 9]) < 4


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
    cli(
        "pick",
        written(line_traces(replace(LINE, samples=later))),
        "--guide",
        guide,
        "-o",
        "picks.csv",
    )
    assert np.median(picks()["time_ms"] - 1e3 * LINE.onset) == pytest.approx(200, abs=4)


@pytest.mark.parametrize(("name", "share"), [("hammer60", 0.93), ("hammer24", 0.8)])
def test_against_analysts(report, field_data, name, share):
    line = field_data / "refraction" / name
    assert (
        report("pick", f"{line}.sgy", "--compare", f"{line}_picks.csv", "-o", "p.csv")[
            "comparison"
        ]["within_2_ms"]
        >= share
    )


def test_the_header_can_say_that_the_wavelet_is_correlated(report):
    traces = line_traces(LINE)
    headers.put(traces.headers, "corr", headers.CORRELATED)
    found = report("pick", written(traces), "-o", "picks.csv")
    assert found["two_sided"]
    assert "timed at its centre" in found["messages"]


def test_a_guide_does_not_make_noise_ok(cli, noise):
    traces = line_traces(replace(LINE, samples=noise(LINE.samples.shape)))
    guide = saved("shot,channel,time_ms\n1,1,200\n1,20,100\n", "guide.csv")
    cli("pick", written(traces), "--guide", guide, "--period", 33, "-o", "picks.csv")
    assert np.mean(picks()["status"] == "ok") < 0.02
