"""Everyday slips lose nothing, and give no wrong result in silence."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from builders import SAMPLES, picks, samples, saved, word, written
from seisproc.io.picks import read_picks
from seisproc.survey.traces import Traces

LINE = SAMPLES / "refraction.sgy"
RAMPS = np.arange(1.0, 7)[:, None] * np.linspace(1, 2, 100)
STATICS = "kind,x,static_ms\nsource,0,-2\n" + "".join(f"receiver,{x},-1\n" for x in range(1, 7))


def record(name="in.sgy", data=RAMPS, interval=0.001, **words):
    channels = {"fldr": 1, "tracf": np.arange(1, 7), "gx": np.arange(1, 7)}
    return written(Traces.build(data, interval, **channels | words), name)


@pytest.mark.parametrize(
    ("arguments", "victim"),
    [
        ("pick in.sgy -o in.sgy", "in.sgy"),
        ("svi in.sgy -o out.sgy --report in.sgy", "in.sgy"),
        ("info in.sgy -o ./in.sgy", "in.sgy"),
        ("shift in.sgy --statics s.csv -o s.csv", "s.csv"),
        ("statics s.csv -o s.csv", "s.csv"),
        ("lowfreq-expand in.sgy --well s.csv@trace=1 -o s.csv", "s.csv"),
    ],
)
def test_no_output_replaces_an_input_of_another_kind(cli, arguments, victim):
    record(), saved(STATICS, "s.csv")
    before = Path(victim).read_bytes()
    assert "would be lost" in cli(*arguments.split(), status=1)
    assert Path(victim).read_bytes() == before


def test_traces_may_replace_traces(cli):
    cli("filter", record(), "--window", 0, 49, "-o", "in.sgy")
    assert samples("in.sgy") == pytest.approx(RAMPS[:, :50])


@pytest.mark.parametrize(
    ("static", "words", "cause"),
    [("-999.25", {}, "null"), ("-150", {}, "longer than"), ("-2", {"gx": 0}, "no positions")],
)
def test_shift_refuses_what_would_spoil_the_traces(cli, static, words, cause):
    table = saved(STATICS.replace("-2", static), "s.csv")
    assert cause in cli("shift", record(**words), "--statics", table, "-o", "out.sgy", status=1)


def test_files_may_differ_in_length_and_interval_and_share_a_number(cli):
    files = record("a7.sgy", RAMPS[:, :60]), record("a9.sgy", RAMPS[:, ::2], 0.002)
    assert "resampled" in cli("convert", *files, "-o", "out.sgy")
    assert word(9).tolist() == [7] * 6 + [9] * 6
    assert samples()[:6] == pytest.approx(RAMPS * (np.arange(100) < 60))
    assert samples()[6:, 10:90] == pytest.approx(RAMPS[:, 10:90], rel=0.01)


def test_an_interval_that_the_old_word_cannot_hold_is_told(cli):
    assert "62.5 microseconds" in cli("convert", record(interval=62.5e-6), "-o", "out.sgy")


def test_files_joined_by_cat_are_read(cli):
    both = b"".join(Path(record(f"{n}.sgy", n * RAMPS, fldr=n)).read_bytes() for n in (1, 2))
    cli("convert", saved(both), "-o", "out.sgy")
    assert samples() == pytest.approx(np.vstack([RAMPS, 2 * RAMPS]))


@pytest.mark.parametrize("put_in", [b"", bytes(333)], ids=["lost", "gained"])
def test_damage_is_named_and_only_true_traces_are_salvaged(cli, put_in):
    whole, at = Path(record()).read_bytes(), 3600 + 2 * 640 + 300
    saved(whole[:at] + put_in + whole[at + 100 :])
    assert "trace 3" in cli("convert", "in.sgy", "-o", "out.sgy", status=1)
    cli("convert", "in.sgy", "--salvage", "-o", "out.sgy")
    assert samples() == pytest.approx(np.delete(RAMPS, 2, axis=0))


def test_seisimagers_picks_come_back(cli):
    cli("pick", LINE, "-o", "picks.csv")
    cli("pick", LINE, "-o", "line.vs")
    assert Path("line.vs").read_text().startswith("1996 0 3.0")
    ok = picks()["status"] == "ok"
    back = np.sort(1e3 * read_picks("line.vs").time)
    assert back == pytest.approx(np.sort(picks()["time_ms"][ok]), abs=2e-3)


@pytest.mark.parametrize(
    "text",
    [
        "shot;channel;time_ms\n1;2;28,439\n",
        "shot,channel,time_ms,by,why,when,where\n1,2,28.439,me,too late,today,here\n",
        "shot,source_x,receiver_x,time_ms\nSP1,0,4,28.439\n",
        "2\n#x y label\n0 0 S1\n4 0 G1\n1\n#s g t\n1 2 0.028439\n",
    ],
    ids=["decimal comma", "remarks", "named shot", "sgt with labels"],
)
def test_short_tables_are_read(tmp_path, text):
    assert read_picks(str(saved(text, tmp_path / "p.txt"))).time == pytest.approx([0.028439])


def test_an_unknown_layout_is_refused_with_those_that_are_read(cli):
    assert "SeisImager" in cli("statics", saved("a,b,c\n1,2,3\n", "p.csv"), status=1)


def test_a_users_own_columns_come_back_as_typed_and_inert(cli):
    notes = ["0071", "20261224153001", "+late"]
    rows = [
        f"{s},{g},{min(abs(g - s) * 2, abs(g - s) / 2 + 20)},{notes[g // 5 % 3]}\n"
        for s in range(0, 101, 20)
        for g in range(2, 100, 5)
    ]
    given = saved("source_x,receiver_x,time_ms,note\n" + "".join(rows), "p.csv")
    cli("statics", given, "--method", "delay-time", "--fitted", "f.csv", "-o", "s.csv")
    back = [row["note"] for row in csv.DictReader(Path("f.csv").read_text().splitlines())]
    assert back[:3] == ["0071", "20261224153001", "'+late"]


def test_a_padded_cube_is_filled_inside_its_outline_only(cli):
    inline, crossline = np.divmod(np.arange(24 * 24), 24)
    data = np.sin(0.3 * np.arange(64) - 0.1 * inline[:, None] - 0.05 * crossline[:, None])
    outside, hole = inline + crossline < 8, (inline == 12) & (crossline == 12)
    data[outside | hole] = 0
    cube = Traces.build(data, 0.004, iline=1 + inline, xline=1 + crossline)
    cli("reconstruct", written(cube), "-o", "out.sgy")
    assert np.array_equal(~samples().any(axis=1), outside)


def test_the_loops_also_run_uncompiled(cli):
    program = sys.executable, "-c", "from seisproc.cli.main import seisproc; seisproc()"
    arguments = "shift", record(), "--statics", saved(STATICS, "s.csv"), "-o", "out.sgy"
    subprocess.run([*program, *arguments], env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, check=True)
    assert samples()[:, 10:80] == pytest.approx(RAMPS[:, 13:83], rel=1e-3)
