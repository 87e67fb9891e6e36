"""Turn off each stage of `reconstruct` across shots in turn, on generated surveys."""

from contextlib import nullcontext
from dataclasses import replace
from unittest.mock import patch

import numpy as np

import seisproc
from seisproc.core.numerics.robust import snr_db
from seisproc.methods.reconstruction import erratic
from seisproc.methods.reconstruction.prestack import covariance, moveout, places, tile
from seisproc.methods.reconstruction.prestack import tiling as survey
from seisproc.synthetic import prestack
from tables import heading, row

STEEP = 3e-4  # s/m, which is some 20 degrees
WITHOUT = {
    "Full method": nullcontext(),
    "Strength of each shot": patch.object(survey, "_shot_strengths", lambda one: 1 + 0 * one.size),
    "Fall with offset": patch.object(tile, "_levels", lambda x, _, at: np.abs(x).mean() + 0 * at),
    "Moveout": patch.object(moveout, "STEEPEST_MOVEOUT", moveout.STEP),
    "Dips": patch.object(moveout, "_along_axes", lambda _: []),
    "Reciprocity": patch.object(places.Places, "facing", lambda self, _: self.offset_vector),
    "Learning the covariance": patch.object(covariance.Kriging, "learn", lambda _: None),
    "Steady noise": patch.object(erratic, "STEADY", np.inf),
}


def uneven(whole):
    """Amplitude falls with offset, and shots differ in strength."""
    fall = 200 / (np.hypot(*(whole.receiver - whole.source).T) + 50)
    gain = fall * np.random.default_rng(0).lognormal(0, 0.3, whole.shot.max() + 1)[whole.shot]
    damaged = prestack.damaged(whole, 1).samples
    return replace(whole, samples=whole.samples * gain[:, None]), damaged * gain[:, None]


def surveys():
    rng, x = np.random.default_rng(1), prestack.SPACING * np.arange(40)
    plain = {
        "Orthogonal": prestack.orthogonal_survey(1, 2, 16),
        "Irregular": prestack.shoot(2, *rng.uniform(0, 500, (2, 32, 2))),
        "Line": prestack.shoot(3, np.c_[x[8:32] + 15, 0 * x[8:32]], np.c_[x, 0 * x]),
    }
    with patch.object(prestack, "DIP", STEEP):
        plain["Steep"] = prestack.orthogonal_survey(4, 2, 16)
    both = {name: (one, prestack.damaged(one, 1).samples) for name, one in plain.items()}
    return both | {f"{name}, uneven": uneven(plain[name]) for name in ("Orthogonal", "Line")}


def score(whole, data):
    found = seisproc.reconstruct(data, source=whole.source, receiver=whole.receiver).samples
    missing = ~data.any(axis=1)
    return f"{snr_db(whole.samples[missing], found[missing]):.1f}"


if __name__ == "__main__":
    sets = surveys()
    heading("Without", *sets)
    for stage, turned_off in WITHOUT.items():
        with turned_off:
            row(stage, *(score(*one) for one in sets.values()))
