"""A shot that is booked at the wrong place is named, and not taken for mistimed."""

from dataclasses import replace

import numpy as np
import pytest

from builders import picks, written
from lines import LINE
from seisproc.synthetic.files import line_traces

MOVED = LINE.shot == 12


def test_pick_and_statics_both_say_where_the_shot_was(report):
    booked = replace(LINE, source=LINE.source + 70 * MOVED)
    by_pick = report("pick", written(line_traces(booked)), "-o", "picks.csv")
    by_statics = report("statics", "picks.csv", "--method", "delay-time", "-o", "statics.csv")
    for told in by_pick, by_statics:
        (blunder,) = told["blunders"]
        assert blunder["kind"] == "misplaced shot"
        assert blunder["suggested"][0] == pytest.approx(LINE.source[MOVED][0], abs=8)
    assert by_pick["mistimed_triggers"] == []
    assert np.mean(np.abs(picks()["time_ms"] / 1e3 - LINE.onset)[MOVED] < 0.006) > 0.9
