"""What users stored with a release opens whole.

Commit 1e58f9b wrote `format1/`. Commit 169c79c wrote the statics in `format1/tables/`, and the
edits there are laid out as its page saves them. Commit c063e08 wrote `format1/columns/`.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from builders import picks, word
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.reader import open_survey
from seisproc.methods.shared.line import open_line

STORED = Path(__file__).with_name("format1")


def test_its_segy_converts_to_the_same_traces_and_headers(cli):
    cli("convert", STORED / "line.sgy", "-o", "out.sgy")
    assert Path("out.sgy").read_bytes()[3200:] == (STORED / "line.sgy").read_bytes()[3200:]


@pytest.mark.parametrize("name", ["picks.csv", "picks.sgt"])
def test_its_picks_reach_their_traces(name):
    stored = picks(STORED / "picks.csv")
    survey = open_survey([str(STORED / "line.sgy")], Overrides())
    times = open_line(survey, needs_positions=True).picks_from(str(STORED / name))
    trusted = np.where(stored["status"] == "ok", stored["time_ms"], np.nan)
    assert np.isfinite(trusted).sum() > 30
    assert 1e3 * times == pytest.approx(trusted, abs=1e-3, nan_ok=True)


def test_its_picks_serve_as_geometry(cli):
    cli("convert", STORED / "line.sgy", "--geometry", STORED / "picks.csv", "-o", "out.sgy")
    assert np.array_equal(word(81), word(81, STORED / "line.sgy"))


def test_its_report_has_todays_format(report):
    today = report("pick", STORED / "line.sgy", "-o", "picks.csv")
    stored = json.loads((STORED / "picks.json").read_text())
    assert today["format"] == stored["format"]
    assert today.keys() >= stored.keys()


def test_its_statics_shift_the_traces_by_their_sum(cli):
    cli("shift", STORED / "line.sgy", "--statics", STORED / "tables/statics.csv", "-o", "out.sgy")
    assert word(103)[0] == -11783 - 10847  # microseconds


def test_its_edits_are_kept(cli):
    cli("pick", STORED / "line.sgy", "--edits", STORED / "tables/edits.csv", "-o", "picks.csv")
    assert picks()["time_ms"][1] == 60.5
    assert picks()["edited"][1:3].tolist() == ["picked", "rejected"]


def test_its_statics_report_has_todays_format(report):
    today = report("statics", STORED / "picks.csv", "-o", "statics.csv")
    assert today.keys() >= json.loads((STORED / "tables/statics.json").read_text()).keys()


@pytest.mark.parametrize("name", ["picks.csv", "picks.vs"])
def test_its_later_picks_give_the_statics_that_were_stored(cli, name):
    cli("statics", STORED / "columns" / name, "--replacement-velocity", 2450, "-o", "statics.csv")
    stored, today = (
        np.genfromtxt(path, delimiter=",", names=True)
        for path in (STORED / "columns/statics.csv", "statics.csv")
    )
    assert today["x"] == pytest.approx(stored["x"])
    assert (np.abs(today["static_ms"] - stored["static_ms"]) < stored["uncertainty_ms"]).all()


def test_its_later_statics_shift_the_traces(cli):
    table = np.genfromtxt(STORED / "columns/statics.csv", delimiter=",", names=True)
    cli("shift", STORED / "line.sgy", "--statics", STORED / "columns/statics.csv", "-o", "out.sgy")
    assert word(103)[0] == round(1e3 * (table["static_ms"][0] + table["static_ms"][3]))
