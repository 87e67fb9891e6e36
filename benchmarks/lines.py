"""Print the field table of docs/pick.md. The argument is the folder of public field data."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np

from tables import heading, row

# Each line's picks, and the milliseconds within which a pick is right: a quarter of its period.
TOLERANCES = {
    "hammer60": 5,
    "hammer24": 3,
    "short24": 2.75,
    "single24": 6.25,
    "faint48": 9,
    "crackle48": 4,
    "shear96": 7.5,
}
GATHERS = {"land_cmp": 30, "crustal_shot": 12}


def table(text):
    return list(csv.DictReader(text.splitlines()))


def picked(path, method):
    command = ["seisproc", "pick", path, "--method", method]
    return table(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


def errors(rows, labels):
    """Milliseconds from each label to its pick, and whether that is ok."""
    keys = ["trace"] if "trace" in labels[0] else ["shot", "channel"]
    by_key = {tuple(one[key] for key in keys): one for one in rows}
    pairs = [(by_key.get(tuple(one[key] for key in keys)), one["time_ms"]) for one in labels]
    pairs = [(ours, float(theirs)) for ours, theirs in pairs if ours and theirs]
    error = [float(ours["time_ms"] or "nan") - theirs for ours, theirs in pairs]
    return np.array(error), np.array([ours["status"] == "ok" for ours, _ in pairs])


def scores(path, labels, tolerance, any_phase):
    for method in ("learned", "survey"):
        error, ok = errors(picked(path, method), table(labels.read_text()))
        right = np.abs(error - any_phase * np.nanmedian(error)) <= tolerance
        yield from (f"{share.mean():.0%}" for share in (right, ok & ~right, ok))


def main(folder):
    columns = "Right", "Wrong and `ok`", "`ok`"
    heading("Line", "Within (ms)", *columns, *(f"`survey`: {name.lower()}" for name in columns))
    for name, tolerance in (TOLERANCES | GATHERS).items():
        kind, suffix = ("gathers", "times") if name in GATHERS else ("refraction", "picks")
        paths = folder / kind / f"{name}.sgy", folder / kind / f"{name}_{suffix}.csv"
        row(name, tolerance, *scores(*paths, tolerance, any_phase=name == "crustal_shot"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
