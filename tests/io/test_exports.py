"""Horizons and velocities as other programs export them."""

import numpy as np
import pytest

from seisproc.errors import InputError
from seisproc.io.horizons import read_horizons
from seisproc.io.velocities import read_velocities

BINS = [(10, 20, 500), (10, 21, 504), (11, 20, 512), (11, 21, 509), (12, 20, 530), (12, 21, 521)]


def rows(layout):
    places = [(i, j, t, 605000.5 + 25 * j, 6070000.5 + 25 * i, 9000 % t) for i, j, t in BINS]
    return "".join(
        layout.format(**dict(zip("ijtxya", one)), s=one[2] / 1e3) + "\n" for one in places
    )


def saved(tmp_path, text):
    (path := tmp_path / "export.txt").write_text(text)
    return str(path)


TITLE_A_LINE = "# 1: Inline\n# 2: Crossline\n# 3: Z\n# 4: Amplitude\n# 5: Similarity\n# - - - - -\n"
PETREL = """# Petrel Points with attributes
# Unit in X and Y direction: m
# Unit in depth: {}
VERSION 1
"""
PROFILE = """PROFILE {:<15} TYPE 1  4 By Seismic Interpretation     f3.ifdf  m  {}
SNAPPING PARAMETERS 5 4 2
"""
IESX = rows("{x:16.7E}{y:16.7E}  1  1{t:9.2f}{j:10.2f}{j:10.2f}{j:5d} I{i}") + "EOD\n"
HORIZONS = {
    "a title a line": TITLE_A_LINE + rows("{i}\t{j}\t{t}\t{a}\t0.8"),
    "titles in quotes": '# "Inline"\t"Crossline"\t"Z (s)"\t"RMS amplitude"\n# - - -\n'
    + rows("{i}\t{j}\t{s}\t{a}"),
    "IESX": PROFILE.format("Top sand", "ms") + IESX,
    "Petrel": PETREL.format("ms")
    + "BEGIN HEADER\nX\nY\nZ\nFLOAT,Amplitude\nEND HEADER\n"
    + rows("{x} {y} -{t} {a}"),
    "Petrel in depth": PETREL.format("m")
    + "BEGIN HEADER\nX\nY\nZ\nFLOAT,TWT auto\nEND HEADER\n"
    + rows("{x} {y} -{a} -{t}"),
    "time beside depth": "il,xl,TVD (m),TWT (ms)\n" + rows("{i},{j},{a},{t}"),
    "bare, time last": rows("{i} {j} {x} {y} {t}"),
    "bare, time between": rows("{x} {y} {t} {i} {j}"),
}


@pytest.mark.parametrize("text", HORIZONS.values(), ids=HORIZONS)
def test_the_time_is_found(tmp_path, text):
    (horizon,) = read_horizons(saved(tmp_path, text))
    assert 1e3 * horizon.time == pytest.approx([time for _, _, time in BINS])
    first = [[10, 20], [605500.5, 6070250.5]]
    assert any(one.places[0].tolist() in first for one in horizon.placings)


def test_a_unit_in_the_horizons_own_title_counts(tmp_path):
    (horizon,) = read_horizons(saved(tmp_path, "cdp,Sea floor (ms)\n1,20\n2,21\n"))
    assert horizon.time == pytest.approx([0.020, 0.021])


@pytest.mark.parametrize(
    "text",
    [
        '# "Inline"\t"Crossline"\t"Z"\n# - - -\n'
        + rows('"top sand"\t{i}\t{j}\t{t}')
        + rows('"base"\t{i}\t{j}\t1{t}'),
        TITLE_A_LINE + rows('"top sand" {i} {j} {t} {a} 1') + rows('"base" {i} {j} 1{t} {a} 1'),
        "horizon,il,xl,twt\n" + rows("top,{i},{j},{t}") + rows("base,{i},{j},1{t}"),
        PROFILE.format("Top sand", "ms")
        + IESX
        + PROFILE.format("Top salt", "ms")
        + IESX.replace("   5", "  15"),
    ],
)
def test_each_name_is_a_horizon(tmp_path, text):
    top, base = read_horizons(saved(tmp_path, text))
    assert base.time - top.time == pytest.approx(np.ones(6))


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"il,xl,{title}\n" + rows("{i},{j},{t}")
            for title in ("TVD (m)", "Z (ft)", "OWT", "Amplitude", "depth_tvdss")
        ),
        PROFILE.format("Top", "m") + IESX,
        PETREL.format("m") + "BEGIN HEADER\nX\nY\nZ\nEND HEADER\n" + rows("{x} {y} -{t}"),
        rows("{i} {j} {t} {a} 0.8"),
        rows("{i} {j} {t}") + rows("{i} {j} 1{t}"),
    ],
)
def test_what_may_be_no_two_way_time_is_refused(tmp_path, text):
    with pytest.raises(InputError, match=r"export\.txt"):
        read_horizons(saved(tmp_path, text))


@pytest.mark.parametrize(
    "text",
    [
        "cdp=1,80\ntnmo=0,1.0\nvnmo=1500,2400\ntnmo=0,0.5,1\nvnmo=1600,2000,2500\n",
        "cdp=1,80 \\\n tnmo=0,1 vnmo=1500,2400 \\\n tnmo=0,1 vnmo=1600,2500",
        "VFUNC 1\n0 1500 1000 2400\nVFUNC 80\n0 1600 500 2000\n1000 2500\n",
        "* picked\nHANDVEL   1    7\n   0  1500  1000  2400\n"
        "HANDVEL   80   7\n   0  1600  1000  2500\nEND\n",
    ],
)
def test_velocity_cards(tmp_path, text):
    found = read_velocities(saved(tmp_path, text))
    assert (found.kind, found.times[-1]) == ("stacking", 1)
    assert found.speeds[:, [0, -1]].tolist() == [[1500, 2400], [1600, 2500]]
    assert found.placings[0].places[:, 0].tolist() == [1, 80]


@pytest.mark.parametrize("text", ["cdp=1,2\ntnmo=0,1\nvnmo=1500,2000", "VFUNC 1\n0 1500 1000\n"])
def test_unfinished_cards_are_refused(tmp_path, text):
    with pytest.raises(InputError, match=r"export\.txt"):
        read_velocities(saved(tmp_path, text))
