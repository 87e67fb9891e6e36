from pathlib import Path

import numpy as np
import pytest

from builders import picks, samples, written
from lines import likeness
from seisproc.methods.shared import swaths
from seisproc.synthetic.files import line_traces
from seisproc.synthetic.refraction import rolling_line, with_hum

LINE = rolling_line(1, shots=90)


@pytest.fixture(autouse=True)
def three_swaths(monkeypatch):
    monkeypatch.setattr(swaths, "MOST_TRACES", 30 * 48)
    monkeypatch.setattr(swaths, "FEWEST_SHOTS", 30)


def test_swaths_pick_as_the_whole_line_does(report, monkeypatch):
    traces = line_traces(LINE)
    traces.samples[LINE.receiver == 840] *= -1  # under the shots of two swaths
    traces.samples[LINE.shot == 45] = np.roll(traces.samples[LINE.shot == 45], 12, axis=1)
    told = report("pick", written(traces), "-o", "swaths.csv", "--qc", "qc.png")
    monkeypatch.setattr(swaths, "MOST_TRACES", len(traces))
    report("pick", "in.sgy", "-o", "whole.csv")
    parts, whole = picks("swaths.csv"), picks("whole.csv")
    apart = np.abs(parts["time_ms"] - whole["time_ms"])
    assert 0 < np.median(apart) < 0.2
    assert np.mean(apart < 2) > 0.99  # one sample
    assert np.mean(parts["status"] == whole["status"]) > 0.99
    assert [one["receiver"][0] for one in told["reversed_channels"]] == [840]
    assert [one["shot"] for one in told["mistimed_triggers"]] == [45]


def test_swaths_are_enhanced_without_a_seam(cli):
    written(line_traces(with_hum(LINE, -14, 80, 1)))
    cli("svi", "in.sgy", "-o", "out.sgy", "--qc", "qc.png")
    far = np.abs(LINE.receiver - LINE.source) >= 80
    by_shot = np.bincount(LINE.shot[far], likeness(LINE, samples(), far))[1:] / (far.sum() / 90)
    assert by_shot.min() > 0.9
    assert Path("qc.png").stat().st_size
