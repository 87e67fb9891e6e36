"""`reconstruct` on public raw records, for docs/reconstruct.md. The argument is their folder."""

import sys
from pathlib import Path

import numpy as np

import seisproc
from surveys import read
from tables import heading, row

FAINTEST = 0.1  # of the usual trace; a fainter channel is as good as dead, and is not scored


def balanced_db(true, found, rows):
    """With each trace at unit size, so that the near ones do not decide it."""
    size = true.std(axis=1)
    rows = rows & (size > FAINTEST * np.quantile(size, 0.1))
    return -10 * np.log10(np.mean(((true - found)[rows] / size[rows, None]) ** 2))


def at_random(count, seed):
    return np.r_[False, np.random.default_rng(seed).random(count - 2) < 0.3, False]


def gathers(folder):
    records = {
        name: read(folder / f"gathers/{name}.sgy")
        for name in ("oz16", "marine_cmp", "crustal_shot")
    }
    records["hammer60, one shot"] = read(folder / "refraction/hammer60.sgy")[660:720]
    heading("Record", "Nothing missing", "30% missing", "Every second", "Gap of 8")
    for name, true in records.items():
        place = np.arange(len(true))
        cells = [f"{balanced_db(true, seisproc.reconstruct(true).samples, place >= 0):.0f}"]
        gap = np.isin(place, len(true) // 5 + np.arange(8))
        for gone in (at_random(len(true), 1), (place % 2 == 1) & (place < place[-1]), gap):
            found = seisproc.reconstruct(true * ~gone[:, None])
            cells.append(
                f"{balanced_db(true, found.samples, gone):.1f} ({found.holdout_snr_db:.1f})"
            )
        row(name, *cells)


if __name__ == "__main__":
    gathers(Path(sys.argv[1]))
