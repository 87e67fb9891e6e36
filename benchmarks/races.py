"""Time each command beside what a user would run in its place."""

import json
import sys
from pathlib import Path

import numpy as np

import peers
from seisproc.synthetic.refraction import HUMS
from surveys import Gathers, Shots, Stack, low_band_match, picked_line, read
from tables import heading, row
from timing import Cost, in_turns, seisproc

EVERY = 50  # PyLops inverts one trace in so many, and its time is scaled


def races():
    heading("Work", "Seconds", "MB", "Peer", "Seconds", "Ratio", "Quality: seisproc; peer")
    noisy = Shots.make(200, hum_db=-14)
    _copying(noisy)
    _picking("`pick`", Shots.make(417))
    _picking("`pick`, small records", Shots.make(840, channels=120, count=500))
    _picking("`pick`, noisy records", noisy, HUMS)
    _enhancing(noisy)
    _reconstructing(Gathers())
    _expanding(Stack())
    _tomography()
    theirs, ours = in_turns(
        [sys.executable, "-c", "import click"], ["seisproc", "--help"], repeats=20
    )
    _beside("`--help`", ours, "`import click`", theirs)


def _beside(work, ours, peer, theirs, quality=""):
    ratio = theirs.seconds / ours.seconds
    verdict = f"{ratio:.1f} times faster" if ratio > 1 else f"{1 / ratio:.1f} times its time"
    costs = f"{ours.seconds:.2f}", f"{ours.megabytes:.0f}", peer, f"{theirs.seconds:.2f}"
    row(work, *costs, verdict, quality)


def _copying(shots):
    source, statics = shots.write("in.sgy", copies=5), shots.write_statics("statics.csv", copies=5)
    commands = seisproc("convert", source), seisproc("shift", source, "--statics", statics)
    theirs, converted, shifted = in_turns(["cp", source, "out"], *commands, repeats=8)
    _beside("`convert`", converted, "`cp`", theirs)
    _beside("`shift`", shifted, "`cp`", theirs)


def _picking(work, shots, hums=()):
    source = shots.write("in.sgy")
    commands = peers.obspy_command(source, shots.line, "aic.npy", hums), seisproc("pick", source)
    theirs, ours = in_turns(*commands, repeats=3)
    times = np.loadtxt("out", delimiter=",", skiprows=1, usecols=10) / 1e3
    _beside(
        work, ours, "ObsPy", theirs, f"{shots.picked(times)}; {shots.picked(np.load('aic.npy'))}"
    )


def _enhancing(shots):
    def numpy():
        seconds, found = peers.numpy_svi(shots.line, HUMS, min_offset=80)
        np.save("numpy.npy", found)
        return Cost(seconds)

    theirs, ours = in_turns(numpy, seisproc("svi", shots.write("in.sgy")), repeats=2)
    quality = f"{shots.likeness(read('out'))}; {shots.likeness(np.load('numpy.npy'))}"
    _beside("`svi`", ours, "NumPy", theirs, quality)


def _reconstructing(gathers):
    threshold = peers.best_threshold(gathers.data[0], gathers.clean[0])

    def pylops():
        seconds, found = peers.pylops_interpolation(gathers.data, threshold)
        np.save("pylops.npy", found)
        return Cost(seconds)

    command = seisproc("reconstruct", gathers.write("in.sgy"))
    theirs, ours = in_turns(pylops, command, repeats=3)
    quality = f"{gathers.snr(read('out'))}; {gathers.snr(np.load('pylops.npy'))}"
    _beside("`reconstruct`", ours, "PyLops", theirs, quality)


def _expanding(stack):
    def pylops():
        seconds, found = peers.pylops_fista(stack.data, EVERY)
        np.save("pylops.npy", found)
        return Cost(seconds)

    command = seisproc("lowfreq-expand", stack.write("in.sgy"), "--wavelet", "ricker:30")
    theirs, ours = in_turns(pylops, command, repeats=4)
    results = read("out")[::EVERY], np.load("pylops.npy")
    scores = "; ".join(f"{low_band_match(one, stack.truth[::EVERY]):.2f}" for one in results)
    _beside(
        "`lowfreq-expand`",
        ours,
        f"PyLops, extrapolated from 1 trace in {EVERY}",
        theirs,
        f"1-6 Hz correlation {scores}",
    )


def _tomography():
    source = picked_line("in.sgt")
    command = seisproc("statics", source, "--method", "tomography", "--report", "report.json")
    theirs, ours = in_turns(peers.pygimli_command(source, "left.npy"), command, repeats=1)
    misfit = json.loads(Path("report.json").read_text())["misfit_ms"]
    left = 1e3 * np.sqrt(np.mean(np.load("left.npy") ** 2))
    _beside("`statics`, tomography", ours, "pyGIMLi", theirs, f"misfit {misfit:.2f}; {left:.2f} ms")
