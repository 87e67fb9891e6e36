"""Turn off each stage of `lowfreq-expand` in turn. The argument is the folder of public data."""

import sys
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

import seisproc
from blind import cut_lines
from seisproc.core.lowfreq import expand, prepare
from seisproc.core.lowfreq.carrying import follow
from seisproc.core.lowfreq.reflectors import Dips
from seisproc.core.lowfreq.wells import reflectivity
from seisproc.synthetic import faulted
from seisproc.synthetic.reflection import folded_earth, recorded
from surveys import low_band_match
from tables import heading, row


def only(jumps):
    return patch.object(prepare, "follow", lambda *given: follow(*given[:-1], jumps))


WITHOUT = {
    "Nothing": nullcontext(),
    "Smoothing along reflectors": patch.object(Dips, "smooth", lambda _, values, __: values),
    "Sparse inversion beside a well": patch.object(expand, "CHANCE", 1),
    "The course that may jump": only(False),
    "The course that may not": only(True),
    "Local match": patch.object(expand, "local_match", lambda trace, *_: 0 * trace),
    "Scaling by trust": patch.object(expand, "gain", np.ones_like),
}


def generated(earth, wells):
    truth, times = reflectivity(earth), 0.002 * np.arange(earth.shape[1])
    logs = [seisproc.Well(times, earth[n], (n,)) for n in wells]
    found = seisproc.lowfreq_expand(recorded(truth, 0.002, 5, 1), 0.002, wells=logs)
    return low_band_match(found.samples, truth)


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
    }
    return sets | {line.name: lambda line=line: line.expanded(2)[0] for line in cut_lines(folder)}


if __name__ == "__main__":
    sets = data_sets(Path(sys.argv[1]))
    heading("Without", *sets)
    for stage, turned_off in WITHOUT.items():
        with turned_off:
            row(stage, *(f"{score():.2f}" for score in sets.values()))
