import numpy as np
import pytest

from builders import SAMPLES, samples, saved, written
from earths import DATA, EARTH, TIMES, low_band_match
from seisproc.survey.traces import Traces


def well_file(trace, name="well.csv", shift=0.0, sign=1):
    rows = [
        f"{1e3 * (t + shift):g};{np.exp(sign * z):.8g}".replace(".", ",")
        for t, z in zip(TIMES, EARTH[trace - 1])
    ]
    return saved("\ufeffWell A\nTime (ms);IMPEDANCE\n" + "\n".join(rows), name)


def test_ties_find_shift_and_polarity_in_a_cube_and_leave_each_well_out(report):
    inline, crossline = np.divmod(np.arange(3 * 120), 120)
    cube = written(Traces.build(-np.tile(DATA, (3, 1)), 0.002, iline=inline, xline=crossline + 1))
    wells = (
        f"{well_file(30, 'a.csv', 0.012)}@inline=1,crossline=30",
        f"{well_file(100, 'b.csv')}@trace=100",
    )
    found = report(
        "lowfreq-expand",
        cube,
        "--well",
        wells[0],
        "--well",
        wells[1],
        "-o",
        "out.sgy",
        "--qc",
        "qc.png",
    )
    assert [well["shift_ms"] for well in found["wells"]] == pytest.approx([-12, 0], abs=1.5)
    assert all(
        well["reversed_polarity"] and well["left_out_correlation"] > 0.8 for well in found["wells"]
    )
    assert low_band_match(-samples()[240:]) > 0.8


def test_a_well_off_the_line_is_refused(cli):
    well = f"{well_file(1)}@cdp=999"
    assert "off the line" in cli(
        "lowfreq-expand", SAMPLES / "section.sgy", "--well", well, "-o", "out.sgy", status=1
    )


def test_penobscot_ties(report, field_data):
    line, well = (
        field_data / "wells/penobscot_xl1155.sgy",
        f"{field_data}/wells/L-30.las@inline=1185",
    )
    found = report(
        "lowfreq-expand", line, "--well", well, "--tie-window", 1000, 2700, "-o", "out.sgy"
    )
    assert found["wells"][0]["tie_correlation"] >= 0.5
