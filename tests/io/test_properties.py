"""What holds for any survey, and for any damage. `SEISPROC_EXAMPLES` makes the search longer."""

import tempfile
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from builders import RAMP, REVISION_1, REVISION_2, SEG2_KEYS, Collected, read, seg2, segy, survey_of
from seisproc.errors import InputError
from seisproc.io.matching import TraceKeys, match
from seisproc.io.picks import read_picks
from seisproc.io.seismic.writer import TraceWriter
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.las import read_las
from seisproc.survey import headers, positions
from seisproc.survey.positions import FOOT

SCALARS = st.sampled_from([0, 1, 10, 100, -10, -100, -1000])
WORDS = st.lists(st.integers(-99_999, 99_999), min_size=5, max_size=5)


@given(
    WORDS,
    SCALARS,
    SCALARS,
    st.sampled_from("<>"),
    st.booleans(),
    st.booleans(),
    st.integers(-300, 300),
    st.sampled_from([0, 10, -10]),
)
def test_positions_and_times_come_back(words, plan, height, order, feet, su, delay, time_scalar):
    delay *= 10 if su else 1  # SU holds whole milliseconds
    trace = dict(zip((73, 81, 41, 45, 49), (("i", value) for value in words)))
    trace |= {71: ("h", plan), 69: ("h", height), 109: ("h", delay), 215: ("h", time_scalar)}
    content = segy(order=order, binary=REVISION_1 | {3255: ("h", 1 + feet)}, trace=trace)
    first, output = survey_of(content), Collected()
    TraceWriter(output, first.header, "note", su).write(first.read(np.arange(5)))
    back = survey_of(bytes(output))
    source, receiver = positions.ends(back.table, back.header.in_feet)
    sx, gx = headers.scaled(np.array(words[:2]), plan)
    gz, surface, depth = headers.scaled(np.array(words[2:]), height)
    metres = np.array([sx, 0, surface - depth, gx, 0, gz]) * (FOOT if feet else 1)
    assert np.r_[source[0], receiver[0]] == pytest.approx(metres, abs=2e-3, rel=1e-8)
    assert 1e3 * back.table["start"][0] == pytest.approx(headers.scaled(delay, time_scalar))


def read_traces(content):
    assert np.isfinite(read(content).samples).all()


def read_with(**given):
    with tempfile.NamedTemporaryFile() as file:
        file.write(given.get("sps") or given.get("sgt") or b"")
        file.flush()
        if "sps" in given:
            return read(segy(), geometry=(file.name,))
        found, ends = read_picks(file.name), [(np.zeros((1, n)),) * 2 for n in (3, 2)]
        return match(found, found.time > 0, TraceKeys(np.ones((1, 2)), np.arange(1), *ends, 9))


def read_log(content):
    assert np.isfinite(read_las(content.decode("latin-1"), GivenWell("a.las"))).all()


POINT = "{}      7.00{:10.2f}  1G1   0 2.0" + 12 * " " + "{:9.1f}       0.0 100.0"
SPS = [
    "H00 Version".ljust(32) + "SPS 2.1;",
    "H201Factor".ljust(32) + "0.3048;",
    POINT.format("S", 50, -5),
    *(POINT.format("R", n, 10 * n) for n in range(1, 6)),
    "XT1           111      7.00     50.001    1    51      7.00      1.00      5.001",
]
LAS = [
    "~V",
    "WRAP. NO :",
    "~W",
    "STRT.M 100 :",
    "STOP.M 114 :",
    "KB.M 9 :",
    "GL.FT 5 :",
    "NULL. -999.25 :",
    "~C",
    "DEPT.M :",
    "DT.US/F :",
    "DT2.US/M :",
    "RHOB.G/CC :",
    "~A",
    *(f"{100 + n} 9{n % 9} 300 2.{n}" for n in range(15)),
]
SEG2 = [*SEG2_KEYS, "DELAY -0.01", "STACK 2", "SOURCE_STATION_NUMBER 1.5", "DESCALING_FACTOR 1e-2"]
FORMATS = {  # the reader, a sound file, and where its damage begins
    "SEG-Y": (read_traces, segy(binary=REVISION_2), 3200),
    "SU": (read_traces, segy()[3600:], 0),
    "SEG-2": (read_traces, seg2(RAMP, SEG2), 0),
    "SPS": (lambda content: read_with(sps=content), "\n".join(SPS).encode(), 0),
    "sgt": (lambda content: read_with(sgt=content), b"2\n#x y\n0 1\n2 1\n1\n#s g t\n1 2 0.01\n", 0),
    "LAS": (read_log, "\n".join(LAS).encode(), 0),
}
BYTES = st.one_of(st.integers(0, 255), st.sampled_from(b"0199 \n.-e#~"))


@pytest.mark.parametrize("name", FORMATS)
def test_the_files_to_be_damaged_are_sound(name):
    reader, content, _ = FORMATS[name]
    reader(content)


@pytest.mark.parametrize("name", FORMATS)
@given(
    damage=st.dictionaries(st.integers(0, 700), BYTES, max_size=12),
    lost=st.just(0) | st.integers(0, 1500),
)
def test_damage_gives_a_result_or_a_plain_error(name, damage, lost):
    reader, content, first = FORMATS[name]
    raw = bytearray(content)
    for place, value in damage.items():
        raw[(first + place) % len(raw)] = value
    with suppress(InputError):
        reader(bytes(raw[: len(raw) - lost % len(raw)]))
