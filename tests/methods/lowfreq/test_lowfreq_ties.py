"""The survey's phase, what a tie saves, and sections with the flaws of field data."""

import numpy as np
import pytest
from scipy import signal

import seisproc
from builders import picks, samples, saved, written
from earths import AXIS, DATA, EARTH, TIMES, low_band_match
from seisproc import Well
from seisproc.core.numerics.robust import correlation
from seisproc.core.rocks import reflectivity
from seisproc.synthetic.files import section_traces
from seisproc.synthetic.reflection import folded_earth, recorded, with_ringing

WELL = Well(TIMES, EARTH[60], (60,))


def rotated(data, degrees):
    return AXIS.filter(data, np.exp(1j * np.radians(degrees)) + 0 * AXIS.hertz)


def las(trace, name="a.las", sign=1):
    """At 2000 m/s a metre of depth is a millisecond, and density makes the beds."""
    density = 2.2 * np.exp(sign * (EARTH[trace - 1] - EARTH.mean()) / 2)
    rows = [f"{100 + 1e3 * t:g} 500 {rho:.5f}" for t, rho in zip(TIMES, density)]
    return saved("\n".join(["~C", "DEPT.M :", "DT.US/M :", "RHOB.G/CC :", "~A", *rows]), name)


def expand(report, data, *options):
    return report("lowfreq-expand", written(section_traces(data, 0.002)), "-o", "out.sgy", *options)


def test_ringing_is_replaced_and_is_no_evidence_against_the_log():
    found = seisproc.lowfreq_expand(with_ringing(DATA), 0.002, wells=[WELL])
    band = AXIS.above(6, 7) - AXIS.above(11, 12)
    assert correlation(*AXIS.filter(np.array([found.samples, reflectivity(EARTH)]), band)) > 0.85
    assert found.holdout_correlation == pytest.approx(low_band_match(found.samples), abs=0.2)


def test_impedance_keeps_its_contrasts_where_the_traces_fade():
    earth = folded_earth(3, 40, 1500, 900)
    data = recorded(reflectivity(earth), 0.002, 20, 1) * np.geomspace(1, 0.1, 1500)
    well = Well(0.002 * np.arange(1500), earth[20], (20,))
    found = np.log(seisproc.lowfreq_expand(data, 0.002, wells=[well]).impedance)
    for part in np.split(signal.detrend([found, earth]), 3, axis=-1):
        assert part[0].std() / part[1].std() == pytest.approx(1, abs=0.3)


def test_a_log_fades_where_the_beds_change_and_not_before():
    earth = np.vstack([EARTH, folded_earth(9, 400, layers=120)])
    data = recorded(reflectivity(earth), 0.002, 10, 1)
    found = seisproc.lowfreq_expand(data, 0.002, wells=[Well(TIMES, EARTH[0], (0,))])
    band = AXIS.above(2, 3) - AXIS.above(5, 6)
    size = AXIS.filter(found.samples, band).std(axis=1)
    share = size[:120] / AXIS.filter(reflectivity(EARTH), band).std(axis=1)
    assert share[100] > 0.85 * share[0]
    assert size[400:].mean() < 0.6 * size[0]


def test_the_background_is_the_log_without_its_recorded_band(report):
    found = expand(
        report, DATA, f"--well={las(61)}@trace=61,start=200", "--no-tie", "--background=b.sgy"
    )
    assert found["logged_ms"][0] == pytest.approx(200, abs=5)
    assert "extrapolated" in found["messages"]
    expand(report, DATA, f"--well={las(61)}@trace=61,start=0", "--background=b.sgy")
    difference = np.log(samples("b.sgy")[60] / 4.4e6) - (EARTH[60] - EARTH.mean()) / 2
    assert np.abs(AXIS.filter(difference, 1 - AXIS.above(6, 8))).max() < 0.01
    assert (
        AXIS.filter(signal.detrend(np.log(samples("b.sgy")[60])), AXIS.above(25, 30)).std() < 0.003
    )


def test_a_well_of_another_phase_is_named_and_outvoted(report):
    wells = [
        f"--well={las(n, f'{n}.las', 1 if n < 90 else -1)}@trace={n},start=0" for n in (10, 50, 100)
    ]
    found = expand(report, rotated(DATA, 60), *wells)
    assert found["phase_degrees"] == pytest.approx(60, abs=12)
    assert [well["agrees_in_phase"] for well in found["wells"]] == [True, True, False]
    assert "100.las: it ties at" in found["messages"]


def test_a_well_off_the_line_has_less_say(report):
    earth = EARTH + np.linspace(0, 1.5, 120)[:, None] * (folded_earth(5, layers=120) - EARTH.mean())
    wells = (
        f"--well={las(1)}@x=12.5,y=0,start=0",
        f"--well={las(2, 'b.las', -1)}@x=25,y=1400,start=0",
    )
    found = expand(report, recorded(reflectivity(earth), 0.002, 10, 1), *wells)
    assert found["wells"][1]["nearness"] < 0.8 * found["wells"][0]["nearness"]
    assert abs(found["phase_degrees"]) < 15


def test_a_given_phase_is_kept(report):
    found = expand(report, rotated(DATA, 60), f"--well={las(61)}@trace=61,start=0", "--phase=40")
    assert found["phase_degrees"] == found["wells"][0]["phase_degrees"] == pytest.approx(40)


def test_check_shots_are_not_moved_past_their_limit(report):
    shots = saved("md_m,twt_ms\n100,50\n898,848", "shots.csv")
    (well,) = expand(report, DATA, f"--well={las(61)}@trace=61,checkshots={shots}")["wells"]
    assert abs(well["shift_ms"]) <= 20
    assert well["stretch"] == 0


def test_a_saved_tie_gives_the_same_result(report):
    data, saving = rotated(DATA, 60), ["--save-wavelet=w.csv", "--save-time-depth=td.csv"]
    expand(report, data, f"--well={las(61)}@trace=61,start=14", *saving)
    table, first = picks("td.csv"), samples()
    assert table["twt_ms"] == pytest.approx(table["md_m"] - 100, abs=1.5)
    expand(report, data, "--well=a.las@trace=61,checkshots=td.csv", "--wavelet=w.csv", "--no-tie")
    assert (samples() - first).std() < 0.05 * (first - data).std()


def test_a_well_in_time_has_no_depths_to_save(cli):
    well = saved("time_ms,impedance\n0,5e6\n400,6e6\n700,5e6", "well.csv")
    line = written(section_traces(DATA, 0.002))
    options = f"--well={well}@trace=1", "--save-time-depth=td.csv", "-o", "out.sgy"
    assert "well.csv: it is in time" in cli("lowfreq-expand", line, *options, status=1)
