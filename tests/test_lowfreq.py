import numpy as np
import pytest
from builders import SAMPLES, samples, saved, written

import seisproc
from seisproc import InputError, LowfreqSettings, Well
from seisproc.core.lowfreq.wavelet import Axis
from seisproc.core.lowfreq.wells import reflectivity
from seisproc.core.robust import correlation
from seisproc.io.las import read_las
from seisproc.synthetic.reflection import folded_earth, paper_spikes, recorded, ricker
from seisproc.traces import Traces

AXIS, EARTH = Axis(400, 0.002), folded_earth(1, layers=120)
DATA, TIMES = recorded(reflectivity(EARTH), 0.002, 10, 1), 0.002 * np.arange(400)


def low_band_match(found, earth=EARTH):
    band = AXIS.above(0.5, 1.5) - AXIS.above(5, 7)
    return correlation(AXIS.filter(found, band), AXIS.filter(reflectivity(earth), band))


def well_file(trace, name="well.csv", shift=0.0, sign=1):
    rows = [f"{1e3 * (t + shift):g};{np.exp(sign * z):.8g}".replace(".", ",") for t, z in zip(TIMES, EARTH[trace - 1])]
    return saved("\ufeffWell A\nTime (ms);IMPEDANCE\n" + "\n".join(rows), name)


@pytest.mark.parametrize("snr_db", [14.72, 9.41, 5.10, 3.14])
def test_the_well_beats_plain_inversion_on_the_papers_spikes(snr_db):
    spikes, axis = paper_spikes(), Axis(500, 0.001)
    data, low = recorded(spikes, 0.001, snr_db, 1)[None], 1.0 * (axis.hertz <= 10)
    well, errors = Well(0.001 * np.arange(500), 2 * np.cumsum(spikes), (0,)), []
    for wells in ([], [well]):
        settings, wavelet = LowfreqSettings("sparse", tie=False), ricker(0.001 * np.arange(-80, 81))
        found = seisproc.lowfreq_expand(data, 0.001, wells=wells, wavelet=wavelet, settings=settings).reflectivity[0]
        found, true = axis.filter(found, low), axis.filter(spikes, low)
        errors.append(np.sqrt(1 - correlation(found, true) ** 2))  # what remains after the best scaling
    assert errors[1] < min(0.6 * errors[0], 0.15), errors


def test_a_well_reaches_along_folded_reflectors_and_spares_the_recorded_band():
    data = DATA.copy()
    data[20], data[:, :8] = 0, 0
    found = seisproc.lowfreq_expand(data, 0.002, wells=[Well(TIMES, EARTH[60], (60,))])
    assert low_band_match(found.samples[:20], EARTH[:20]) > 0.85
    assert found.holdout_correlation > 0.7
    high = AXIS.above(25, 27)
    assert np.linalg.norm(AXIS.filter(found.samples - data, high)) < 0.03 * np.linalg.norm(AXIS.filter(data, high))
    assert not found.samples[20].any()
    assert not found.samples[:, :8].any()
    assert np.median(found.impedance[30:, 8:] / np.exp(EARTH[30:, 8:])) == pytest.approx(1, abs=0.03)


def test_the_holdout_tells_sparse_from_dense_reflectivity():
    blocky = recorded(reflectivity(folded_earth(1, layers=12)), 0.002, 15, 1)
    wavelet = ricker(0.002 * np.arange(-80, 81))
    sparse, dense = (
        seisproc.lowfreq_expand(data, 0.002, wavelet=wavelet).holdout_correlation for data in (blocky, DATA)
    )
    assert dense < 0.5 < sparse


def test_ties_find_shift_and_polarity_in_a_cube_and_leave_each_well_out(report):
    inline, crossline = np.divmod(np.arange(3 * 120), 120)
    cube = written(Traces.build(-np.tile(DATA, (3, 1)), 0.002, iline=inline, xline=crossline + 1))
    wells = f"{well_file(30, 'a.csv', 0.012)}@inline=1,crossline=30", f"{well_file(100, 'b.csv')}@trace=100"
    found = report("lowfreq-expand", cube, "--well", wells[0], "--well", wells[1], "-o", "out.sgy", "--qc", "qc.png")
    assert [well["shift_ms"] for well in found["wells"]] == pytest.approx([-12, 0], abs=1.5)
    assert all(well["reversed_polarity"] and well["left_out_correlation"] > 0.8 for well in found["wells"])
    assert low_band_match(-samples()[240:]) > 0.8


def test_a_well_off_the_line_is_refused(cli):
    well = f"{well_file(1)}@cdp=999"
    assert "off the line" in cli("lowfreq-expand", SAMPLES / "section.sgy", "--well", well, "-o", "out.sgy", status=1)


def las(unit="US/F"):
    """Depth runs upward; 100 us/ft over 50 us/ft, with a spike and a null other than the declared one."""
    rows = [
        f"{depth} {-9999 if depth == 1020 else 250 if depth == 1050 else 100 if depth < 1100 else 50}"
        for depth in range(1200, 999, -1)
    ]
    return "\n".join(
        ["~V", "VERS. 2.0 :", "WRAP. NO :", "~W", "NULL. -999.25 :", "~C", "DEPT.FT :", f"DT.{unit} :", "~A", *rows]
    )


def test_las_becomes_impedance_in_time(cli):
    times, log = read_las("a.las", las(), {"start": "500"})
    assert (times[0], times[-1]) == pytest.approx((0.5, 0.53), abs=1e-4)
    assert np.exp(log[times < 0.519]) == pytest.approx(3048 * 310 * 3048**0.25)
    shots = saved("depth_ft,time_ms\n1000,400\n1200,440", "shots.csv")
    assert read_las("a.las", las(), {"checkshots": shots})[0][[0, -1]] == pytest.approx([0.4, 0.44])
    with pytest.raises(InputError, match="sonic-unit="):
        read_las("a.las", las("FURLONG"), {"start": "500"})
    with pytest.raises(InputError, match="start=MS"):
        read_las("a.las", las(), {})


def test_penobscot_ties(report, field_data):
    line, well = field_data / "wells/penobscot_xl1155.sgy", f"{field_data}/wells/L-30.las@inline=1185"
    found = report("lowfreq-expand", line, "--well", well, "--tie-window", 1000, 2700, "-o", "out.sgy")
    assert found["wells"][0]["tie_correlation"] >= 0.5


@pytest.mark.parametrize(
    ("interval", "well", "cause"),
    [
        (2, Well(TIMES, EARTH[0], (0,)), "in seconds"),
        (0.002, Well(TIMES, EARTH[0], (120,)), "not within"),
        (0.002, Well(TIMES, np.exp(EARTH[0]), (0,)), "logarithm"),
    ],
)
def test_slips_in_python_are_refused(interval, well, cause):
    with pytest.raises(InputError, match=cause):
        seisproc.lowfreq_expand(DATA, interval, wells=[well])
