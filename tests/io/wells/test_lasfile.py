"""LAS files that say the same as a plain one in another way."""

import numpy as np
import pytest

import seisproc
from builders import saved
from seisproc.errors import InputError
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.las import read_las
from seisproc.io.wells.series import read_wavelet

DEPTH = 400 + 0.5 * np.arange(200)
SONIC, DENSITY = 300 + 40 * np.sin(DEPTH / 9), 2.3 + 0.2 * np.cos(DEPTH / 5)
PLAIN = [("DEPT.M", DEPTH), ("DT.US/M", SONIC), ("RHOB.G/CC", DENSITY)]
UPPER, LOWER = (np.where(logged, SONIC, -999.25) for logged in (DEPTH < 450, DEPTH >= 450))


def text(curves, between=" ", version="", titles=("~Curve", "~A"), more=""):
    rows = [between.join(f"{x:.6f}" for x in row) for row in zip(*(values for _, values in curves))]
    names = [f"{name} : remark" for name, _ in curves]
    return "\n".join(
        ["~V", version, "~W", "NULL. -999.25 :", titles[0], *names, titles[1], *rows, more]
    )


def logged(content, start=0.1):
    return np.array(read_las(content, GivenWell("a.las", start=start))[:2])


SAME = {
    "two runs": text([PLAIN[0], ("DT.US/M", UPPER), ("DT.US/M", LOWER), PLAIN[2]]),
    "a numbered run": text([PLAIN[0], ("DT.US/M", UPPER), ("DT2.US/M", LOWER), PLAIN[2]]),
    "a shear log called DT2": text([*PLAIN, ("DT2.US/M", 1.8 * SONIC)]),
    "other names": text(
        [PLAIN[0], ("DTS.US/M", 2 * SONIC), ("BATC.usec/m", SONIC), ("RHO8.g/cm3", DENSITY)]
    ),
    "wrong units": text([PLAIN[0], ("DT.US/F", SONIC), ("RHOB.G/CC", 1e3 * DENSITY)]),
    "tenths of an inch": text([("DEPT..1IN", DEPTH / 0.00254), *PLAIN[1:]]),
    "wrapped": text(PLAIN, "\n", "WRAP. YES :"),
    "version 3": text(
        PLAIN,
        ",",
        "DLM . COMMA :",
        ("~Log_Definition", "~Log_Data | Log_Definition"),
        "~Core_Definition\nTOP.M :\n~Core_Data | Core_Definition\n450",
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_log(name):
    assert logged(SAME[name]) == pytest.approx(logged(text(PLAIN)))


def test_elevations_have_their_own_units():
    feet, metres = (
        logged(text(PLAIN, more=f"~P\nKB.{unit} {112 / size} :\nGL.M 100 :"), start=None)
        for unit, size in (("FT", 0.3048), ("M", 1))
    )
    assert feet == pytest.approx(metres)


def test_a_row_that_lacks_a_value_is_refused():
    with pytest.raises(InputError, match="line 210: 2 values for 3 curves"):
        logged(text(PLAIN, more="500 300"))


def test_a_gap_leaves_the_rest_of_a_log_unchanged():
    times = np.delete(1e-4 * np.arange(1000), np.s_[500:540])
    log, _ = seisproc.Well(times, np.full(len(times), 15.5), (0,)).sampled(50, 0.002)
    assert log == pytest.approx(15.5)


@pytest.mark.parametrize(("shape", "first"), [([0, -1, 3, -1, 0], -4), ([3, -2, 1, 0, 0], 0)])
def test_a_wavelet_from_time_0_is_centred_unless_it_is_causal(cli, shape, first):
    rows = [f"{2 * n},{amplitude}" for n, amplitude in enumerate(shape)]
    times, _ = read_wavelet(saved("\n".join(["time_ms,amplitude", *rows]), "w.csv"))
    assert 1e3 * times[0] == first


@pytest.mark.parametrize("height", ["100 114", "1e999"])
def test_a_height_that_is_no_plain_number_gives_no_start_time(height):
    content = text(PLAIN).replace("~Curve", f"KB.M {height} :\nGL.M 5 :\n~Curve")
    with pytest.raises(InputError, match="start time is unknown"):
        logged(content, start=None)


def test_an_overflow_is_a_null_and_a_row_of_titles_is_skipped():
    plain, value = text(PLAIN), f"{SONIC[50]:.6f}"
    nulled = logged(plain.replace(value, "-999.25"))
    assert logged(plain.replace(value, "********")) == pytest.approx(nulled)
    assert logged(plain.replace("~A\n", "~A\nDEPT DT RHOB\n")) == pytest.approx(logged(plain))


def test_a_section_is_known_by_the_name_after_its_bar():
    core = "~Core_Definition\nTOP.M :\nPORO.% :\n~Core[1] | Core_Definition\n410 12\n420 14\n"
    titles = f"{core}~Log_Definition", "~Log | Log_Definition"
    found = logged(text(PLAIN, version="VERS. 3.0 :", titles=titles))
    assert found == pytest.approx(logged(text(PLAIN)))
