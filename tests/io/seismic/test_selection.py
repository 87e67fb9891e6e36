import subprocess

import numpy as np
import pytest

from builders import RAMP, SEISPROC, converted, read, samples, saved, segy, word

LINE = segy(trace={9: ("i", [101, 101, 102, 110, 115]), 37: ("i", [-600, -500, 0, 500, 20])})


@pytest.mark.parametrize(
    ("select", "kept"),
    [
        (["fldr=101-102,115"], [1, 2, 3, 5]),
        (["offset=-500:500", "shot=:110"], [2, 3, 4]),
        (["offset=-600--500"], [1, 2]),
        (["fldr=102", "fldr=115"], [3, 5]),
    ],
)
def test_ranges(cli, select, kept):
    cli("convert", saved(LINE), *(f"--select={one}" for one in select), "-o", "out.sgy")
    assert word(13).tolist() == kept
    assert np.array_equal(samples(), RAMP[np.array(kept) - 1])


def test_from_a_pipe():
    command = [SEISPROC, "convert", "--select", "fldr=110"]
    assert read(subprocess.check_output(command, input=LINE)).samples.tolist() == [RAMP[3].tolist()]


def test_positions_do_not_move_and_unwanted_traces_need_none(cli):
    given = "--source-spacing", 10, "--geometry", saved("4 300\n5 141", "receivers.txt")
    _, source, _ = converted(
        cli, saved(LINE), *given, "--select", "fldr=110:", "--select", "offset=0:9"
    )
    assert source[:, 0].tolist() == [140]


def test_selecting_nothing_gives_the_range(cli):
    assert "fldr runs from 101 to 115" in cli("info", saved(LINE), "--select", "fldr=7", status=1)
    assert "is not like" in cli("info", "in.sgy", "--select", "fldr=1..3", status=2)
