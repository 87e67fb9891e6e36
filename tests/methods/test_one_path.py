"""Each command gives what its function gives."""

import json
from pathlib import Path

import numpy as np
import pytest

import seisproc
from builders import SAMPLES, samples, saved, segy
from seisproc import FilterSettings, methods

SHOTS, GATHER, SECTION = (SAMPLES / f"{name}.sgy" for name in ("refraction", "gather", "section"))
TRUTH, WELL = SAMPLES / "refraction_truth.csv", SAMPLES / "well.csv"
CASES = {
    "pick": (
        [SHOTS, "--compare", TRUTH],
        lambda: methods.pick(seisproc.read(SHOTS), compare=TRUTH),
    ),
    "svi": (
        [SHOTS, "--guide", TRUTH],
        lambda: methods.svi(seisproc.read(SHOTS), guide=seisproc.read_picks(TRUTH), workers=2),
    ),
    "stack": ([SHOTS, SHOTS], lambda: methods.stack(seisproc.read([SHOTS, SHOTS]))),
    "filter": (
        [SHOTS, "--band", 10, 90, "--select", "fldr=2-3", "--delay", -4],
        lambda: methods.filter(
            seisproc.read(SHOTS, select="fldr=2-3", delay=-0.004), FilterSettings(band=(10.0, 90.0))
        ),
    ),
    "reconstruct": (
        [GATHER, "--densify", 2],
        lambda: methods.reconstruct(seisproc.read(GATHER), densify=2),
    ),
    "lowfreq-expand": (
        [SECTION, "--well", f"{WELL}@trace=61"],
        lambda: methods.lowfreq_expand(
            seisproc.read(SECTION), wells=[seisproc.read_well(WELL, trace=61)]
        ),
    ),
}


@pytest.mark.parametrize("command", CASES)
def test_the_same_file_report_and_warnings(cli, command):
    options, function = CASES[command]
    messages = cli(command, *options, "-o", "theirs", "--report", "report.json")
    result = function()
    assert {"format": 1} | result.report == json.loads(Path("report.json").read_text())
    result.write("ours")
    assert Path("ours").read_bytes() == Path("theirs").read_bytes()
    assert result.warnings == [
        line.split("warning: ")[1] for line in messages.splitlines() if "warning: " in line
    ]
    assert result.figure().axes


def test_results_feed_the_next_method_as_files_do(cli):
    cli("svi", SHOTS, "-o", "svi.sgy")
    cli("pick", "svi.sgy", "-o", "picks.csv")
    cli("statics", "picks.csv", "-o", "statics.csv")
    cli("shift", SHOTS, "--statics", "statics.csv", "-o", "out.sgy")
    line = seisproc.read(SHOTS)
    model = methods.statics(methods.pick(methods.svi(line)))
    model.write("ours.csv")
    assert Path("ours.csv").read_bytes() == Path("statics.csv").read_bytes()
    assert np.array_equal(methods.shift(line, model).survey.samples, samples())


def test_a_result_holds_the_warnings_of_reading(tmp_path):
    data = samples(GATHER)
    data[3, 5] = np.nan
    survey = seisproc.read(saved(segy(data), tmp_path / "in.sgy"))
    assert "NaN or infinite" in methods.reconstruct(survey).warnings[0]


def test_overrides_are_taken_as_the_commands_take_them(tmp_path):
    path = saved(segy(trace={221: ("i", [5, 6, 7, 8, 9])}), tmp_path / "in.sgy")
    survey = seisproc.read(
        path, header="iline=221", receiver_spacing=2, source_spacing=(1, -3), interval=0.001
    )
    assert survey.table["iline"].tolist() == [5, 6, 7, 8, 9]
    assert (survey.interval, len(set(survey.table["gx"]))) == (0.001, 5)


def test_array_functions_warn_and_refuse_as_the_commands_do():
    source, receiver = np.meshgrid([0.0, 10, 20], 25 + 5.0 * np.arange(40))
    source, receiver = source.ravel(), receiver.ravel()
    time = np.minimum((receiver - source) / 600, 0.03 + (receiver - source) / 2500)
    with pytest.warns(UserWarning, match="shot from one side"):
        seisproc.statics(time, source, receiver)
    with pytest.raises(seisproc.InputError, match="check the units"):
        seisproc.statics(1e3 * time, source, receiver)
