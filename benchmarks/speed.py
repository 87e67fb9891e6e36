"""Time each command beside its peer, for docs/performance.md. Needs 10 GB in TMPDIR.

Arguments choose parts: `peers` for the first table, and commands for their rows of the second.
"""

import os
import shlex
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path
from typing import NamedTuple

import numpy as np

import peers
from seisproc.core.svi import sums
from surveys import Gathers, Shots, Stack, low_band_match, read
from tables import heading, row

# A child inherits its parent's peak memory, so a small process stands between.
TIMER = """
import os, resource, sys, time
began = time.perf_counter()
status = os.system(sys.argv[1] + " >/dev/null")
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(bool(status))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(*command, piped=None, repeats=3):
    """The best of some runs, since the first may have to compile, and others may be disturbed."""
    line, costs = (f"cat {piped} | " if piped else "") + shlex.join(map(str, command)), []
    for _ in range(repeats):
        Path("out").unlink(missing_ok=True)
        done = subprocess.run(
            [sys.executable, "-S", "-c", TIMER, line], capture_output=True, text=True
        )
        if done.returncode:
            sys.exit(done.stderr)
        seconds, peak = map(float, done.stdout.split())
        costs.append(Cost(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)))
    return min(costs)


def in_turns(*commands, repeats):
    """So that a slow spell of the machine falls on all of them."""
    return map(
        min, zip(*([cost(*command, repeats=1) for command in commands] for _ in range(repeats)))
    )


def seisproc(*arguments):
    return "seisproc", *arguments, "-o", "out"


def beside(work, ours, peer, seconds, quality=""):
    ratio = seconds / ours.seconds
    verdict = f"{ratio:.1f} times faster" if ratio > 1 else f"{1 / ratio:.1f} times its time"
    row(
        work,
        f"{ours.seconds:.2f}",
        f"{ours.megabytes:.0f}",
        peer,
        f"{seconds:.2f}",
        verdict,
        quality,
    )


def against_peers(clean, noisy, gathers, stack):
    heading("Work", "Seconds", "MB", "Peer", "Seconds", "Ratio", "Quality: seisproc; peer")
    source = noisy.write("in.sgy", copies=5)
    theirs, ours = in_turns(["cp", source, "out"], seisproc("convert", source), repeats=10)
    beside("`convert`", ours, "`cp`", theirs.seconds)

    source = clean.write("in.sgy")
    theirs, ours = in_turns(
        peers.obspy_command(source, "aic.npy"), seisproc("pick", source), repeats=4
    )
    times = np.loadtxt("out", delimiter=",", skiprows=1, usecols=10) / 1e3
    beside(
        "`pick`",
        ours,
        "ObsPy",
        theirs.seconds,
        f"{clean.picked(times)}; {clean.picked(np.load('aic.npy'))}",
    )

    ours = cost(*seisproc("svi", noisy.write("in.sgy")))
    quality = f"{noisy.likeness(read('out'))}, from {noisy.likeness(noisy.line.samples)}"
    beside("`svi`", ours, "SciPy", peers.scipy_svi(noisy.line), quality)

    ours = cost(*seisproc("reconstruct", gathers.write("in.sgy")), repeats=5)
    seconds, found = peers.pylops_interpolation(gathers.data)
    beside(
        "`reconstruct`",
        ours,
        "PyLops",
        seconds,
        f"{gathers.snr(read('out'))}; {gathers.snr(found)}",
    )

    ours = cost(*seisproc("lowfreq-expand", stack.write("in.sgy"), "--wavelet", "ricker:30"))
    seconds, steps, found = peers.pylops_fista(stack.data, every=50)
    scores = (
        f"{low_band_match(series, stack.truth[::50]):.2f}" for series in (read("out")[::50], found)
    )
    beside(
        "`lowfreq-expand`",
        ours,
        f"PyLops, {steps} steps",
        seconds,
        "1-6 Hz correlation " + "; ".join(scores),
    )

    seconds = cost(sys.executable, "-c", "import click", repeats=20).seconds
    beside("`--help`", cost("seisproc", "--help", repeats=20), "`import click`", seconds)


def sums_against_matmul():
    spectra = (
        np.random.default_rng(0).standard_normal((32, 200, 480), np.float32).view(np.complex64)
    )
    pairs, turned = np.ones((240, 240), np.float32), np.ascontiguousarray(spectra.swapaxes(1, 2))
    ours, plain = (
        min(timeit.repeat(work, number=1, repeat=20))
        for work in (
            lambda: sums.supervirtual(spectra, pairs),
            lambda: spectra @ (turned @ spectra),
        )
    )
    print(f"\nThe two sums of `svi` run at {plain / ours:.0%} of the rate of numpy's product.")


def scaling(surveys):
    """Output goes to /dev/null, or the disk would be timed."""
    heading(
        "Command",
        "Ten times the file: time, memory",
        "The pipe: time, memory",
        "Two jobs over one",
        "MB a second",
    )
    for command, survey in surveys.items():
        small, large = survey.write("small.sgy"), survey.write("large.sgy", copies=10)
        jobs = [[]] if command == "convert" else [[], ["--jobs", 1]]
        both, *alone = in_turns(
            *(["seisproc", command, large, *option] for option in jobs), repeats=2
        )
        file = cost("seisproc", command, small), both
        pipe = (
            cost("seisproc", command, piped=small),
            cost("seisproc", command, piped=large, repeats=2),
        )
        growth = (
            f"{b.seconds / a.seconds:.1f}, {b.megabytes / a.megabytes:.2f}" for a, b in (file, pipe)
        )
        gain = f"{alone[0].seconds / both.seconds:.2f}" if alone else ""
        row(f"`{command}`", *growth, gain, f"{os.path.getsize(large) / 1e6 / both.seconds:.0f}")


def main():
    clean, noisy, gathers, stack = Shots.make(417), Shots.make(200, hum_db=-14), Gathers(), Stack()
    surveys = {
        "convert": noisy,
        "pick": noisy,
        "svi": noisy,
        "reconstruct": gathers,
        "lowfreq-expand": stack,
    }
    wanted = sys.argv[1:] or ["peers", *surveys]
    if "peers" in wanted:
        against_peers(clean, noisy, gathers, stack)
        sums_against_matmul()
    scaling({command: survey for command, survey in surveys.items() if command in wanted})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
