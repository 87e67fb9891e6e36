"""The section, its uncertainty, the depth to bedrock, and what the user can steer."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from builders import picks, saved, written
from lines import LINE
from seisproc.synthetic.files import line_traces
from seisproc.synthetic.nearsurface import NearSurface, within_reach

EARTH = NearSurface()
PEGS = EARTH.ground(np.c_[np.arange(0, 300, 10.0), np.zeros(30)])
TRUE_DEPTH = EARTH.under(PEGS)[0]
BEDROCK = "--method", "tomography", "--bedrock", 1500, "-o", "statics.csv"


@cache
def table(scatter=3e-4):
    source, receiver = within_reach(PEGS[::3], PEGS, 200)
    time = np.abs(np.random.default_rng(0).normal(EARTH.times(source, receiver), scatter))
    rows = [",".join(map(str, row)) for row in np.c_[source[:, ::2], receiver[:, ::2], 1e3 * time]]
    return "\n".join(["source_x,source_z,receiver_x,receiver_z,time_ms", *rows])


def column(name, path="statics.csv"):
    rows = csv.DictReader(Path(path).read_text().splitlines())
    return np.array([float(row[name] or "nan") for row in rows if row.get("kind") != "source"])


def test_the_true_depth_lies_within_the_band_and_repeats(cli):
    cli("statics", saved(table(), "p.csv"), *BEDROCK, "--section", "section.png")
    error, band = np.abs(column("bedrock_depth_m") - TRUE_DEPTH), column("bedrock_uncertainty_m")
    assert np.median(error) < 1.5
    assert np.mean(error <= band) > 0.85
    assert np.median(band) < 0.4 * TRUE_DEPTH.mean()
    first = Path("statics.csv").read_bytes()
    cli("statics", "p.csv", *BEDROCK, "--jobs", 1)
    assert Path("statics.csv").read_bytes() == first


def test_noisier_picks_give_a_less_certain_model_and_an_honest_misfit(report):
    doubts = []
    for scatter in 2e-4, 2e-3:
        found = report("statics", saved(table(scatter), "p.csv"), *BEDROCK, "--model", "m.csv")
        share = column("uncertainty_m_s", "m.csv") / column("velocity_m_s", "m.csv")
        doubts.append(np.median(share[column("coverage", "m.csv") > 0]))
    assert doubts[1] > doubts[0] > 0
    assert found["rms_misfit_ms"] == pytest.approx(2, rel=0.3)
    assert found["holdout_misfit_ms"] > found["misfit_ms"]


def test_a_velocity_that_no_ray_reaches_has_no_depth(cli):
    cli("statics", saved(table(), "p.csv"), *BEDROCK, "--bedrock", 6000)
    assert np.isnan(column("bedrock_depth_m")).all()


def test_a_borehole_constrains_the_depth(cli):
    deeper = TRUE_DEPTH[15] + 3
    holes = saved(f"x,depth to bedrock (m)\n150,{deeper}\n", "holes.csv")
    cli("statics", saved(table(), "p.csv"), *BEDROCK, "--boreholes", holes, "--qc", "qc.png")
    assert column("bedrock_depth_m")[15] == pytest.approx(deeper, abs=1)
    far = saved("x,depth\n900,10\n", "far.csv")
    assert "off the line" in cli("statics", "p.csv", *BEDROCK, "--boreholes", far, status=1)


def test_smoothing_and_the_grids_depth_can_be_set(report):
    usual = report("statics", saved(table(), "p.csv"), *BEDROCK)
    found = report(
        "statics", "p.csv", *BEDROCK, "--smoothing", 30, "--grid-depth", 25, "--model", "m.csv"
    )
    assert found["misfit_ms"] > usual["misfit_ms"]
    assert PEGS[:, 2].min() - 35 < column("z", "m.csv").min() < PEGS[:, 2].max() - 25


@pytest.mark.parametrize(
    "levels",
    [
        "-100 90\n400 100\n900 95\n",
        "Distance (m);Height (m)\n-100;90\n400;100\n900;95\n",
        "x,y,z\n-100,0,90\n400,0,100\n900,0,95\n",
    ],
    ids=["bare", "titled", "with y"],
)
def test_levels_give_the_stations_their_heights(cli, levels):
    line = written(line_traces(LINE))
    cli(
        "pick",
        line,
        "--method",
        "aic",
        "--topography",
        saved(levels, "levels.txt"),
        "-o",
        "picks.csv",
    )
    found = picks()
    for end in "source", "receiver":
        true = np.interp(found[f"{end}_x"], [-100, 400, 900], [90, 100, 95])
        assert found[f"{end}_z"] == pytest.approx(true, abs=0.01)


def test_stations_beyond_the_levels_get_a_warning(cli):
    levels = saved("0 50\n10 51\n20 52\n", "levels.txt")
    told = cli(
        "statics",
        saved(table(), "p.csv"),
        "--method",
        "delay-time",
        "--topography",
        levels,
        "-o",
        "statics.csv",
    )
    assert "beyond its levels" in told
    assert column("z")[:4] == pytest.approx([50, 51, 52, 52])
