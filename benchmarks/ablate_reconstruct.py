"""Turn off each stage of `reconstruct` in turn. The argument is the folder of public data."""

import sys
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

import numpy as np

import seisproc
from erratic_noise import KINDS, with_erratic_noise
from records import balanced_db
from seisproc.methods.reconstruction import blending, default, erratic
from surveys import read
from tables import heading, row

WITHOUT = {
    "Full method": nullcontext(),
    "Fall with offset": patch.object(default, "levels", lambda data, _: np.ones(len(data), "f4")),
    "Steady noise": patch.object(erratic, "STEADY", np.inf),
    "Bursts": patch.object(erratic, "BURST", np.inf),
    "Threshold on the misfit": patch.object(erratic, "_worth_editing", lambda *_: 1),
    "Recorded detail": patch.object(default, "with_detail", lambda _, model, __: model),
    "Kriging": patch.object(blending, "with_kriging", lambda _, waves, *rest: waves),
}


def records(folder):
    return {
        "sigmoid": read(folder / "panels/sigmoid.sgy"),
        "Penobscot": read(folder / "wells/penobscot_xl1155.sgy")[200:360, 300:700],
        "Mobil": read(folder / "panels/mobil.sgy")[:, 300:800],
        "oz16": read(folder / "gathers/oz16.sgy")[2:, :900],
        "crustal_shot": read(folder / "gathers/crustal_shot.sgy")[:, :600],
        "hammer60": read(folder / "refraction/hammer60.sgy")[660:720],
    }


def scores(clean):
    """Undamaged, and the mean over the kinds of damage."""
    inputs = [clean, *(with_erratic_noise(clean, kind, n)[0] for n, kind in enumerate(KINDS))]
    every = np.ones(len(clean), bool)
    kept, *mended = (balanced_db(clean, seisproc.reconstruct(x).samples, every) for x in inputs)
    return f"{np.mean(mended):.1f} ({kept:.0f})"


if __name__ == "__main__":
    data = records(Path(sys.argv[1]))
    heading("Without", *data)
    for stage, turned_off in WITHOUT.items():
        with turned_off:
            row(stage, *map(scores, data.values()))
