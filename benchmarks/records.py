"""`reconstruct` on public raw records, for docs/reconstruct.md. The argument is their folder."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import segyio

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


def lines(folder, work):
    """Under --gather-by, each shot is on its own."""
    heading("Line, 30% missing", "Each shot alone", "With the next shots")
    for name in ("hammer60", "rolling48"):
        damaged, out = work / "in.sgy", work / "out.sgy"
        damaged.write_bytes((folder / f"refraction/{name}.sgy").read_bytes())
        true = read(damaged)
        gone = at_random(len(true), 1)
        with segyio.open(str(damaged), "r+", ignore_geometry=True) as file:
            for trace in np.flatnonzero(gone):
                file.trace[int(trace)] = np.zeros(true.shape[1], np.float32)
        scores = []
        for options in (["--gather-by", "fldr"], []):
            subprocess.run(["seisproc", "reconstruct", damaged, "-o", out, *options], check=True)
            scores.append(f"{balanced_db(true, read(out), gone):.1f}")
        row(name, *scores)


if __name__ == "__main__":
    gathers(Path(sys.argv[1]))
    with tempfile.TemporaryDirectory() as scratch:
        lines(Path(sys.argv[1]), Path(scratch))
