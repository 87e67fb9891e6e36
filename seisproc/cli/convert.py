import click

from seisproc.cli import options
from seisproc.cli.declare import Command, option
from seisproc.cli.session import Session

HEADERS_AND_EXAMPLES = """\b
Header words written: ns, dt and the sample format; whatever an Input option
supplies (sx, sy, gx, gy, selev, gelev, scalco, scalel, counit, offset, delrt);
trid, for traces with NaN samples.

\b
Examples:
  seisproc convert sample_data/refraction.sgy -o line.su
  seisproc convert line.su --source-spacing 40@-20 --receiver-spacing 10 -o line.sgy
"""


@click.command(cls=Command, epilog=HEADERS_AND_EXAMPLES)
@options.reading
@option(
    "Input", "--salvage", "Keep the whole traces of a damaged file; pad uneven ones.", is_flag=True
)
@options.trace_output
@options.messages
def convert(session: Session) -> None:
    """Write any readable input as standard SEG-Y or SU."""
    from seisproc.methods.shared.copying import Converted

    session.write(Converted(session.stream(), None, session.workers), session.output())
