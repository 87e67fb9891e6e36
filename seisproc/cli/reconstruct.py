from typing import Any

import click

from seisproc import methods
from seisproc.cli import options
from seisproc.cli.declare import Command, file_option, option, setting
from seisproc.cli.session import Session, taken
from seisproc.settings import ReconstructSettings

MOST_DENSE = 8  # between traces so far apart, nothing is known
HEADERS_AND_EXAMPLES = """\b
Header words read: trid, fldr, tracf, cdp, iline, xline, offset, sx, sy, gx, gy, cdpx, cdpy, delrt.
Written: trid and otrav of filled traces; with --fill-gaps or --targets also tracl, tracr, and the
numbers and coordinates of inserted traces; with --densify also every trace's numbers.

\b
Examples:
  seisproc reconstruct sample_data/gather.sgy -o rebuilt.sgy --qc rebuilt.png
  seisproc reconstruct sample_data/section.sgy --densify 2 -o dense.sgy
  seisproc reconstruct sample_data/gather.sgy --keep-recorded --removed noise.sgy -o rebuilt.sgy
"""


@click.command(cls=Command, epilog=HEADERS_AND_EXAMPLES)
@setting(ReconstructSettings, "method", "The default, the paper's method, or the paper's baseline.")
@setting(
    ReconstructSettings, "frame", "auto is Fourier windows for robust, and curvelets otherwise."
)
@setting(
    ReconstructSettings,
    "iterations",
    "Thresholding steps.",
    type=click.IntRange(1, 10_000),
    metavar="N",
)
@setting(ReconstructSettings, "keep_recorded", "Leave sound traces exactly as they were.")
@option("Method", "--fill-gaps", "Insert absent traces, shots and stations.", is_flag=True)
@file_option("Method", "--targets", "Make the traces at these source and receiver positions.")
@file_option("Method", "--velocity", "Stacking velocities, in place of the moveout that is found.")
@option(
    "Method",
    "--densify",
    "Put N-1 traces between each pair, and fill absent ones.",
    type=click.IntRange(1, MOST_DENSE),
    default=1,
    metavar="N",
)
@options.reading
@options.gather_by
@options.trace_output
@file_option("Output", "--removed", "Save what was taken out of recorded traces.")
@options.evidence
@options.running
def reconstruct(session: Session, removed: str | None, **given: Any) -> None:
    """Fill missing traces despite erratic noise.

    Zero traces and traces flagged dead are the missing ones. A prestack survey, gathers, a line or
    a cube are found from the headers.
    """

    settings, output = taken(ReconstructSettings, given), session.output()
    result = methods.reconstruct(session.stream(), settings, **given, workers=session.workers)
    session.write(result, output, removed=session.open(removed))
