import click

from seisproc import methods
from seisproc.cli import options
from seisproc.cli.declare import Command, option
from seisproc.cli.session import Session

HEADERS_AND_EXAMPLES = """\b
Header words read: fldr, tracf, trid, delrt, the positions of both ends; ep, where
there are none. Written: nvs (bytes 31-32), the number of blows in each trace.

\b
Examples:
  seisproc stack sample_data/refraction.sgy sample_data/refraction.sgy | seisproc pick -o picks.csv
"""


@click.command(cls=Command, epilog=HEADERS_AND_EXAMPLES)
@option("Method", "--subtract", "For shear waves struck from opposite sides.", is_flag=True)
@options.reading
@options.gather_by
@options.trace_output
@options.report
@options.running
def stack(session: Session, subtract: bool) -> None:
    """Stack the repeated blows at each source position.

    Mistimed blows are aligned, reversed ones turned over, and noisy ones given less weight.
    """

    output = session.output()
    result = methods.stack(session.survey(), subtract=subtract, workers=session.workers)
    session.write(result, output)
