from typing import Any

import click

from seisproc import methods
from seisproc.cli import options, values
from seisproc.cli.declare import Command, option
from seisproc.cli.session import Session
from seisproc.settings import FilterSettings

HEADERS_AND_EXAMPLES = """\b
Header words written: ns, dt and delrt; corr, with --correlate.

\b
Examples:
  seisproc filter sample_data/refraction.sgy --band 10 120 --notch 50 -o filtered.sgy
  seisproc filter sample_data/refraction.sgy --window 0 300 --resample 4 -o short.sgy
"""
_FROM_ZERO = values.Number("HZ", above=-1e-9)


@click.command("filter", cls=Command, epilog=HEADERS_AND_EXAMPLES)
@option(
    "Method",
    "--band",
    "Hertz to keep; 0 is no low cut.",
    type=_FROM_ZERO,
    nargs=2,
    metavar="LOW HIGH",
)
@option("Method", "--correlate", "With each record's pilot, or the headers' sweep.", is_flag=True)
@option(
    "Method",
    "--notch",
    "A tone to subtract, with its harmonics; repeatable.",
    type=values.HERTZ,
    multiple=True,
)
@option("Method", "--zero-phase", "For stacks. It puts energy ahead of first breaks.", is_flag=True)
@option(
    "Method",
    "--window",
    "Milliseconds after the shot.",
    type=values.TIME,
    nargs=2,
    metavar="START END",
)
@option("Method", "--resample", "The new sample interval.", type=values.DURATION)
@options.reading
@options.trace_output
@options.report
@options.running
def filter_command(session: Session, **chosen: Any) -> None:
    """Correlate, filter, resample or cut traces.

    Filters are causal unless --zero-phase is given, so nothing runs ahead of a first break.
    Times stay counted from the shot.
    """
    settings, output = FilterSettings(**chosen), session.output()
    session.write(methods.filter(session.stream(), settings, workers=session.workers), output)
