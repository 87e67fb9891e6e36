import numpy as np
import pytest
from scipy import ndimage

import seisproc
from builders import SAMPLES, samples, saved, written
from earths import DATA, EARTH, TIMES, low_band_match
from seisproc.core.numerics.robust import correlation
from seisproc.core.rocks import reflectivity
from seisproc.methods.lowfreq.wavelet import Axis
from seisproc.survey.traces import Traces
from seisproc.synthetic.files import section_traces
from seisproc.synthetic.reflection import folded_earth, recorded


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


def test_a_well_at_45_degrees_through_dipping_beds(report, noise):
    """Density makes the beds, so that at 2000 m/s a metre of depth is a millisecond."""
    beds = ndimage.gaussian_filter1d(np.cumsum(noise(3000)) / 40 + noise(3000), 1.5)

    def density(x, depth):
        return 2.2 + 0.2 * np.tanh(np.interp(depth - 0.15 * x, np.arange(3000) - 500, beds))

    x, measured = 12.5 * np.arange(120), np.arange(50.0, 1600)
    earth = np.log(density(x[:, None], 2.0 * np.arange(600)))
    line = written(section_traces(recorded(reflectivity(earth), 0.002, 15, 1), 0.002))
    down = measured / np.sqrt(2)
    rows = [f"{md} 500 {rho:.5f}" for md, rho in zip(measured, density(x[9] + down, down))]
    log = saved("\n".join(["~C", "DEPT.M :", "DT.US/M :", "RHOB.G/CC :", "~A", *rows]), "a.las")
    well = f"{log}@trace=10,start={down[0]}"
    path = saved("md,inclination,azimuth\n0,45,90\n2000,45,90", "dev.csv")
    found = report("lowfreq-expand", line, "--well", f"{well},deviation={path}", "-o", "out.sgy")
    tie = found["wells"][0]
    assert tie["tied"]
    assert tie["tie_correlation"] > 0.8
    assert abs(tie["shift_ms"]) < 2
    low = Axis(600, 0.002).above(1, 2) - Axis(600, 0.002).above(5, 7)
    bands = Axis(600, 0.002).filter(np.array([samples(), reflectivity(earth)]), low)
    assert correlation(*bands[..., 150:450]) > 0.85
    assert not report("lowfreq-expand", line, "--well", well, "-o", "out.sgy")["wells"][0]["tied"]


def test_a_well_from_another_earth_changes_nothing(report):
    other = np.exp(folded_earth(7, layers=150)[0])
    rows = [f"{1e3 * time:g},{value:g}" for time, value in zip(TIMES, other)]
    well, line = (
        saved("time_ms,impedance\n" + "\n".join(rows), "w.csv"),
        written(section_traces(DATA, 0.002)),
    )
    report("lowfreq-expand", line, "-o", "alone.sgy")
    found = report("lowfreq-expand", line, "--well", f"{well}@x=700,y=900", "-o", "out.sgy")
    tie = found["wells"][0]
    assert (tie["tied"], tie["shift_ms"], tie["stretch"], tie["phase_degrees"]) == (False, 0, 0, 0)
    assert "not tied" in found["messages"]
    assert "900 m from the nearest trace" in found["messages"]
    assert np.array_equal(samples(), samples("alone.sgy"))


def test_one_trace_does_not_reassure(report):
    blocky = recorded(reflectivity(folded_earth(1, layers=12)), 0.002, 25, 1)[:1]
    found = report("lowfreq-expand", written(section_traces(blocky, 0.002)), "-o", "out.sgy")
    assert found["holdout_interval"][0] <= 0 < found["holdout_correlation"]
    assert "a guess" in found["messages"]


@pytest.mark.parametrize("shape", [(700,), (70, 70)])
def test_tiles_give_what_the_whole_gives(cli, shape):
    place = np.indices(shape).reshape(len(shape), -1)
    earth = folded_earth(1, sum(shape), 200, layers=12)[place.sum(axis=0)]
    data = recorded(reflectivity(earth), 0.002, 10, 1)
    words = dict(zip(("cdp",) if len(shape) == 1 else ("iline", "xline"), place + 1))
    cli("lowfreq-expand", written(Traces.build(data, 0.002, **words)), "-o", "out.sgy")
    whole = seisproc.lowfreq_expand(data.reshape(*shape, -1), 0.002).samples.reshape(data.shape)
    apart = (samples("out.sgy") - whole).std(axis=1) / (whole - data).std()
    assert apart.max() < 0.03
    assert np.percentile(apart, 99.9) < 0.02
