"""What tomography costs on a 3-D layout with a million picks, and how good its statics are."""

import numpy as np

from seisproc.synthetic.nearsurface import NearSurface, within_reach
from tables import heading, row
from timing import cost, seisproc

EARTH = NearSurface((600, 1800, 3400), (20, 90), 2500, 12, 0.15)
SIDE, STEP, BETWEEN_LINES, REACH = 4200, 30.0, 180, 1250  # metres
DATUM, SCATTER = 80, 0.002


def million_picks():
    receivers = np.mgrid[0:SIDE:STEP, 0:SIDE:BETWEEN_LINES]
    sources = np.mgrid[STEP / 2 : SIDE : 2 * BETWEEN_LINES, STEP / 2 : SIDE : STEP]
    places = (EARTH.ground(grid.reshape(2, -1).T) for grid in (sources, receivers))
    source, receiver = within_reach(*places, REACH)
    time = np.random.default_rng(0).normal(EARTH.times(source, receiver), SCATTER)
    titles = "source_x,source_y,source_z,receiver_x,receiver_y,receiver_z,time_ms"
    np.savetxt(
        "in.csv", np.c_[source, receiver, 1e3 * time], "%.2f", ",", header=titles, comments=""
    )
    given = (
        "--method",
        "tomography",
        "--datum",
        DATUM,
        "--replacement-velocity",
        EARTH.velocities[-1],
    )
    seconds, megabytes = cost(*seisproc("statics", "in.csv", *given))
    found = np.loadtxt("out", delimiter=",", skiprows=1, usecols=(1, 2, 3, 4))
    error = found[:, 3] - 1e3 * EARTH.statics(found[:, :3], DATUM)
    heading("Picks", "Seconds", "MB", "Mean error (ms)", "Scatter (ms)")
    row(
        f"{len(time):,}",
        f"{seconds:.0f}",
        f"{megabytes:.0f}",
        f"{error.mean():.2f}",
        f"{error.std():.2f}",
    )
