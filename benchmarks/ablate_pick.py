"""Turn off each stage of `pick` in turn. The argument is the folder of public field data."""

import logging
import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

import seisproc
from lines import GATHERS, TOLERANCES, files_of, table
from seisproc.core.arrivals import guide, pipeline, records, surface
from seisproc.core.picking.survey import pick_survey
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.reader import open_survey
from seisproc.synthetic import land, refraction
from seisproc.workflows.refraction import open_line
from tables import heading, row


def no_prediction(time, spread):
    return predict(time, spread)._replace(scatter=np.full(len(time), np.inf))


predict = surface.predict
WITHOUT = {
    "Nothing": nullcontext(),
    "Hum": patch.object(records.Shots, "without_hum", lambda shots: shots),
    "Crosstalk": patch.object(records, "without_crosstalk", lambda samples, *_: samples),
    "Best path": patch.object(guide, "best_path", lambda seen, _: seen.likeliest().time),
    "Clarity of each trace": patch.object(
        pipeline, "clarity", lambda width, _: np.ones_like(width)
    ),
    "Stacking": patch.object(pipeline._Picker, "_stack_far_offsets", lambda _: None),
    "The fit as a prior": patch.object(surface, "predict", no_prediction),
}


def field(folder, name, tolerance_ms):
    """A function that gives the share of right picks."""
    path, labels = files_of(folder, name)
    line = open_line(open_survey([str(path)], Overrides()), None, needs_positions=False)
    true = np.full(len(line.rows), np.nan)
    if name in GATHERS:
        for one in table(labels.read_text()):
            true[int(one["trace"]) - 1] = float(one["time_ms"] or "nan") / 1e3
    else:
        true = line.picks_from(str(labels))

    def share():
        error = (pick_survey(line.shots, seisproc.PickSettings()).time - true)[np.isfinite(true)]
        error -= np.nanmedian(error) * (name == "crustal_shot")  # any one phase will do
        return np.mean(np.abs(error) <= tolerance_ms / 1e3)

    return share


def generated(survey, interval, source, receiver, tolerance):
    def share():
        time = seisproc.pick(survey.samples, interval, source, receiver).time
        return np.mean(np.abs(time - survey.onset) <= tolerance)

    return share


def data_sets(folder):
    sets = {name: field(folder, name, ms) for name, ms in (TOLERANCES | GATHERS).items()}
    line = refraction.rolling_line(1)
    sample = np.arange(line.samples.shape[1])
    turns = 50 * line.interval * sample + np.random.default_rng(0).random((len(line.shot), 1))
    for name, added in {"Hum": np.sin(2 * np.pi * turns), "Trigger pulse": sample == 0}.items():
        spoiled = replace(line, samples=line.samples + added)
        sets[name] = generated(spoiled, line.interval, line.source, line.receiver, 0.004)
    for name, one in {"Land": land.land_line(3), "3-D": land.land_patch(3, False, 2)}.items():
        ends = one.source[:, :2], one.receiver[:, :2]
        sets[name] = generated(one, land.INTERVAL, *ends, one.period / 4)
    return sets


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    sets = data_sets(Path(sys.argv[1]))
    heading("Without", *sets)
    for stage, turned_off in WITHOUT.items():
        with turned_off:
            row(stage, *(f"{100 * share():.0f}" for share in sets.values()))
