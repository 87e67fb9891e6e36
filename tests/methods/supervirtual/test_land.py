"""Land surveys whose far arrivals lie under the noise."""

from dataclasses import replace

import numpy as np
import pytest

from builders import picks, samples, written
from seisproc.synthetic import land
from seisproc.synthetic.files import land_traces


def through_svi(report, survey):
    told = report("svi", written(land_traces(survey)), "-o", "out.sgy", "--qc", "qc.png")
    report("pick", "out.sgy", "-o", "picks.csv")
    found = picks()
    right = np.abs(found["time_ms"] / 1e3 - survey.onset) < survey.period / 4
    return told, right, found["status"] == "ok"


@pytest.mark.parametrize(
    "make",
    [lambda: land.land_line(3), lambda: land.land_patch(1, vibrator=True, source_lines=2)],
    ids=["dynamite line", "vibrator patch"],
)
def test_far_offsets_are_recovered(report, make):
    survey = make()
    told, right, ok = through_svi(report, survey)
    far = survey.offset > 0.7 * survey.offset.max()
    assert np.mean((right & ok)[far]) > 0.75
    assert np.mean((~right & ok)[far]) < 0.06
    assert told["trusted_offset_m"] > 0.85 * survey.offset.max()
    last = told["by_offset"][-3]
    assert last["snr_before_db"] < 0 < 6 < last["snr_after_db"]


def test_past_the_reach_of_the_data_nothing_is_trusted(report, noise):
    survey = land.land_line(2, shots=30)
    silent = survey.offset > 900
    data = np.where(silent[:, None], noise(survey.samples.shape), survey.samples)
    told, _, ok = through_svi(report, replace(survey, samples=data.astype("f4")))
    assert 800 < told["trusted_offset_m"] < 1050
    assert np.mean(ok[survey.offset > 1100]) < 0.01


def test_the_lines_direction_does_not_matter(cli):
    survey = land.land_line(9, shots=24)
    turn = np.diag([-1, -1, 1])
    turned = replace(survey, source=survey.source @ turn, receiver=survey.receiver @ turn)
    cli("svi", written(land_traces(survey)), "-o", "out.sgy")
    cli("svi", written(land_traces(turned)), "-o", "turned.sgy")
    moved, effect = samples("turned.sgy") - samples(), survey.samples - samples()
    assert np.linalg.norm(moved) < 0.03 * np.linalg.norm(effect)
