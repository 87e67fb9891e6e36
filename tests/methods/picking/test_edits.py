from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from builders import picks, samples, saved, word, written
from seisproc.synthetic.files import line_traces
from seisproc.synthetic.refraction import HEAD_SIZE, HERTZ, pulse, rolling_line

LINE = rolling_line(1, shots=8)
ONSET_MS, PERIOD_MS = 1e3 * LINE.onset, 1e3 / HERTZ


@pytest.fixture
def line(cli):
    return written(line_traces(LINE))


def edits(rows, more=""):
    lines = [f"{LINE.shot[n]},{LINE.channel[n]},{ONSET_MS[n]:.3f},ok\n" for n in rows]
    return saved("shot,channel,time_ms,status\n" + "".join(lines) + more, "edits.csv")


def with_a_faint_first_cycle(rows):
    """There the head wave is too faint to be picked, and comes in full one cycle later."""
    after = LINE.interval * np.arange(LINE.samples.shape[1]) - LINE.onset[:, None]
    size = HEAD_SIZE * rows / np.sqrt(np.abs(LINE.receiver - LINE.source))
    change = size[:, None] * (pulse(after - 1 / HERTZ) - 0.99 * pulse(after))
    return written(line_traces(replace(LINE, samples=LINE.samples + change)))


def test_one_shot_with_a_faint_first_cycle_needs_no_edit(cli):
    side = (LINE.shot == 4) & (LINE.receiver - LINE.source > 50)
    cli("pick", with_a_faint_first_cycle(side), "--period", 29, "-o", "picks.csv")
    assert np.abs(picks()["time_ms"] - ONSET_MS)[side].max() < PERIOD_MS / 4


def test_three_edits_mend_three_sides_that_were_picked_a_cycle_late(cli):
    side = np.isin(LINE.shot, [4, 5, 6]) & (LINE.receiver - LINE.source > 50)  # past the crossover
    source = with_a_faint_first_cycle(side)
    cli("pick", source, "-o", "before.csv")
    before = picks("before.csv")["time_ms"]
    assert np.mean(np.abs(before - ONSET_MS - PERIOD_MS)[side] < 5) > 0.9
    three = np.flatnonzero(side)[[1, 9, 17]]
    cli("pick", source, "--edits", edits(three), "-o", "picks.csv")
    after = picks()
    trusted = side & (after["status"] == "ok")
    assert np.abs(after["time_ms"] - ONSET_MS)[trusted].max() < 4
    assert trusted.sum() > 0.95 * side.sum()
    assert (after["time_ms"][~side] == before[~side]).all()


def test_between_two_edits_no_pick_on_another_event_stays_ok(cli, line):
    side = np.flatnonzero((LINE.shot == 4) & (LINE.receiver - LINE.source > 50))
    rows = [f"4,{LINE.channel[n]},{ONSET_MS[n] - 45:.3f},ok\n" for n in side[[2, 14]]]
    given = saved("shot,channel,time_ms,status\n" + "".join(rows), "edits.csv")
    cli("pick", line, "--edits", given, "-o", "picks.csv")
    found = {name: column[side[3:14]] for name, column in picks().items()}
    assert not ((found["status"] == "ok") & (found["time_ms"] > ONSET_MS[side[3:14]] - 25)).any()


def test_edits_are_kept_exactly_and_survive_as_edits_themselves(cli, line):
    cli("pick", line, "-o", "before.csv")
    cli("pick", line, "--edits", edits([60], "3,7,,rejected\n"), "-o", "picks.csv")
    found, rejected = picks(), 2 * 48 + 6
    assert (found["time_ms"][60], found["status"][60]) == (ONSET_MS[60].round(3), "ok")
    assert found["status"][rejected] == "weak"
    assert found["edited"][[60, rejected]].tolist() == ["picked", "rejected"]
    assert np.flatnonzero(found["time_ms"] != picks("before.csv")["time_ms"]).tolist() == [60]
    cli("pick", line, "--edits", "picks.csv", "-o", "again.csv")
    assert Path("again.csv").read_bytes() == Path("picks.csv").read_bytes()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("shot,channel,time_ms\n1,1,90\n99,1,50", "line 3: shot 99, channel 1 matches no trace"),
        ("shot,channel,source_x,receiver_x,time_ms\n1,1,7000,7100,90", "another survey's"),
        ("shot,channel,time_s\n1,1,90", "outside its trace"),
        ("shot,channel,time_ms\n1,1,90\n1,1,80", "two different picks"),
    ],
)
def test_edits_that_do_not_belong_are_an_error(cli, line, text, cause):
    assert cause in cli("pick", line, "--edits", saved(text, "e.csv"), "-o", "p.csv", status=1)


@pytest.mark.parametrize("name", ["other.sgt", "other.sgy"])
def test_other_pick_files_work_as_edits(cli, line, name):
    cli("pick", line, "--method", "aic", "-o", name)
    cli("pick", line, "--method", "aic", "-o", "other.csv")
    cli("pick", line, "--edits", name, "-o", "picks.csv")
    given = picks("other.csv")["status"] == "ok"
    assert picks()["time_ms"][given] == pytest.approx(
        picks("other.csv")["time_ms"][given], abs=2e-3
    )


def test_picks_go_to_a_header_word_and_come_back(cli, report, line):
    cli("pick", line, "-o", "picks.csv")
    cli("pick", line, "-o", "out.sgy")
    assert word(237) == pytest.approx(1e3 * picks()["time_ms"] * (picks()["status"] == "ok"), abs=1)
    assert (samples() == samples(line)).all()
    cli("pick", line, "--format", "segy", "--pick-word", "233:f4:ms", "-o", "float")
    for given in "out.sgy", "float", "float@233:f4:ms":
        assert (
            report("pick", line, "--compare", given, "-o", "p.csv")["comparison"]["within_1_ms"]
            == 1
        )
    assert "names no word" in cli("pick", line, "--guide", line, "-o", "p.csv", status=1)
    assert "does not fit" in cli("pick", line, "--pick-word", "233:i2:us", "-o", "a.sgy", status=1)
    assert "overwrite" in cli("pick", line, "--pick-word", "73:i4:us", "-o", "a.sgy", status=2)
