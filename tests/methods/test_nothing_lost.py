"""What an output cannot hold is refused or named, and headers suit other programs."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from builders import RAMP, SAMPLES, SEG2_KEYS, read, samples, saved, seg2, word, written
from lines import LINE
from seisproc.survey.traces import Traces
from seisproc.synthetic.files import line_traces
from seisproc.synthetic.refraction import pulse

SHOTS = SAMPLES / "refraction.sgy"
PICKS = "shot,channel,time_ms\n1,2,26.125\n9,9,40.875\n"


@pytest.mark.parametrize(
    "options",
    [["--compare"], ["--guide"], ["--select", "fldr=1", "--edits"], ["--format", "sgt", "--edits"]],
)
def test_an_output_does_not_replace_picks_that_it_would_lose(cli, options):
    given = saved(PICKS, "given.csv")
    assert "would be lost" in cli("pick", SHOTS, *options, given, "-o", given, status=1)
    assert Path(given).read_text() == PICKS


def test_picks_that_a_format_cannot_hold_are_refused(cli):
    assert "whole seconds" in cli("pick", SHOTS, "--pick-word", "237:i4:s", "-o", "o.sgy", status=1)
    depth = 2.0 * np.arange(1, 25)
    down = pulse(0.001 * np.arange(300) - 0.02 - depth[:, None] / 800, 40)
    hole = Traces.build(down, 0.001, fldr=1, tracf=np.arange(24), sx=12, gx=10, gelev=-depth)
    assert "no heights" in cli("pick", written(hole), "-o", "picks.vs", status=1)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("source_x,receiver_x\n100,200\n", "source_y"),
        ("shot,source_x,source_y,receiver_x,receiver_y\n1.5,100,100,200,100\n", "whole number"),
    ],
)
def test_targets_that_would_be_guessed_at_are_refused(cli, table, cause):
    cli("synth", "prestack", "-o", ".")
    targets = saved(table, "targets.csv")
    assert cause in cli(
        "reconstruct", "prestack.sgy", "--targets", targets, "-o", "o.sgy", status=1
    )


def test_null_heights_on_neighbouring_stations_are_named(report):
    height = np.where((LINE.receiver >= 200) & (LINE.receiver <= 220), -999.25, 100)
    rows = np.c_[LINE.source, 100 + 0 * height, LINE.receiver, height, 1e3 * LINE.onset]
    titles = "source_x,source_z,receiver_x,receiver_z,time_ms"
    np.savetxt("picks.csv", rows, "%.3f", ",", header=titles, comments="")
    found = report("statics", "picks.csv", "--method", "delay-time", "-o", "statics.csv")
    assert [one["kind"] for one in found["blunders"]] == ["elevation"] * 3


def test_filter_spares_auxiliary_channels_and_cuts_by_each_delay(cli, noise):
    made = Traces.build(noise((3, 200)), 0.001, trid=np.array([4, 1, 1]))
    cli("filter", written(made), "--band", 1e-7, 80, "-o", "out.sgy")
    assert (samples() == made.samples).all(axis=1).tolist() == [True, False, False]
    late = written(replace(made, start=np.array([0, 0.2, 0.35])))
    cli("filter", late, "--window", 300, 500, "-o", "out.sgy")
    assert np.count_nonzero(samples(), axis=1).tolist() == [0, 100, 151]
    assert "0 to 549 ms" in cli("filter", late, "--window", 600, 700, "-o", "o.sgy", status=1)


def shifted(cli, output, start=0.0):
    x = 10.0 * np.arange(1, 6)
    made = Traces.build(
        pulse(0.001 * np.arange(900) - 0.5 + 0 * x[:, None], 30), 0.001, start, sx=1, gx=x
    )
    rows = ["source,1,0,0,-300.25", *(f"receiver,{one},0,0,{-0.55 * one}" for one in x)]
    statics = saved("\n".join(["kind,x,y,z,static_ms", *rows]), "statics.csv")
    return made, cli("shift", written(made), "--statics", statics, "-o", output)


def test_shift_writes_one_time_scalar_and_tells_of_a_rescaled_delay(cli):
    assert "scalar" not in shifted(cli, "out.sgy")[1]
    assert set(word(215)) == {-10}
    assert "the delay is now stored times 10" in shifted(cli, "out.sgy", start=-0.02)[1]


def test_shift_undoes_itself_in_su(cli):
    made, told = shifted(cli, "out.su")
    assert "statics are rounded" in told
    cli("shift", "out.su", "--undo", "-o", "back.su")
    back = read(Path("back.su").read_bytes()).samples
    assert back[:, 400:] == pytest.approx(made.samples[:, 400:], abs=1e-6)


def test_seg2_gives_signed_offsets_blows_the_date_and_geospaces_components(cli):
    keys = [SEG2_KEYS[0], "RECEIVER_LOCATION {n}0", "SOURCE_LOCATION 25", "STACK 3"]
    date = ["UNITS METERS", "ACQUISITION_DATE 02/FEB/2021", "ACQUISITION_TIME 13:05:09.25"]
    content = bytearray(seg2(RAMP, [*keys, "RECEIVER HORIZONTAL_CROSSLINE"], date))
    content[2] = 0  # the revision
    cli("convert", saved(content, "1.dat"), "-o", "out.sgy")
    assert word(37).tolist() == [-25, -15, -5, 5, 15]
    assert [word(byte)[0] for byte in (29, 31, 157, 159, 161, 163, 165)] == [
        13,
        3,
        2021,
        33,
        13,
        5,
        9,
    ]


def test_reduced_time_is_drawn_and_recognised(cli):
    for name, more in ("a.png", []), ("b.png", ["--reduce", 2000]):
        cli("plot", SHOTS, *more, "-o", name)
    assert Path("a.png").read_bytes() != Path("b.png").read_bytes()
    flat = pulse(LINE.interval * np.arange(300) - 0.1 + 0 * LINE.onset[:, None], 30)
    reduced = written(line_traces(replace(LINE, samples=flat)))
    assert "reduced time" in cli("pick", reduced, "-o", "picks.csv")
    assert "reduced time" not in cli("pick", SHOTS, "-o", "picks.csv")
