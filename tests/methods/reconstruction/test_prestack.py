"""`reconstruct` across the shots of a prestack survey."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import seisproc
from builders import samples, word, written
from seisproc.core.numerics.robust import snr_db
from seisproc.survey import headers
from seisproc.survey.traces import Traces
from seisproc.synthetic import prestack
from seisproc.synthetic.files import prestack_traces


@cache
def whole():
    return prestack.orthogonal_survey(1, lines=2, pegs=14)


def some(survey, kept):
    traces = prestack_traces(survey)
    return Traces(traces.samples[kept], traces.interval, traces.start[kept], traces.headers[kept])


def line(statics=0.0):
    x = prestack.SPACING * np.arange(36)
    return prestack.shoot(2, np.c_[x[8:28] + 15, 0 * x[8:28]], np.c_[x, 0 * x], statics)


def test_shots_and_stations_are_filled_in_any_order_and_the_holdout_says_how_well(report):
    data, order = prestack.damaged(whole(), 1), np.random.default_rng(0).permutation(28 * 28)
    found = report("reconstruct", written(some(data, order)), "-o", "out.sgy", "--qc", "qc.png")
    missing, swamped = ~data.samples.any(axis=1), data.samples.std(axis=1) > 3
    out = samples()[np.argsort(order)]
    truth = snr_db(whole().samples[missing], out[missing])
    assert truth > 12
    assert snr_db(whole().samples[swamped], out[swamped]) > 12
    assert found["holdout_snr_db"] == pytest.approx(truth, abs=3)
    assert found["erratic_traces"] == (np.flatnonzero(swamped[order]) + 1).tolist()
    assert "warning" not in found["messages"]


def test_absent_shots_and_stations_get_their_headers(report):
    survey, full = whole(), prestack_traces(whole())
    absent = np.isin(survey.shot, [5, 6, 20]) | np.isin(survey.station, [3, 17, 18])
    for name, axis in ("iline", 0), ("xline", 1):
        headers.put(full.headers, name, 100 + (survey.source + survey.receiver)[:, axis] / 30)
    kept = Traces(full.samples[~absent], full.interval, full.start[~absent], full.headers[~absent])
    found = report("reconstruct", written(kept), "--fill-gaps", "-o", "out.sgy")
    assert found["inserted"] == absent.sum()
    assert np.array_equal([word(9), word(13)], [survey.shot + 1, survey.station + 1])
    assert np.abs(word(73) / 1000 - survey.source[:, 0]).max() < 8  # they stand off their pegs
    assert np.abs(word(85) / 1000 - survey.receiver[:, 1]).max() < 8
    assert np.abs(word(189) - headers.get(full.headers, "iline")).max() <= 1
    assert np.array_equal(word(179) == 2000, absent)
    assert snr_db(survey.samples[absent], samples()[absent]) > 12
    assert snr_db(survey.samples[~absent], samples()[~absent]) > 35


def test_targets_are_made_where_they_are_listed(cli):
    survey = whole()
    listed = np.flatnonzero(np.isin(survey.shot, [7, 9]))[::-1]
    titles = "source_x,source_y,receiver_x,receiver_y"
    ends = np.c_[survey.source, survey.receiver][listed]
    np.savetxt("plan.csv", ends, "%.2f", ",", header=titles, comments="")
    source = written(some(survey, survey.shot != 7))
    cli("reconstruct", source, "--targets", "plan.csv", "--keep-recorded", "-o", "out.sgy")
    assert word(9).tolist() == [1] * 28 + [2] * 28
    assert np.allclose(word(81) / 1000, ends[:, 2])
    assert np.array_equal(samples()[:28], survey.samples[listed[:28]])
    assert snr_db(survey.samples[listed[28:]], samples()[28:]) > 15

    np.savetxt("plan.csv", ends + 5e5, "%.2f", ",", header=titles, comments="")
    assert "plan.csv: its positions lie far off" in cli(
        "reconstruct", source, "--targets", "plan.csv", "-o", "out.sgy", status=1
    )


def test_a_line_is_filled_across_shots_unless_gathers_are_asked_for(report):
    survey = line()
    missing = survey.shot == 9
    source = written(prestack_traces(replace(survey, samples=survey.samples * ~missing[:, None])))
    assert report("reconstruct", source, "-o", "out.sgy")["layout"] == "across shots"
    assert snr_db(survey.samples[missing], samples()[missing]) > 15
    report("reconstruct", source, "--gather-by", "fldr", "-o", "out.sgy")
    assert not samples()[missing].any()


def test_given_velocities_are_used(cli):
    survey, scores = line(), []
    missing = survey.shot == 9
    source = written(prestack_traces(replace(survey, samples=survey.samples * ~missing[:, None])))
    for slowed in 1, 0.5:
        Path("v.csv").write_text(f"TWT (s),Vrms (km/s)\n0,{1.9 * slowed}\n2,{3.3 * slowed}\n")
        cli("reconstruct", source, "--velocity", "v.csv", "-o", "out.sgy")
        scores.append(snr_db(survey.samples[missing], samples()[missing]))
    assert scores[0] > max(15, scores[1] + 3)


def test_statics_that_are_still_in_get_a_warning(cli):
    survey = whole()
    ends = survey.source[::28], survey.receiver[:28]
    source = written(prestack_traces(prestack.damaged(prestack.shoot(1, *ends, statics=0.005), 1)))
    assert "seisproc shift" in cli("reconstruct", source, "-o", "out.sgy")


def test_a_hole_too_wide_to_predict_stays_dead(report):
    x = prestack.SPACING * np.arange(100)
    survey = prestack.shoot(2, np.c_[x + 15, 0 * x], np.c_[x, 0 * x])
    near = np.abs(survey.source - survey.receiver)[:, 0] < 200
    hole = (survey.shot > 20) & (survey.shot < 80)
    lacking = replace(survey, samples=survey.samples * ~hole[:, None])
    Path("v.csv").write_text("time_ms,velocity\n0,1900\n2000,3300\n")
    found = report("reconstruct", written(some(lacking, near)), "--velocity=v.csv", "-o", "out.sgy")
    assert not samples()[np.abs(survey.shot[near] - 50) < 15].any()
    assert samples()[survey.shot[near] == 21].any(axis=1).all()
    assert "left dead" in found["messages"]


def test_the_function_takes_positions():
    survey, data = whole(), prestack.damaged(whole(), 2)
    found = seisproc.reconstruct(data.samples, source=survey.source, receiver=survey.receiver)
    missing = ~data.samples.any(axis=1)
    assert snr_db(survey.samples[missing], found.samples[missing]) > 12
    assert np.array_equal(found.erratic, data.samples.std(axis=1) > 3)
