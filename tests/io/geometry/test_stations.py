import numpy as np
import pytest

from builders import RAMP, SEG2_KEYS, converted, picks, saved, seg2, segy, word, written
from lines import LINE
from seisproc.survey import headers
from seisproc.synthetic.files import line_traces

CHANNELS = np.arange(1, 6)


def receivers(header, *cells):
    rows = [",".join(map(str, (n, 10 * n, *cells))) for n in CHANNELS]
    return "--geometry", "receivers=" + saved("\n".join([header, *rows]), "r.csv")


@pytest.mark.parametrize(
    ("header", "y", "z"),
    [
        ("channel,x,y,altitude", 4, 50),
        ("Channel No,Easting,Northing (UTM),RL", 4, 50),
        ("channel,UTM_E,UTM_N,Elevation (masl)", 4, 50),
        ("station,X Coord [m],Y (km),Elev. (ft)", 4000, 15.24),
        ('channel,x,y,"Height\n(cm)"', 4, 0.5),
        ("channel,x,depth,z", 0, 46),
    ],
)
def test_columns_are_known_however_they_are_worded(cli, header, y, z):
    messages, _, found = converted(cli, saved(segy()), *receivers(header, 4, 50))
    assert (messages, found[2].tolist()) == ("", pytest.approx([30, y, z]))


@pytest.mark.parametrize("name", ["hoehe", "z (chains)"])
def test_a_column_that_is_not_understood_is_named(cli, name):
    assert name in converted(cli, saved(segy()), *receivers(f"channel,x,y,{name}", 4, 50))[0]


def test_elevations_stay_where_none_are_given(cli):
    line = saved(segy(trace={41: ("i", 75)}))
    assert set(converted(cli, line, *receivers("channel,x"))[2][:, 2]) == {75}
    assert set(converted(cli, line, "--receiver-spacing", 2)[2][:, 2]) == {75}


@pytest.mark.parametrize("numbers", [[0] * 5, [0, 1, 2, 3, 4]])
def test_channels_that_do_not_count_from_1(cli, numbers):
    line = saved(segy(trace={13: ("i", numbers)}))
    messages, _, found = converted(cli, line, "--receiver-spacing", "2@10")
    assert (found[:, 0].tolist(), "channel" in messages) == ([10, 12, 14, 16, 18], True)


def test_station_0_is_a_station(cli):
    line = saved(segy(trace={9: ("i", [1, 1, 2, 2, 2]), 17: ("i", [0, 0, 2, 2, 2])}))
    table = saved("station,x\n0,5\n1,10\n2,15", "shots.csv")
    assert converted(cli, line, "--geometry", table)[1][:, 0].tolist() == [5, 5, 15, 15, 15]


@pytest.mark.parametrize(("listed", "x"), [("", 15), ("10.5,12", 12)])
def test_a_half_station_is_never_rounded_even_through_segy(cli, listed, x):
    cli("convert", saved(seg2(RAMP, [*SEG2_KEYS, "SOURCE_STATION_NUMBER 10.5"])), "-o", "a.sgy")
    table = saved(f"station,x\n10,10\n11,20\n{listed}", "shots.csv")
    messages, found, _ = converted(cli, "a.sgy", "--geometry", table)
    assert (found[0, 0], "10.5" in messages) == (x, not listed)


def test_a_buried_shot_loses_its_depth_once(cli):
    traces = line_traces(LINE)
    headers.put_lengths(
        traces.headers, "scalel", {"selev": 0 * LINE.onset + 50, "sdepth": 1.0 * LINE.shot}
    )
    cli("pick", written(traces), "--method", "aic", "-o", "picks.csv")
    assert np.array_equal(picks()["source_z"], 50 - LINE.shot)
    assert np.array_equal(picks()["source_depth_m"], LINE.shot)
    assert np.array_equal(
        converted(cli, "in.sgy", "--geometry", "picks.csv")[1][:, 2], 50 - LINE.shot
    )
    assert set(word(45)) == {50_000}


def test_a_vibrators_channels_need_no_position(cli):
    line = saved(segy(trace={29: ("h", [1, 1, 18, 21, 22])}))
    found = converted(cli, line, "--geometry", saved("1 10\n2 20", "receivers.txt"))[2]
    assert found[:, 0].tolist() == [10, 20, 0, 0, 0]


def test_vendors_bytes_are_no_midpoints_in_revision_0(cli):
    line = saved(segy(trace={181: ("f", 4.0)}))
    assert converted(cli, line, "--receiver-spacing", 0.25)[2][1, 0] == 0.25
    assert word(181)[0] == word(181, line)[0]


def test_a_header_that_leaves_row_numbers_unnamed_is_refused(cli):
    table = saved("station x z\n1 7 0 50\n2 8 5 50", "receivers.txt")
    assert "3 names for 4" in cli("convert", saved(segy()), "--geometry", table, status=1)
