"""Turn off each stage of `statics` in turn. The argument is the folder of public data."""

import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.spatial import KDTree

import seisproc
from seisproc.methods.refraction_statics import delays, misfit, selection, tomography
from seisproc.synthetic.nearsurface import NearSurface, within_reach
from tables import heading, row

EARTHS = {"hills": 2600, "dunes": 2300, "patch": 2600}  # and their refractors' velocities
DATUM, SCATTER, LATE, CYCLE = 30, 0.001, 0.05, 0.03

moved, tomogram, fit_curve = tomography.Step.moved, selection._tomogram, selection.fit_curve


def without_delays(*arguments):
    grid = moved(*arguments)
    return replace(grid, delays=0 * grid.delays)


def from_gradient(times, along, layered, *rest):
    return tomogram(times, along, layered if along is None else None, *rest)


WITHOUT = {
    "Full method": nullcontext(),
    "Robust weights": patch.object(misfit, "CAUCHY", np.inf),
    "Shots' time errors": patch.multiple(misfit, USUAL_SHOT_ERROR=1e-3, SHOT_TAILS=1e9),
    "A second refractor": patch.object(
        selection, "fit_curve", lambda times, count: fit_curve(times, 1) if count == 1 else None
    ),
    "A gradient in the weathering": patch.object(delays, "GRADIENT_GAIN", 1),
    "Starting from the layers": patch.object(selection, "_tomogram", from_gradient),
    "Station delays beside the grid": patch.object(tomography.Step, "moved", without_delays),
}


def error_ms(folder, name):
    """Rms, against the true statics, with scatter on the picks and some a cycle late."""
    earth, rng = np.load(folder / f"traveltimes/{name}.npz"), np.random.default_rng(0)
    places, velocity = earth["stations"], EARTHS[name]
    time = rng.normal(earth["time"], SCATTER) + CYCLE * (rng.random(len(earth["time"])) < LATE)
    settings = seisproc.StaticsSettings("tomography", DATUM, velocity)
    ends = places[earth["source"]], places[earth["receiver"]]
    found = seisproc.statics(time, *ends, settings=settings).receivers
    true = -(earth["weathering_time"] + (earth["base"] - DATUM) / velocity)
    error = found.static - true[KDTree(places).query(found.position)[1]]
    return 1e3 * np.sqrt(np.mean(error**2))


def three_layers_ms(*_):
    """The same on a generated line whose far picks come from a second refractor."""
    earth = NearSurface((500, 1400, 2800), (4, 10), wavelength=150)
    pegs = earth.ground(np.c_[2.0 * np.arange(90), np.zeros(90)])
    source, receiver = within_reach(pegs[::3], pegs, 120)
    time = np.random.default_rng(0).normal(earth.times(source, receiver), SCATTER / 2)
    settings = seisproc.StaticsSettings("tomography", DATUM, earth.velocities[-1])
    found = seisproc.statics(time, source, receiver, settings=settings).receivers
    return 1e3 * np.sqrt(np.mean((found.static - earth.statics(found.position, DATUM)) ** 2))


def holdout_ms(folder, name):
    picks = np.genfromtxt(folder / f"traveltimes/{name}.csv", delimiter=",", names=True)
    ends = (np.c_[picks[f"{end}_x"], picks[f"{end}_z"]] for end in ("source", "receiver"))
    settings = seisproc.StaticsSettings("tomography")
    return 1e3 * seisproc.statics(picks["time_ms"] / 1e3, *ends, settings=settings).holdout_misfit


if __name__ == "__main__":
    scores = dict.fromkeys(EARTHS, error_ms) | {"Three layers": three_layers_ms}
    scores |= dict.fromkeys(["gesp19", "rb2"], holdout_ms)
    heading("Without", *scores)
    for stage, turned_off in WITHOUT.items():
        with turned_off:
            row(stage, *(f"{score(Path(sys.argv[1]), name):.2f}" for name, score in scores.items()))
