import click

from seisproc.cli import options, values
from seisproc.cli.declare import Command, file_option, option
from seisproc.cli.session import Session, say
from seisproc.io.seismic.overrides import Span, spans

HEADERS_AND_EXAMPLES = """\b
Header words read: as for `pick`.

\b
Examples:
  seisproc pick sample_data/refraction.sgy -o picks.csv
  seisproc review sample_data/refraction.sgy --picks picks.csv -o review.html
"""


@click.command(cls=Command, epilog=HEADERS_AND_EXAMPLES)
@file_option("Picks", "--picks", "The picks to show; without them, the input is picked.")
@file_option("Picks", "--edits", "Earlier edits to begin from; repeatable.", multiple=True)
@option(
    "Picks", "--shots", "Only these shots, such as 101-110,115.", type=values.Parsed("RANGE", spans)
)
@options.reading
@options.gather_by
@options.component
@options.output
@options.running
def review(
    session: Session, picks: str | None, edits: tuple[str, ...], shots: tuple[Span, ...] | None
) -> None:
    """Make a page for mending picks in a browser.

    The page is one file, and needs no network. It saves edits.csv, for `pick --edits`.
    """

    from seisproc.methods.review.method import review

    output = session.output(kind=None)
    page, summary = review(session.survey(), picks, edits, shots, session.workers)
    output.write_all(page)
    say(summary)
