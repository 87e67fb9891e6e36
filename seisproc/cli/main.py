"""The `seisproc` command."""

import atexit
import gc
import os
import signal
import sys

import click

from seisproc import __version__
from seisproc.cli.convert import convert
from seisproc.cli.filter import filter_command
from seisproc.cli.info import info
from seisproc.cli.lowfreq_expand import lowfreq_expand
from seisproc.cli.pick import pick
from seisproc.cli.plot import plot
from seisproc.cli.reconstruct import reconstruct
from seisproc.cli.review import review
from seisproc.cli.shift import shift
from seisproc.cli.stack import stack
from seisproc.cli.statics import statics
from seisproc.cli.svi import svi
from seisproc.cli.synth import synth

HELP = {"help_option_names": ["-h", "--help"], "show_default": True, "max_content_width": 100}
# The numeric libraries bring a great many lasting objects, not worth searching for garbage.
OBJECTS_BEFORE_COLLECTING = 200_000


@click.group(
    commands=[
        stack,
        filter_command,
        svi,
        pick,
        review,
        statics,
        shift,
        reconstruct,
        lowfreq_expand,
        info,
        convert,
        plot,
        synth,
    ],
    context_settings=HELP,
)
@click.version_option(__version__, prog_name="seisproc")
def seisproc() -> None:
    """Repair bad seismic field data.

    Commands read SEG-Y, SU or SEG-2 from files or standard input, and write to -o or
    standard output:

    \b
      seisproc svi line.sgy | seisproc pick > picks.csv

    \b
    For completion in bash (or zsh, or fish):
      eval "$(_SEISPROC_COMPLETE=bash_source seisproc)"
    """


def main() -> None:
    _hold_closed_streams()
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # until there is something to tidy
    # The workers of --jobs fill the cores. One thread each also keeps sums the same for any --jobs.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
    gc.set_threshold(OBJECTS_BEFORE_COLLECTING)
    atexit.register(gc.freeze)
    seisproc(prog_name="seisproc")


def _hold_closed_streams() -> None:
    """Or the first file to be opened would take a stream's number, and get its messages."""
    while (number := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(number)
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115 - it lasts to the end
