from typing import Any

import click

from seisproc.cli import options, session
from seisproc.settings import ReconstructSettings

HEADERS_AND_EXAMPLES = """\b
Header words read: trid, fldr, tracf, cdp, iline, xline, offset, sx, sy, gx, gy, delrt.
Written: trid of rebuilt traces; with --fill-gaps also tracl, tracr, and the
numbers and coordinates of inserted traces.

\b
Examples:
  seisproc reconstruct sample_data/gather.sgy -o rebuilt.sgy --qc rebuilt.png
  seisproc reconstruct sample_data/gather.sgy --keep-recorded --removed noise.sgy -o rebuilt.sgy
"""


@click.command(cls=options.Command, epilog=HEADERS_AND_EXAMPLES)
@options.setting(ReconstructSettings, "method", "The default, the paper's method, or the paper's baseline.")
@options.setting(ReconstructSettings, "frame", "auto is Fourier windows for robust, and curvelets otherwise.")
@options.setting(ReconstructSettings, "iterations", "Thresholding steps.", type=click.IntRange(1, 10_000), metavar="N")
@options.setting(ReconstructSettings, "keep_recorded", "Leave sound traces exactly as they were.")
@options.option("Method", "--fill-gaps", is_flag=True, help="Insert traces that are absent from the numbering.")
@options.reading
@options.gather_by
@options.trace_output
@options.option(
    "Output", "--removed", type=options.FILE, metavar="FILE", help="Save what was taken out of recorded traces."
)
@options.evidence
@options.running
def reconstruct(**given: Any) -> None:
    """Fill missing traces despite erratic noise.

    Zero traces and traces flagged dead are the missing ones. Gathers, a line or a cube are found from the headers.
    """
    from seisproc.workflows.reconstruct import reconstruct

    settings = session.settings_from(ReconstructSettings, given)
    extras = given["fill_gaps"], given["removed"], given["gather_by"]
    session.run(lambda job: reconstruct(job, settings, *extras), given, settings)
