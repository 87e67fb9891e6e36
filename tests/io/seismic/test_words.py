"""Header words that change what the traces mean."""

import numpy as np
import pytest

from builders import (
    RAMP,
    REVISION_1,
    REVISION_2,
    converted,
    header_table,
    samples,
    saved,
    segy,
    word,
)
from seisproc.survey import headers
from seisproc.survey.shots import shot_records


@pytest.mark.parametrize("junk", [b" ", b"\x40", b"\xff"])
def test_junk_in_revision_2s_words_changes_nothing(cli, junk):
    content = segy(binary=REVISION_2 | {3261: ("240s", junk * 240), 3507: ("94s", junk * 94)})
    assert "junk" in cli("convert", saved(content), "-o", "out.sgy")
    assert (samples().tolist(), set(word(117))) == (RAMP.tolist(), {2000})


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (segy(binary={3505: ("h", 1001)}, extended=b"@" * 3200 * 1001), "extended text"),
        (segy(binary=REVISION_2 | {3507: ("I", 101)}, extra=bytes(240 * 101)), "extra trace"),
    ],
    ids=["text", "extra"],
)
def test_a_file_past_a_limit_is_not_salvaged_into_false_traces(cli, content, limit):
    for cut in (content, content[:-9]):
        assert limit in cli("convert", saved(cut), "--salvage", "-o", "out.sgy", status=1)


@pytest.mark.parametrize(("scalar", "delay"), [(0, -2.5), (-10, 5), (10, 0.25)])
def test_all_times_keep_their_meaning_beside_a_new_delay(cli, scalar, delay):
    words = {99: ("h", -13), 113: ("h", 25), 215: ("h", scalar)}
    cli("convert", saved(segy(binary=REVISION_1, trace=words)), "--delay", delay, "-o", "out.sgy")
    found = [headers.scaled(word(byte), word(215))[0] for byte in (99, 113, 109)]
    assert found == pytest.approx([*headers.scaled(np.array([-13, 25]), scalar), delay])


def test_su_gets_metres_and_whole_milliseconds(cli):
    words = {81: ("i", 100), 41: ("i", 10), 37: ("i", 100), 99: ("h", -130), 215: ("h", -10)}
    cli("convert", saved(segy(binary=REVISION_1 | {3255: ("h", 2)}, trace=words)), "-o", "a.su")
    assert converted(cli, "a.su")[2][0].tolist() == [30.48, 0, 3.048]
    assert (word(37)[0], word(99)[0]) == (30, -13)


@pytest.mark.parametrize(("code", "kind", "gain"), [(2, "i4", 1 / 8), (5, "f4", 1)])
def test_the_weighting_factor_scales_integers_only(cli, code, kind, gain):
    cli(
        "convert",
        saved(segy(order="<", code=code, kind=kind, trace={169: ("h", 3)})),
        "-o",
        "out.sgy",
    )
    assert np.array_equal(samples(), gain * RAMP)
    assert word(169).any() == (gain == 1)


@pytest.mark.parametrize(("stored", "kind"), [(("f", 118.625), "f4"), (("I", 0x4276A000), "ibm")])
def test_a_floats_own_bytes_are_no_coordinate(cli, stored, kind):
    line = saved(segy(binary=REVISION_1, trace={181: stored}))
    assert converted(cli, line, "--header", f"sx=181:{kind}")[1][0, 0] == 118.625


def test_a_shot_is_one_whatever_its_scalars():
    words = {"sx": [9755, 976, 9755, 98], "scalco": [-100, -10, -100, 1], "gx": [1, 2, 3, 4]}
    assert shot_records(header_table(4, **words)).tolist() == [0] * 4


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"\x00\x01\x80\x58", "SEG-D"),
        (b"0001SD2.1", "segdread"),
        (b"000001D BOW    EHZGB", "miniSEED"),
    ],
)
def test_other_formats_are_refused_by_name(cli, start, name):
    assert name in cli("info", saved(start + b"\x11" * 5000), status=1)
