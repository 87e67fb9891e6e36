from typing import Any

import click

from seisproc.cli import options, session

HEADERS_AND_EXAMPLES = """\b
Header words read: fldr, tracf, trid, cdp, iline, xline, offset, delrt.

\b
Examples:
  seisproc plot sample_data/section.sgy -o section.png
  seisproc plot sample_data/refraction.sgy --gather 3 --picks sample_data/refraction_truth.csv -o shot.pdf
"""


@click.command(cls=options.Command, epilog=HEADERS_AND_EXAMPLES)
@options.option("Picture", "--style", type=click.Choice(["wiggle", "image"]), show_default="wiggle for few traces",
                help="How traces are drawn.")  # fmt: skip
@options.option("Picture", "--picks", type=options.FILE, metavar="PICKS", help="Draw these picks (CSV or sgt) on top.")
@options.option("Picture", "--gather", type=int, multiple=True, metavar="N", show_default="four across the survey",
                help="A shot, gather or inline to draw; repeatable.")  # fmt: skip
@options.option(
    "Picture", "--time", type=options.Number("MS", 1e-3, -1e9), nargs=2, metavar="MS MS", help="Times to show."
)
@options.reading
@options.gather_by
@options.output
@options.messages
def plot(**given: Any) -> None:
    """Draw traces as wiggles or an image, to PNG or PDF.

    Traces of shot gathers are scaled one by one; those of a line or cube share one scale.
    """
    from seisproc.workflows.plot import Picture, plot

    if given["time"] and given["time"][0] >= given["time"][1]:
        raise click.BadParameter("the earlier time comes first", param_hint="--time")
    session.run(lambda job: plot(job, session.settings_from(Picture, given)), given)
