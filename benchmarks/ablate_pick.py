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
from seisproc.core.arrivals import guide, pipeline, posterior, records, stacking, surface, windows
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.reader import open_survey
from seisproc.methods.picking.picker import pick_survey
from seisproc.methods.shared.line import open_line
from seisproc.synthetic import land, refraction
from tables import heading, row

fit = surface.fit


def no_prediction(*given):
    delays, predicted = fit(*given)
    return surface.Fit(delays, predicted._replace(scatter=np.full(len(delays.time), np.inf)))


WITHOUT = {
    "Full method": nullcontext(),
    "Hum": patch.object(records.Shots, "without_hum", lambda shots: shots),
    "Zoom on whole records": patch.object(windows, "ZOOM", 1),
    "Re-picking lost records": patch.object(guide, "LOST", 0),
    "Polarity": patch.object(pipeline, "with_polarity", lambda found, _: found),
    "The fit as a prior": patch.object(surface, "fit", no_prediction),
    "Drawing noisy picks to the fit": patch.object(posterior, "_own_share", lambda *_: 1),
    "Stacking": patch.object(stacking, "PLAIN", -1),
    "Looking for a faster wave": patch.object(stacking, "faster_wave", lambda *_: None),
}


def field(folder, name, tolerance_ms):
    """A function that gives the share of right picks."""
    path, labels = files_of(folder, name)
    line = open_line(open_survey([str(path)], Overrides()), needs_positions=False)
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
    line = refraction.rolling_line(1, shots=100)
    sample = np.arange(line.samples.shape[1])
    turns = 50 * line.interval * sample + np.random.default_rng(0).random((len(line.shot), 1))
    early = 100 * (line.shot % 10 == 4)  # samples
    late = np.array([np.roll(trace, lag) for trace, lag in zip(line.samples, early)])
    rng, far = np.random.default_rng(1), np.abs(line.receiver - line.source) > 50
    noise = rng.normal(0, line.samples[far].std(), line.samples.shape)
    swamped = rng.random((len(noise), 1)) < 0.3
    spoiled = {
        "Noisy traces": replace(line, samples=line.samples + noise * np.where(swamped, 30, 1)),
        "Hum": replace(line, samples=line.samples + np.sin(2 * np.pi * turns)),
        "Early triggers": replace(line, samples=late, onset=line.onset + early * line.interval),
    }
    for name, one in spoiled.items():
        sets[name] = generated(one, line.interval, line.source, line.receiver, 0.004)
    lands = land.land_line(3), land.land_line(4, vibrator=True), land.land_patch(1, True, 2)
    for name, one in zip(("Land", "Vibrator", "3-D"), lands):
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
