"""Nodes, long records, accepted picks, and every public line that an analyst has picked."""

from pathlib import Path

import numpy as np
import pytest

import seisproc
from builders import picks, saved, written
from lines import LINE
from seisproc.synthetic import land
from seisproc.synthetic.files import land_traces
from seisproc.synthetic.refraction import pulse


@pytest.mark.parametrize(
    ("name", "within_ms", "right", "wrong_and_ok"),
    [
        ("hammer60", 5, 0.98, 0.01),
        ("hammer24", 3, 0.93, 0.05),
        ("short24", 2.75, 0.95, 0.03),
        ("single24", 6.25, 0.95, 0.03),
        ("close24", 3, 0.87, 0.09),
        ("faint48", 9, 0.82, 0.05),
        ("crackle48", 4, 0.7, 0.28),
        ("shear96", 7.5, 0.84, 0.08),
    ],
)
def test_every_line_with_an_analysts_picks(field_data, name, within_ms, right, wrong_and_ok):
    line = field_data / "refraction" / name
    found = seisproc.methods.pick(seisproc.read(f"{line}.sgy"), compare=f"{line}_picks.csv")
    known = np.isfinite(found.others)
    close = (1e3 * np.abs(found.picks.time - found.others) <= within_ms)[known]
    assert close.mean() >= right
    assert np.mean(~close & (found.picks.status[known] == "ok")) <= wrong_and_ok


def test_scattered_nodes_go_through_every_command(cli, report):
    made = land.land_nodes(1, nodes=400, shots=60)
    nodes = written(land_traces(made))
    cli("svi", nodes, "-o", "lifted.sgy")
    cli("pick", "lifted.sgy", "-o", "picks.csv")
    found = picks()
    right = np.abs(found["time_ms"] / 1e3 - made.onset) < made.period / 4
    assert right.mean() > 0.88
    assert np.mean(~right & (found["status"] == "ok")) < 0.04
    cli("statics", "picks.csv", "-o", "statics.csv")
    assert Path("statics.csv").read_text().count("receiver,") == 398  # two pairs share a place
    assert report("shift", nodes, "--statics", "statics.csv", "-o", "out.sgy")["missing"] == 0
    assert report("reconstruct", "out.sgy", "-o", "filled.sgy")["leakage"] < 0.05
    cli("review", nodes, "--picks", "picks.csv", "--shots", "1-2", "-o", "page.html")


def test_slow_waves_long_after_the_first_arrivals_change_nothing():
    count = LINE.samples.shape[1]
    time = LINE.interval * np.arange(3 * count)
    long = np.pad(LINE.samples, ((0, 0), (0, 2 * count))) + 5 * pulse(time - time[count + 50], 6)
    ends = LINE.interval, LINE.source, LINE.receiver
    short, whole = (seisproc.pick(one, *ends) for one in (LINE.samples, long))
    assert whole.period == pytest.approx(short.period, rel=0.1)
    assert np.mean(np.abs(whole.time - LINE.onset) < 0.006) > 0.98


def test_accepting_doubtful_picks_changes_no_other(cli, field_data):
    line = field_data / "refraction/faint48.sgy"
    cli("pick", line, "-o", "before.csv")
    before = picks("before.csv")
    rows = np.flatnonzero(before["status"] == "weak")[::5]
    table = [f"{before['shot'][n]:g},{before['channel'][n]:g},{before['time_ms'][n]}" for n in rows]
    cli(
        "pick",
        line,
        "--edits",
        saved("\n".join(["shot,channel,time_ms", *table]), "e.csv"),
        "-o",
        "picks.csv",
    )
    ok, after = before["status"] == "ok", picks()
    assert len(rows) > 5
    assert (after["status"][ok] == "ok").all()
    assert np.array_equal(after["time_ms"][ok], before["time_ms"][ok])
