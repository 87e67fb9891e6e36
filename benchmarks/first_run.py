"""What compiling adds to each command's first run."""

import tempfile
from pathlib import Path

from tables import heading, row
from timing import cost

SAMPLES = Path(__file__).resolve().parent.parent / "sample_data"
SHOTS, WELL = SAMPLES / "refraction.sgy", f"{SAMPLES / 'well.csv'}@trace=61"
COMMANDS = (
    ["pick", SHOTS, "-o", "picks.csv"],
    ["svi", SHOTS],
    ["reconstruct", SAMPLES / "gather.sgy"],
    ["lowfreq-expand", SAMPLES / "section.sgy", "--well", WELL],
    ["statics", "picks.csv", "--method", "delay-time", "-o", "statics.csv"],
    ["shift", SHOTS, "--statics", "statics.csv"],
    ["review", SHOTS, "--picks", "picks.csv"],
)
REPEATS = 2


def first_runs():
    heading("Command", "First run, less a later one")
    for command in COMMANDS:
        first, second = zip(*(_two_runs(command) for _ in range(REPEATS)))
        row(f"`{command[0]}`", f"{max(min(first) - min(second), 0):.1f} s")


def _two_runs(command):
    with tempfile.TemporaryDirectory() as cache:
        line = "env", f"NUMBA_CACHE_DIR={cache}", "seisproc", *command
        return cost(*line).seconds, cost(*line).seconds
