"""What compiling adds to each command's first run, beside the first release's. Needs a clone."""

import compileall
import subprocess
import sys
import tempfile
from pathlib import Path

from tables import heading, row
from timing import cost

ROOT, RELEASE = Path(__file__).resolve().parent.parent, "1e58f9b"
SAMPLES = ROOT / "sample_data"
SHOTS, WELL = SAMPLES / "refraction.sgy", f"{SAMPLES / 'well.csv'}@trace=61"
RELEASED = (
    ["pick", SHOTS, "-o", "picks.csv"],
    ["svi", SHOTS],
    ["reconstruct", SAMPLES / "gather.sgy"],
    ["lowfreq-expand", SAMPLES / "section.sgy", "--well", WELL],
)
NEWER = (
    ["statics", "picks.csv", "--method", "delay-time", "-o", "statics.csv"],
    ["shift", SHOTS, "--statics", "statics.csv"],
    ["review", SHOTS, "--picks", "picks.csv"],
)
START = (
    "import sys; sys.path.insert(0, sys.argv.pop(1)); from seisproc.cli.main import main; main()"
)
REPEATS = 2


def first_runs():
    heading("Command", "First run, less a later one", f"At commit {RELEASE}", "Share")
    tree = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASE, "seisproc"])
    Path("release").mkdir()
    subprocess.run(["tar", "-x", "-C", "release"], input=tree, check=True)
    compileall.compile_dir("release", quiet=1)  # as installing does
    for command in RELEASED:
        then, now = _compiling("release", ROOT, command=command)
        share = f"{now / then:.2f}" if then > 1 else ""  # less is the scatter of two runs
        row(f"`{command[0]}`", f"{now:.1f} s", f"{then:.1f} s", share)
    for command in NEWER:
        row(f"`{command[0]}`", f"{_compiling(ROOT, command=command)[0]:.1f} s", "", "")


def _compiling(*trees, command):
    """For each source tree: its best first run, less its best second."""
    rounds = [[_two_runs(tree, command) for tree in trees] for _ in range(REPEATS)]
    return [
        max(min(first) - min(second), 0) for first, second in (zip(*own) for own in zip(*rounds))
    ]


def _two_runs(tree, command):
    with tempfile.TemporaryDirectory() as cache:
        line = "env", f"NUMBA_CACHE_DIR={cache}", sys.executable, "-c", START, tree, *command
        return cost(*line).seconds, cost(*line).seconds
