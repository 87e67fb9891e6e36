import click

from seisproc import methods
from seisproc.cli import options
from seisproc.cli.declare import Command, file_option, option
from seisproc.cli.session import Session

HEADERS_AND_EXAMPLES = """\b
Header words read: sx, sy, gx, gy, selev, gelev, sdepth, their scalars, and trid.
Read and written: sstat, gstat and tstat (bytes 99-104), under sctrh; sdel and gdel.

\b
Examples:
  seisproc pick sample_data/refraction.sgy | seisproc statics -o statics.csv
  seisproc shift sample_data/refraction.sgy --statics statics.csv -o corrected.sgy
  seisproc shift corrected.sgy --undo -o restored.sgy
"""


@click.command(cls=Command, epilog=HEADERS_AND_EXAMPLES)
@file_option("Method", "--statics", "A table with kind, x, y and static_ms, as `statics` writes.")
@option("Method", "--from-headers", "Apply the headers' source and receiver statics.", is_flag=True)
@option("Method", "--undo", "Take back all that the total static word records.", is_flag=True)
@option("Method", "--allow-missing", "Leave traces whose stations have no static.", is_flag=True)
@options.reading
@options.trace_output
@options.report
@options.running
def shift(session: Session, statics: str | None, from_headers: bool, **how: bool) -> None:
    """Apply statics to traces.

    Each trace moves by the sum of its source's and its receiver's; negative is earlier.
    """
    if bool(statics) == (from_headers or how["undo"]):
        raise click.UsageError("give one of --statics FILE, --from-headers and --undo")
    output = session.output()
    session.write(methods.shift(session.stream(), statics, **how, workers=session.workers), output)
