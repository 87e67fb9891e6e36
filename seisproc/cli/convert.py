from typing import Any

import click

from seisproc.cli import options, session

HEADERS_AND_EXAMPLES = """\b
Header words written: ns, dt and the sample format; whatever an Input option
supplies (sx, sy, gx, gy, selev, gelev, scalco, scalel, counit, offset, delrt);
trid, for traces with NaN samples.

\b
Examples:
  seisproc convert sample_data/refraction.sgy -o line.su
  seisproc convert line.su --source-spacing 40@-20 --receiver-spacing 10 -o line.sgy
"""


@click.command(cls=options.Command, epilog=HEADERS_AND_EXAMPLES)
@options.reading
@options.option("Input", "--salvage", is_flag=True, help="Keep the whole traces of a cut-off file; pad uneven ones.")
@options.trace_output
@options.messages
def convert(**given: Any) -> None:
    """Write any readable input as standard SEG-Y or SU."""
    from seisproc.workflows.convert import convert

    session.run(convert, given)
