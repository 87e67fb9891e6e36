from pathlib import Path

import pytest

from builders import saved, segy, word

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


def assert_positions():
    assert (word(73)[0], word(45)[0], word(71)[0]) == (-5000, 100000, -1000)
    assert word(81).tolist() == [2500, 5000, 7500, 10000, 12500]
    assert set(word(41)) == {101500}


@pytest.mark.parametrize("name", TABLES)
def test_tables_reach_the_headers(cli, name):
    tables = (
        "--geometry",
        saved(SHOTS, "shots.txt"),
        "--geometry",
        "receivers=" + saved(TABLES[name], "g.txt"),
    )
    cli("convert", saved(segy()), *tables, "-o", "out.sgy")
    assert_positions()


def test_sps(cli):
    def point(kind, number, x, y, z):
        return f"{kind}{7:10.2f}{number:10.2f}  1".ljust(46) + f"{x:9.1f}{y:10.1f}{z:6.1f}"

    relation = f"X{'':6}{1:8d}11{7:10.2f}{50:10.2f}1{1:5d}{5:5d}1{7:10.2f}{101:10.2f}{105:10.2f}1"
    lines = [
        point("S", 50, -5, 0, 100),
        *(point("R", 100 + n, *place) for n, *place in RECEIVERS),
        relation,
    ]
    cli(
        "convert", saved(segy()), "--geometry", saved("\n".join(lines), "line.sps"), "-o", "out.sgy"
    )
    assert_positions()


def test_regular_spacing(cli):
    cli(
        "convert",
        saved(segy()),
        "--source-spacing",
        "10@-5",
        "--receiver-spacing",
        "2.5@2.5",
        "-o",
        "out.sgy",
    )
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
    assert cause in cli(
        "convert",
        saved(segy()),
        "--geometry",
        saved(text, "receivers.txt"),
        "-o",
        "out.sgy",
        status=1,
    )
    assert not Path("out.sgy").exists()
