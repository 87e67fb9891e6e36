import click

from seisproc.cli import options
from seisproc.cli.declare import Command, bundle, file_option, option, setting
from seisproc.cli.options import Reading, Running, Writing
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
@option("Method", "--fill-gaps", "Insert traces that are absent from the numbering.", is_flag=True)
@options.reading
@options.gather_by
@options.trace_output
@file_option("Output", "--removed", "Save what was taken out of recorded traces.")
@options.evidence
@options.running
@bundle("settings", ReconstructSettings)
def reconstruct(
    settings: ReconstructSettings,
    fill_gaps: bool,
    removed: str | None,
    reading: Reading,
    writing: Writing,
    running: Running,
) -> None:
    """Fill missing traces despite erratic noise.

    Zero traces and traces flagged dead are the missing ones. Gathers, a line or a cube are found
    from the headers.
    """
    from seisproc.cli.session import open_session, save_figure
    from seisproc.workflows.reconstruct import run, summary

    with open_session(reading, writing, running, settings) as session:
        found = run.reconstruct(session.job, settings, fill_gaps, removed)
        session.tell(summary.summarise(found))
        if session.qc:
            from seisproc.workflows.reconstruct.figure import draw

            save_figure(draw(found), session.qc)
