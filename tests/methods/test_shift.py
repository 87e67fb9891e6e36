import numpy as np
import pytest

from builders import samples, saved, word, written
from seisproc.survey import headers
from seisproc.survey.traces import Traces

TIME = 2.0 * np.arange(200)
TABLE = "kind,x,y,static_ms,datum_m\nsource,-5,0,-10.3,30\n" + "".join(
    f"receiver,{x},0,{static},30\n" for x, static in [(0, -1), (10, 2.5), (20, 400)]
)
TOTAL = np.array([-11.3, -7.8, 389.7])


def pulses(centres):
    after = TIME - np.reshape(centres, (-1, 1))
    return np.exp(-((after / 12) ** 2)) * np.cos(after / 3)


def line(**words):
    words = {"fldr": 1, "sx": -5, "gx": [0, 10.2, 20]} | words
    return written(Traces.build(pulses([100] * 3), 0.002, **words))


def milliseconds(byte, path="out.sgy"):
    return headers.scaled(word(byte, path), word(215, path))


@pytest.fixture
def shift(cli):
    saved(TABLE, "statics.csv")
    return lambda *args, status=0: cli("shift", "-o", "out.sgy", *args, status=status)


def test_traces_move_by_fractions_and_nothing_wraps_round(shift):
    shift(line(), "--statics", "statics.csv")
    assert samples() == pytest.approx(pulses(100 + TOTAL), abs=1e-3)
    assert milliseconds(103) == pytest.approx(TOTAL)
    assert milliseconds(99) + milliseconds(101) == pytest.approx(TOTAL)
    assert headers.scaled(word(53), word(69)).tolist() == [30] * 3


def test_twice_is_refused_and_undo_restores(shift, cli):
    cli("shift", line(), "--statics", "statics.csv", "-o", "once.sgy")
    for again in ["--statics", "statics.csv"], ["--from-headers"]:
        assert "applied already" in shift("once.sgy", *again, status=1)
    cli("shift", "once.sgy", "--undo", "-o", "back.sgy")
    assert samples("back.sgy")[:2] == pytest.approx(samples("in.sgy")[:2], abs=1e-3)
    assert "no static has been applied" in shift("back.sgy", "--undo", status=1)
    shift("back.sgy", "--from-headers")
    assert samples() == pytest.approx(samples("once.sgy"), abs=2e-3)


def test_other_statics_add_up_and_other_times_keep_their_meaning(shift):
    source = line(sstat=1, gstat=1, tstat=2, mute=120)
    assert "added" in shift(source, "--statics", "statics.csv")
    assert milliseconds(103) == pytest.approx(TOTAL + 2)
    assert milliseconds(113).tolist() == [120] * 3


def test_a_trace_without_a_station_is_an_error_unless_allowed(shift):
    source = line(gx=[0, 10, 25])
    assert "no receiver at x = 25" in shift(source, "--statics", "statics.csv", status=1)
    shift(source, "--statics", "statics.csv", "--allow-missing")
    assert (samples()[2] == samples(source)[2]).all()
    shift(line(gx=[0, 10, 25], trid=[1, 1, 4]), "--statics", "statics.csv")
    assert word(103)[2] == 0


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("receiver,10,0,3,30", "two different"),
        ("sauce,1,0,3,30", "line 6"),
        ("r,30,0,3,9", "datum"),
    ],
)
def test_a_table_that_contradicts_itself_is_refused(shift, more, cause):
    assert cause in shift(line(), "--statics", saved(TABLE + more, "bad.csv"), status=1)
