from collections.abc import Mapping

import click

from seisproc.cli import options
from seisproc.cli.console import printable
from seisproc.cli.declare import Command, option
from seisproc.cli.session import Session
from seisproc.io.report import as_json

HEADERS_AND_EXAMPLES = """\b
Header words read: fldr, tracf, trid, cdp, iline, xline, offset, sx, sy, gx, gy,
scalco, counit, delrt.

\b
Examples:
  seisproc info sample_data/refraction.sgy
  seisproc info sample_data/gather.sgy --json
"""

NAME_COLUMNS = 16


def _as_text(report: Mapping[str, object]) -> str:
    lines = []
    for key, value in report.items():
        for n, item in enumerate(_items(value)):
            name = "" if n else key.replace("_", " ")
            lines.append(name.ljust(NAME_COLUMNS) + printable(item))
    return "\n".join(lines) + "\n"


def _items(value: object) -> list[str]:
    """A list of texts is a line each; a pair of numbers is a range."""
    if not isinstance(value, list):
        return [str(value)]
    if all(isinstance(item, str) for item in value):
        return value
    return [" to ".join(dict.fromkeys(f"{end:.9g}" for end in value))]


@click.command(cls=Command, epilog=HEADERS_AND_EXAMPLES)
@options.reading
@options.output
@option("Output", "--json", "Write JSON.", is_flag=True)
@options.messages
def info(session: Session, json: bool) -> None:
    """Say what is in a file, and what looks wrong."""
    from seisproc.methods.info import describe

    output = session.output(binary=False, kind=None)
    report = describe(session.survey(), session.workers)
    output.write(as_json(report) if json else _as_text(report).encode())
