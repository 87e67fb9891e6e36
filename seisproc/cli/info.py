from typing import Any

import click

from seisproc.cli import options, session
from seisproc.cli.console import printable

HEADERS_AND_EXAMPLES = """\b
Header words read: fldr, tracf, trid, cdp, iline, xline, offset, sx, sy, gx, gy, scalco, counit, delrt.

\b
Examples:
  seisproc info sample_data/refraction.sgy
  seisproc info sample_data/gather.sgy --json
"""


def _as_text(report: dict[str, Any]) -> str:
    lines = []
    for key, value in report.items():
        if value and isinstance(value, list) and not isinstance(value[0], str):
            value = " to ".join(dict.fromkeys(f"{end:.9g}" for end in value))
        for n, item in enumerate(value if isinstance(value, list) else [value]):
            lines.append(f"{'' if n else key.replace('_', ' '):16}" + printable(str(item).replace("\n", "\\n")))
    return "\n".join(lines) + "\n"


@click.command(cls=options.Command, epilog=HEADERS_AND_EXAMPLES)
@options.reading
@options.output
@options.option("Output", "--json", is_flag=True, help="Write JSON.")
@options.messages
def info(**given: Any) -> None:
    """Say what is in a file, and what looks wrong."""
    from seisproc.io.report import as_json
    from seisproc.workflows.info import describe

    def show(job: Any) -> dict[str, Any]:
        report = describe(job)
        job.output.write((as_json if given["json"] else _as_text)(report).encode())
        return report

    session.run(show, given, binary=False)
