"""Turn off each stage of `lowfreq-expand` in turn. The argument is the folder of public data."""

import sys
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy import signal

import faulted
import seisproc
from blind import cut_lines
from seisproc.core.numerics.robust import correlation
from seisproc.core.rocks import reflectivity
from seisproc.methods.lowfreq import calibration, carriers, expand, extrapolation, prepare
from seisproc.methods.lowfreq.reflectors import Dips
from seisproc.methods.lowfreq.tracking import follow
from seisproc.synthetic.reflection import folded_earth, recorded, with_ringing
from surveys import low_band_match
from tables import heading, row
from wells import at_wells, surveys


def only(jumps):
    return patch.object(carriers, "follow", lambda *given: follow(*given[:-1], jumps))


WITHOUT = {
    "Full method": nullcontext(),
    "Smoothing along reflectors": patch.object(Dips, "smooth", lambda _, values, __: values),
    "Sparse inversion beside a well": patch.object(expand, "CHANCE", 1),
    "Tracking with jumps": only(False),
    "Tracking without jumps": only(True),
    "Trust by likeness": patch.object(extrapolation, "local_match", lambda one, *_: 1 + 0 * one),
    "Replacing the band that does not tie": patch.object(prepare, "spoiled_band", lambda *_: 0),
    "A scale that varies in time": patch.object(calibration, "GAIN_PERIODS", 1000),
}


def generated(earth, wells, flaw=lambda data: data):
    truth, times = reflectivity(earth), 0.002 * np.arange(earth.shape[1])
    logs = [seisproc.Well(times, earth[n], (n,)) for n in wells]
    found = seisproc.lowfreq_expand(flaw(recorded(truth, 0.002, 5, 1)), 0.002, wells=logs)
    return low_band_match(found.samples, truth)


def fading():
    """The impedance's correlation with the truth, where the traces fade to a fifth."""
    earth = folded_earth(3, 160, 1500, 900)
    data = recorded(reflectivity(earth), 0.002, 10, 1) * np.geomspace(1, 0.2, 1500)
    well = seisproc.Well(0.002 * np.arange(1500), earth[80], (80,))
    found = np.log(seisproc.lowfreq_expand(data, 0.002, wells=[well]).impedance)
    return correlation(*signal.detrend([found, earth]))


def real_well(given):
    return at_wells(*given)[0].match(1, 40)


def left_out(given):
    return np.mean([well.report["left_out_correlation"] for well in at_wells(*given)])


def data_sets(folder):
    layered = np.log(
        np.load(folder / "wells/layered_model.npz")["velocity_km_s"][::3].astype(float)
    )
    thrown = folded_earth(2, 160, 600, 400)
    thrown[:50, 25:] = thrown[:50, :-25].copy()
    sets = {
        "Blocky": partial(generated, folded_earth(1, 160, 600, 20), []),
        "Layered": partial(generated, layered, []),
        "Layered, well": partial(generated, layered, [130]),
        "Small fault": partial(generated, thrown, [80]),
        "Large fault": partial(generated, faulted.faulted_line(1).log_impedance, [faulted.WELL]),
        "Ringing": partial(generated, folded_earth(3, 160, 600, 400), [80], with_ringing),
        "Fading": fading,
    }
    sets |= {f"{one.name}, cut": lambda one=one: one.expanded(2)[0] for one in cut_lines(folder)}
    real = surveys(folder)
    sets |= {name.replace("F3", "F02-1"): partial(real_well, real[name]) for name in real}
    return sets | {"F3, left out": partial(left_out, real["F3"])}


if __name__ == "__main__":
    sets = data_sets(Path(sys.argv[1]).resolve())
    heading("Without", *sets)
    for stage, turned_off in WITHOUT.items():
        with turned_off:
            row(stage, *(f"{score():.2f}" for score in sets.values()))
