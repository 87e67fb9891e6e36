"""`reconstruct` on a 3-D prestack survey, beside rank reduction; and on ten such surveys."""

import sys
import time
from contextlib import redirect_stdout
from dataclasses import replace

import numpy as np

from seisproc.core.numerics.robust import snr_db
from seisproc.core.numerics.shifting import sampled_at
from seisproc.synthetic import prestack
from seisproc.synthetic.files import prestack_traces
from surveys import Survey, read
from tables import heading, row
from timing import cost, seisproc

LINES, PEGS = 3, 24
RANK, DAMPING, STEPS, HIGHEST = 8, 3, 10, 65  # of pydrr; the last in hertz


class Patches(Survey):
    """Copies of one survey, side by side."""

    def __init__(self):
        self.clean = prestack.orthogonal_survey(1, LINES, PEGS)
        self.damaged = prestack.damaged(self.clean, 1)

    def copy(self, n):
        one, along = self.damaged, [n * prestack.SPACING * PEGS, 0]
        ends = {"source": one.source + along, "receiver": one.receiver + along}
        return prestack_traces(replace(one, shot=one.shot + n * LINES * PEGS, **ends))


def rank_reduction(survey):
    """pydrr's, on the grid of lines and pegs. It is given the moveout and the swamped traces."""
    from pydrr import drr5drecon

    vars(np).update(complex_=np.complex128, mat=np.asmatrix)  # pydrr uses these, from numpy 1
    times = prestack.INTERVAL * np.arange(prestack.SAMPLES)
    offset = np.hypot(*(survey.receiver - survey.source).T)[:, None]
    moved = np.hypot(times, offset / prestack.stacking_velocity(times)) / prestack.INTERVAL
    moved = np.minimum.accumulate(moved[:, ::-1], axis=1)[:, ::-1]
    sound = survey.samples.any(axis=1) & (survey.samples.std(axis=1) < prestack.SWAMPING / 2)
    grid = (sampled_at(survey.samples, moved) * sound[:, None]).T.reshape(-1, *(LINES, PEGS) * 2)
    known = np.ones(grid.shape) * sound.reshape(grid.shape[1:])
    began, kept = time.perf_counter(), np.linspace(1, 0, STEPS)
    with redirect_stdout(sys.stderr):  # it prints its settings, which would split the table
        found = drr5drecon(
            grid, known, 0, HIGHEST, prestack.INTERVAL, RANK, DAMPING, STEPS, 1e-5, 1, kept
        )
    seconds, steps = time.perf_counter() - began, np.arange(prestack.SAMPLES)
    back = np.array([np.interp(steps, own, steps) for own in moved])
    return seconds, sampled_at(found.reshape(prestack.SAMPLES, -1).T, back)


def prestack_costs():
    heading("Work", "Traces", "Seconds", "MB", "Missing traces (dB)")
    patches = Patches()
    missing = ~patches.damaged.samples.any(axis=1)

    def score(found):
        return f"{snr_db(patches.clean.samples[missing], found[: len(missing)][missing]):.1f}"

    for copies in (1, 10):
        seconds, megabytes = cost(*seisproc("reconstruct", patches.write("in.sgy", copies)))
        costs = f"{copies * len(missing):,}", f"{seconds:.1f}", f"{megabytes:.0f}"
        row("`reconstruct`", *costs, score(read("out")))
    seconds, found = rank_reduction(patches.damaged)
    row("pydrr", f"{len(missing):,}", f"{seconds:.1f}", "", score(found))
