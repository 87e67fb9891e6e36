import csv
from pathlib import Path

import numpy as np
import pytest

import seisproc
from builders import SAMPLES, picks, saved
from seisproc.io import tables
from seisproc.io.sgt import Sgt, sgt_text
from seisproc.synthetic.nearsurface import NearSurface, within_reach

EARTH = NearSurface()
PEGS = EARTH.ground(np.c_[np.arange(0, 500, 10.0), np.zeros(50)])
SOURCE, RECEIVER = within_reach(PEGS[::2], PEGS, 200)
TIME = np.abs(np.random.default_rng(0).normal(EARTH.times(SOURCE, RECEIVER), 2e-4))
QUICK = "--method", "delay-time", "--datum", 80, "-o", "statics.csv"


def table(source=SOURCE, receiver=RECEIVER, time=TIME, titles=None):
    rows = np.c_[source[:, ::2], receiver[:, ::2], 1e3 * time]
    lines = [",".join(f"{value:.6f}" for value in row) for row in rows]
    return "\n".join([titles or "source_x,source_z,receiver_x,receiver_z,time_ms", *lines, ""])


def column(name, path="statics.csv"):
    return np.array(
        [float(row[name]) for row in csv.DictReader(Path(path).read_text().splitlines())]
    )


@pytest.mark.parametrize(
    "text",
    [
        table(),
        table().replace(",", ";").replace(".", ","),
        table(time=TIME / 1e3, titles="Shot X,Shot elevation,Geophone X,Geophone Z,Time (s)"),
        table(SOURCE / 0.3048, RECEIVER / 0.3048, titles="sx ft,sz ft,gx ft,gz ft,pick_ms"),
        sgt_text(Sgt(SOURCE[:, ::2], RECEIVER[:, ::2], TIME), 0 * TIME + 1e-3),
    ],
    ids=["plain", "semicolons", "seconds", "feet", "sgt"],
)
def test_any_table_of_positions_and_times(cli, text):
    cli("statics", saved(text, "in.txt"), *QUICK, "--fitted", "fitted.csv")
    true = 1e3 * EARTH.statics(np.r_[PEGS[::2], PEGS], 80)
    assert np.abs(column("static_ms") - true).max() < 0.8
    assert column("fitted_ms", "fitted.csv")[1:9] == pytest.approx(1e3 * TIME[1:9], abs=1)


def test_long_tables_read_as_short_ones_do(cli, monkeypatch):
    cli("statics", saved(table(), "in.csv"), *QUICK)
    whole = Path("statics.csv").read_bytes()
    monkeypatch.setattr(tables, "PIECE_BYTES", 2000)
    cli("statics", "in.csv", *QUICK)
    assert Path("statics.csv").read_bytes() == whole
    lines = table().split("\n")
    lines[700] += "x"
    assert "line 701" in cli("statics", saved("\n".join(lines), "in.csv"), *QUICK, status=1)


def test_wrong_positions_and_times_are_listed(report):
    source, receiver = SOURCE.copy(), RECEIVER.copy()
    source[SOURCE[:, 0] == 140, 0] += 6
    receiver[RECEIVER[:, 0] == 250, 0] -= 6
    time = TIME + 0.007 * (SOURCE[:, 0] == 400)
    found = report("statics", saved(table(source, receiver, time), "in.csv"), *QUICK)
    for kind, x, move in ("sources", 146, -6), ("receivers", 244, 6):
        (one,) = found[f"misplaced_{kind}"]
        assert (one["position"][0], one["move_m"][0]) == (x, pytest.approx(move, abs=1.5))
    errors = {one["source"][0]: one["error_ms"] for one in found["shot_time_errors"]}
    assert errors[400] == pytest.approx(7, abs=0.5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table(SOURCE[:5], RECEIVER[:5], TIME[:5]), "too few"),
        (table(0 * SOURCE, 0 * RECEIVER), "--geometry"),
        (table(time=TIME / 1e3), "check the units"),
        (table(titles="source_x,source_z,receiver_x,other,time_ms"), "only one end"),
        (table(titles="a,b,c,d,time_ms"), "no columns source_x"),
    ],
    ids=["few", "unplaced", "units", "one height", "untitled"],
)
def test_refusals_name_the_file_and_the_cause(cli, text, cause):
    message = cli("statics", saved(text, "in.csv"), *QUICK, status=1)
    assert "in.csv" in message
    assert cause in message


@pytest.mark.parametrize("method", ["delay-time", "tomography"])
def test_the_model_is_saved_and_drawn(cli, method):
    saved(table(), "in.csv")
    for name in "model.csv", "model.vtk":
        cli("statics", "in.csv", *QUICK, "--method", method, "--model", name, "--qc", "model.png")
    velocity, seen = column("velocity_m_s", "model.csv"), column("coverage", "model.csv") > 0
    assert np.percentile(velocity[seen], [10, 95]) == pytest.approx([600, 2400], rel=0.05)
    last = Path("model.vtk").read_text().split("LOOKUP_TABLE default")[1].split()[: len(velocity)]
    assert np.array(last, float) == pytest.approx(velocity, rel=1e-4)


def test_modelled_times_guide_the_picker(cli):
    line = SAMPLES / "refraction.sgy"
    cli("pick", line, "-o", "picks.csv")
    cli("statics", "picks.csv", *QUICK, "--fitted", "fitted.csv")
    rows = [row.split(",") for row in Path("fitted.csv").read_text().split()]
    for row in rows[1:]:
        row[10], row[13] = "300", "weak"
    saved("\n".join(map(",".join, rows)), "fitted.csv")
    cli("pick", line, "--guide", "fitted.csv", "-o", "guided.csv")
    assert np.nanmedian(np.abs(picks("guided.csv")["time_ms"] - picks()["time_ms"])) < 1


def spoiled(kind):
    source, receiver, time = SOURCE.copy(), RECEIVER.copy(), TIME.copy()
    shot, station = SOURCE[:, 0] == 240, RECEIVER[:, 0] == 130
    if kind == "nulls":
        time[::40] = 9.999
    if kind == "position of the station":
        receiver[station, 0] = 13_000
    if kind == "elevation":
        receiver[station, 2] = -9999
    if kind == "misplaced":
        source[shot, 0] += 30
    if kind == "cable":
        cable = (RECEIVER[:, 0] >= 120) & (RECEIVER[:, 0] <= 230)
        receiver[cable] = PEGS[35 - np.rint(RECEIVER[cable, 0] / 10).astype(int)]
    return table(source, receiver, time)


@pytest.mark.parametrize(
    "kind",
    [
        "nulls",
        "position of the station",
        "elevation",
        "misplaced",
        "cable",
    ],
)
def test_a_blunder_is_named_and_left_out(report, kind):
    found = report(
        "statics", saved(spoiled(kind), "picks.csv"), *QUICK, "--replacement-velocity", 2400
    )
    assert kind in found["messages"]
    assert len(found["blunders"]) == 1
    if kind == "misplaced":
        assert found["blunders"][0]["suggested"][0] == pytest.approx(240, abs=5)
    true = EARTH.statics(EARTH.ground(np.c_[column("x"), column("y")]), 80)
    assert np.median(np.abs(column("static_ms") - 1e3 * true)) < 0.5


def test_a_good_line_has_no_blunders(report):
    assert report("statics", saved(table(), "picks.csv"), *QUICK)["blunders"] == []


def test_a_velocity_in_kilometres_a_second_is_refused():
    with pytest.raises(seisproc.InputError, match="not km/s"):
        seisproc.statics(
            TIME, SOURCE, RECEIVER, settings=seisproc.StaticsSettings(replacement_velocity=2.4)
        )


@pytest.mark.parametrize(
    ("name", "mark"), [("s.png", b"PNG"), ("s.pdf", b"%PDF"), ("s.svg", b"<svg")]
)
def test_the_section_is_drawn_in_the_format_that_its_name_says(cli, name, mark):
    look = (
        "--velocity-range",
        300,
        3000,
        "--colour-map",
        "viridis",
        "--depth",
        30,
        "--exaggeration",
        2,
    )
    cli("statics", saved(table(), "picks.csv"), *QUICK, "--section", name, *look)
    assert mark in Path(name).read_bytes()[:500]
