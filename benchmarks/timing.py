"""Time whole commands, as a shell runs them."""

import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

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
    megabytes: float = 0.0  # the peak of the largest process


def cost(*command, piped=None):
    line = (f"cat {piped} | " if piped else "") + shlex.join(map(str, command))
    Path("out").unlink(missing_ok=True)
    done = subprocess.run([sys.executable, "-S", "-c", TIMER, line], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    seconds, peak = map(float, done.stdout.split())
    return Cost(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3))


def in_turns(*works, repeats):
    """The best cost of each command, or of each function that gives one.

    They take turns, so that a slow spell of the machine falls on all of them.
    """
    rounds = [[work() if callable(work) else cost(*work) for work in works] for _ in range(repeats)]
    return [min(costs) for costs in zip(*rounds)]


def seisproc(*arguments):
    return "seisproc", *arguments, "-o", "out"
