"""How time and memory grow with ten times the input, and what a second job gains."""

import os
from functools import partial

from surveys import Gathers, Shots, Stack
from tables import heading, row
from timing import cost, in_turns

COPIES = 10


def growth():
    times_ten = (f"{name}: time, memory" for name in ("From a file", "From a pipe"))
    heading("Command", *times_ten, "Two jobs over one", "MB a second")
    noisy = Shots.make(200, hum_db=-14)
    _row("`convert`", noisy, "convert")
    _row("`pick`", Shots.make(200), "pick")
    _row("`pick`, small records", Shots.make(400, channels=120, count=500), "pick")
    _row("`svi`", noisy, "svi")
    _row("`reconstruct`", Gathers(), "reconstruct")
    _row("`lowfreq-expand`", Stack(), "lowfreq-expand")


def _row(title, survey, command):
    """Output goes to /dev/null, or the disk would be timed."""
    small, large = survey.write("small.sgy"), survey.write("large.sgy", copies=COPIES)
    run = partial(cost, "seisproc", command)
    run(small)  # it may have loops to compile
    file, pipe = run(small), run(piped=small)
    jobs = [[]] if command == "convert" else [["--jobs", 2], ["--jobs", 1]]
    both, *alone = in_turns(*(partial(run, large, *option) for option in jobs), repeats=2)
    grown = (
        f"{after.seconds / before.seconds:.1f}, {after.megabytes / before.megabytes:.2f}"
        for before, after in ((file, both), (pipe, run(piped=large)))
    )
    rate = os.path.getsize(large) / 1e6 / both.seconds
    gain = f"{alone[0].seconds / both.seconds:.2f}" if alone else ""
    row(title, *grown, gain, f"{rate:.0f}")
