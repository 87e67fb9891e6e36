"""Check shots and deviation surveys that say one thing in many ways."""

import numpy as np
import pytest

from builders import saved
from seisproc.errors import InputError
from seisproc.io.wells.deviation import read_deviation
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.las import read_las

DEPTH = np.arange(1000.0, 1400)
LEVELS = np.arange(900.0, 1500, 100)
TWO_WAY = 0.9 + (LEVELS - 1000) * 2.06 / 3000  # the sonic says 3000 m/s, and drifts by 3%


def las(*more, sonic=1e6 / 3000 + 0 * DEPTH):
    rows = zip(DEPTH, sonic, *(values for _, values in more))
    head = ["~W", "NULL. -999.25 :", "KB.M 25 :", "~C", "DEPT.M :", "DT.US/M :"]
    return "\n".join(
        [*head, *(name for name, _ in more), "~A", *(" ".join(map(str, r)) for r in rows)]
    )


def listing(title, *columns, between=" ", prefix=""):
    rows = [between.join(f"{value:.6g}" for value in row) for row in zip(*columns)]
    return "\n".join(prefix + line for line in [title, *rows] if line)


SPELLINGS = {
    "released": listing("depth_m,time_ms", LEVELS, 1e3 * TWO_WAY, between=","),
    "no header": listing("", LEVELS, TWO_WAY),
    "one-way, unsaid": listing("", LEVELS, 500 * TWO_WAY),
    "time first": listing("", TWO_WAY, LEVELS),
    "feet": listing("MD (ft);OWT (s)", LEVELS / 0.3048, TWO_WAY / 2, between=";"),
    "mistitled": listing("MD TWT", LEVELS, 500 * TWO_WAY),
    "subsea, negative": listing("TVD SS    Two way time", 25 - LEVELS, 1e3 * TWO_WAY),
    "repeats": listing("", LEVELS.repeat(2), TWO_WAY.repeat(2)),
    "two blocks behind a comment sign": listing(
        "Depth\tOWT(sec)\tDepth\tOWT(sec)",
        *(LEVELS[::2], TWO_WAY[::2] / 2, LEVELS[1::2], TWO_WAY[1::2] / 2),
        between="\t",
        prefix="#\t",
    ),
    "two blocks, no header": listing("", LEVELS[:3], TWO_WAY[:3], LEVELS[3:], TWO_WAY[3:]),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_check_shots(cli, name):
    found = read_las(las(), GivenWell("a.las", checkshots=saved(SPELLINGS[name], "shots.txt")))
    assert found.times == pytest.approx(np.interp(DEPTH, LEVELS, TWO_WAY), abs=2e-5)


def test_another_wells_check_shots_are_refused(cli):
    shots = saved(listing("md_m twt_ms", LEVELS, 5e3 * TWO_WAY), "shots.txt")
    with pytest.raises(InputError, match=r"shots\.txt: no reading"):
        read_las(las(), GivenWell("a.las", checkshots=shots))


def test_a_gap_takes_time_and_has_no_quality():
    sonic = np.where(np.abs(DEPTH - 1200) < 50, -999.25, 1e6 / 3000)
    found = read_las(las(sonic=sonic), GivenWell("a.las", start=0))
    assert found.times[-1] == pytest.approx(2 * 399 / 3000)
    assert np.interp(2 * 200 / 3000, found.times, found.quality) == 0


def test_a_quarter_circle(cli):
    angle = np.linspace(0, 90, 4)
    survey = listing("MD INC AZI", 100 + np.radians(angle) * 500, angle, 90 + 0 * angle)
    path = read_deviation(saved(survey, "dev.txt"), 1.0)
    assert [axis[-1] for axis in path[1:]] == pytest.approx([600, 500, 0], abs=0.01)


def test_a_track_and_a_vertical_depth_curve_give_the_same_times(cli):
    track = listing("", [5e5, 5e5, 5e5 + 900], [0, 0, 0], [-25, 475, 1675], [0, 500, 2000])
    by_track = read_las(las(), GivenWell("a.las", start=0, deviation=saved(track, "a.track")))
    by_curve = read_las(las(("TVD.M :", 100 + 0.8 * DEPTH)), GivenWell("a.las", start=0))
    assert by_track.times == pytest.approx(2 * 0.8 * (DEPTH - 1000) / 3000)
    assert by_curve.times == pytest.approx(by_track.times)
    assert by_track.east == pytest.approx(0.6 * (DEPTH - 500))
