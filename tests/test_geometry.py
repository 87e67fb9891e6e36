from pathlib import Path

import numpy as np
import pytest
from builders import samples, saved, segy, word

from seisproc import InputError, geometry, grids
from seisproc.io.tables import parse_table

SHOTS = "1 -5 0 100\n"
RECEIVERS = [(n, 2.5 * n, 0, 101.5) for n in range(1, 6)]
LINES = [",".join(map(str, row)) for row in RECEIVERS]
TABLES = {
    "bare columns": "\n".join(LINES).replace(",", "\t").encode(),
    "csv": "\n".join(["station,x,y,z", *LINES]).encode(),
    "spreadsheet": "\r\n".join(["Línea 4", "Station,X (m),Y (m),Elevation", *LINES, ",,,"])
    .replace(",", ";")
    .replace(".", ",")
    .encode("cp1252"),
    "units on their own line": "\n".join(["station,x,y_m,z", ",m,m,[m]", *LINES]).encode(),
    "UTF-16": "\n".join(["channel,easting,northing,z", *LINES]).encode("utf-16"),
}


def table(count, **columns):
    return {name: np.broadcast_to(columns.get(name, 0), count) for name in geometry.WORDS}


def assert_positions():
    assert (word(73)[0], word(45)[0], word(71)[0]) == (-5000, 100000, -1000)
    assert word(81).tolist() == [2500, 5000, 7500, 10000, 12500]
    assert set(word(41)) == {101500}


@pytest.mark.parametrize("name", TABLES)
def test_tables_reach_the_headers(cli, name):
    tables = "--geometry", saved(SHOTS, "shots.txt"), "--geometry", "receivers=" + saved(TABLES[name], "g.txt")
    cli("convert", saved(segy()), *tables, "-o", "out.sgy")
    assert_positions()


def test_sps(cli):
    def point(kind, number, x, y, z):
        return f"{kind}{7:10.2f}{number:10.2f}  1".ljust(46) + f"{x:9.1f}{y:10.1f}{z:6.1f}"

    relation = f"X{'':6}{1:8d}11{7:10.2f}{50:10.2f}1{1:5d}{5:5d}1{7:10.2f}{101:10.2f}{105:10.2f}1"
    lines = [point("S", 50, -5, 0, 100), *(point("R", 100 + n, *place) for n, *place in RECEIVERS), relation]
    cli("convert", saved(segy()), "--geometry", saved("\n".join(lines), "line.sps"), "-o", "out.sgy")
    assert_positions()


def test_regular_spacing(cli):
    cli("convert", saved(segy()), "--source-spacing", "10@-5", "--receiver-spacing", "2.5@2.5", "-o", "out.sgy")
    assert (word(73)[0], word(81)[4]) == (-5000, 12500)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 0 0 0\n2 1 0 0", "no position for channel 3"),
        ("1 0 0\n2 1 0", "ambiguous"),
        ("1 0 0 0\n1 1 0 0", "two different"),
    ],
)
def test_bad_tables_are_refused(cli, text, cause):
    assert cause in cli("convert", saved(segy()), "--geometry", saved(text, "receivers.txt"), "-o", "out.sgy", status=1)
    assert not Path("out.sgy").exists()


def test_thousands_marks_are_read_only_where_the_table_proves_them():
    assert parse_table("t", "a;b\n1,5;1.234,5\n2;2.000").numbers(1).tolist() == [1234.5, 2000]
    with pytest.raises(InputError, match="decimal mark"):
        parse_table("t", "a;b\n1;1,234\n2;2,000").numbers(1)


@pytest.mark.parametrize(
    ("words", "feet", "metres"),
    [
        ({"gx": 1000, "scalco": -10}, False, 100),
        ({"gx": 10, "scalco": 10}, True, 30.48),
        ({"gy": 1, "counit": 2}, False, 30.715),  # an arc second of latitude at the equator
        ({"gx": 100, "counit": 4}, False, 1855.32),  # a minute of longitude there
    ],
)
def test_offsets_come_out_in_metres(words, feet, metres):
    source, receiver = geometry.positions(table(1, **words), feet)
    assert np.linalg.norm(receiver - source) == pytest.approx(metres, rel=1e-4)


def test_layouts():
    row, column = np.divmod(np.delete(np.arange(12), 5), 4)
    cube = grids.find_grids(table(11, iline=2 * row, xline=column))
    assert (cube.kind, cube.grids[0][1].tolist()) == ("cube", [4, -1, 5, 6])
    shots = grids.find_grids(table(11, fldr=row, tracf=column))
    assert (shots.kind, len(shots.grids)) == ("shot gathers", 3)
    line = grids.find_grids(table(5, fldr=np.arange(5), cdp=7, iline=np.arange(5), xline=7))
    assert (line.kind, line.keys) == ("line", ("iline",))


def test_components_and_repeats_are_never_mixed_silently(caplog):
    sensors = table(6, trid=np.array([12, 13, 12, 13, 4, 12]), tracf=np.array([1, 1, 2, 2, 0, 1]))
    assert geometry.chosen_component(sensors, None).tolist() == [1, 0, 1, 0, 0, 1]
    assert geometry.shot_records(sensors).tolist() == [0, 0, 0, 0, 0, 1]
    assert "--component" in caplog.text
    assert "repeat" in caplog.text


def test_seg2_records_with_their_tables_equal_the_segy_copy(cli, field_data):
    folder, copy = field_data / "refraction/hammer60_seg2", field_data / "refraction/hammer60.sgy"
    tables = "--geometry", folder / "shots.geo", "--geometry", folder / "receivers.geo"
    cli("convert", *sorted(folder.glob("*.seg2")), *tables, "--delay", -200, "-o", "out.sgy")
    assert np.array_equal(samples()[:, 600:1600], samples(copy)[:180])
    assert set(word(109)) == {-200}
    assert all(np.array_equal(word(byte), 10 * word(byte, copy)[:180]) for byte in (73, 81))


def test_units_under_the_names_are_heeded():
    assert parse_table("t.csv", "station,x\n,ft\n1,2\n2,3").names == ["station", "xft"]


@pytest.mark.parametrize("first", ["-4,", ",1", "#N/A,1", "about 4,1"])
def test_a_faulty_first_row_is_neither_title_nor_comment(first):
    found = parse_table("t.csv", f"time_ms,amplitude\n{first}\n0,1\n2,1")
    with pytest.raises(InputError, match="line 2: expected a number"):
        [found.numbers(column) for column in (0, 1)]
