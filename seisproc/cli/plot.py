from typing import Any

import click

from seisproc.cli import options, values
from seisproc.cli.declare import Command, file_option, option
from seisproc.cli.session import Session, save_figure

HEADERS_AND_EXAMPLES = """\b
Header words read: fldr, tracf, trid, cdp, iline, xline, offset, delrt.

\b
Examples:
  seisproc plot sample_data/section.sgy -o section.png
  seisproc plot sample_data/refraction.sgy --picks sample_data/refraction_truth.csv -o shots.pdf
"""


@click.command(cls=Command, epilog=HEADERS_AND_EXAMPLES)
@option(
    "Picture",
    "--style",
    "How traces are drawn.",
    type=click.Choice(["wiggle", "image"]),
    show_default="wiggle for few traces",
)
@file_option("Picture", "--picks", "Draw these picks (CSV or sgt) on top.", "PICKS")
@option(
    "Picture",
    "--gather",
    "A shot, gather or inline to draw; repeatable.",
    type=int,
    multiple=True,
    metavar="N",
    show_default="four across the survey",
)
@option("Picture", "--time", "Times to show.", type=values.TIME, nargs=2, metavar="MS MS")
@option(
    "Picture",
    "--reduce",
    "Take offset over this velocity from the times.",
    type=values.Number("M/S"),
)
@options.reading
@options.gather_by
@options.output
@options.messages
def plot(session: Session, **look: Any) -> None:
    """Draw traces as wiggles or an image, to PNG or PDF.

    Traces of shot gathers are scaled one by one; those of a line or cube share one scale.
    """
    from seisproc.methods.plot import Picture, plot

    if look["time"] and look["time"][0] >= look["time"][1]:
        raise click.BadParameter("the earlier time comes first", param_hint="--time")
    output = session.output(kind=None)
    save_figure(plot(session.survey(), Picture(**look)), output)
