"""Print the field tables of docs/pick.md. The argument is the folder of public field data."""

import csv
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np

from tables import heading, row

# Each line's picks, and the milliseconds within which a pick is right: a quarter of its period.
TOLERANCES = {
    "hammer60": 5,
    "hammer24": 3,
    "short24": 2.75,
    "single24": 6.25,
    "close24": 3,
    "faint48": 9,
    "shear96": 7.5,
    "crackle48": 4,
}
GATHERS = {"land_cmp": 30, "crustal_shot": 12}


def table(text):
    return list(csv.DictReader(text.splitlines()))


def picked(path):
    command = ["seisproc", "pick", path]
    return table(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


def errors(rows, labels):
    """Milliseconds from each label to its pick, whether that is ok, and its confidence."""
    keys = ["trace"] if "trace" in labels[0] else ["shot", "channel"]
    by_key = {tuple(one[key] for key in keys): one for one in rows}
    pairs = [(by_key.get(tuple(one[key] for key in keys)), one["time_ms"]) for one in labels]
    pairs = [(ours, float(theirs)) for ours, theirs in pairs if ours and theirs]
    error = [float(ours["time_ms"] or "nan") - theirs for ours, theirs in pairs]
    ok, confidence = zip(
        *((ours["status"] == "ok", float(ours["confidence"])) for ours, _ in pairs)
    )
    return np.array(error), np.array(ok), np.array(confidence)


def files_of(folder, name):
    kind, suffix = ("gathers", "times") if name in GATHERS else ("refraction", "picks")
    return folder / kind / f"{name}.sgy", folder / kind / f"{name}_{suffix}.csv"


def judged(folder, name, tolerance):
    """For each labelled trace: whether its pick is right, whether it is ok, and its confidence."""
    path, labels = files_of(folder, name)
    error, ok, confidence = errors(picked(path), table(labels.read_text()))
    error -= np.nanmedian(error) * (name == "crustal_shot")  # any one phase will do
    return np.abs(error) <= tolerance, ok, confidence


def main(folder):
    heading("Line", "Within (ms)", "Right", "Wrong and `ok`", "`ok`", "Mean confidence")
    every = []
    for name, tolerance in (TOLERANCES | GATHERS).items():
        right, ok, confidence = judged(folder, name, tolerance)
        shares = right, ok & ~right, ok, confidence
        row(name, tolerance, *(f"{share.mean():.0%}" for share in shares))
        every.append([confidence, right])
    confidence, right = np.hstack(every)
    heading("Confidence", "Picks", "Predicted", "Observed")
    for low, high in pairwise((0, 0.5, 0.7, 0.85, 1)):
        among = (confidence > low) & (confidence <= high)
        means = (f"{values[among].mean():.0%}" for values in (confidence, right))
        row(f"{low} to {high}", among.sum(), *means)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
