import click

from seisproc import methods
from seisproc.cli import options
from seisproc.cli.declare import Command, file_option, option
from seisproc.cli.options import Reading, Running, Writing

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
def shift(
    statics: str | None,
    from_headers: bool,
    undo: bool,
    allow_missing: bool,
    reading: Reading,
    writing: Writing,
    running: Running,
) -> None:
    """Apply statics to traces.

    Each trace moves by the sum of its source's and its receiver's; negative is earlier.
    """
    if not (statics or from_headers or undo) or (statics and (from_headers or undo)):
        raise click.UsageError("give one of --statics FILE, --from-headers and --undo")
    from seisproc.cli.session import open_session

    with open_session(reading, writing, running) as session:
        result = methods.shift(
            session.stream(),
            statics,
            undo=undo,
            allow_missing=allow_missing,
            workers=session.workers,
        )
        result.write(session.output, format=writing.chosen_format)
        session.tell(result)
