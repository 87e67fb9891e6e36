from typing import Any

import click

from seisproc import methods
from seisproc.cli import options, values
from seisproc.cli.declare import Command, file_option, option, setting
from seisproc.cli.session import Session, taken
from seisproc.io.output import PICKS, TRACES
from seisproc.settings import PICK_FORMATS, PICK_WORD, PickSettings

HEADERS_AND_EXAMPLES = """\b
Header words read: fldr, tracf, trid, sx, sy, gx, gy, selev, gelev, scalco,
scalel, sdepth, counit, delrt, sut, corr, otrav; offset, where there are no coordinates;
cdp, where shots have a trace or two each.

\b
Examples:
  seisproc pick sample_data/refraction.sgy -o picks.csv --qc picks.png
  seisproc pick sample_data/refraction.sgy --compare sample_data/refraction_truth.csv -o line.sgt
"""


def _pick_word(text: str) -> str:
    from seisproc.io.pickword import for_writing

    return str(for_writing(text))


@click.command(cls=Command, epilog=HEADERS_AND_EXAMPLES)
@setting(
    PickSettings,
    "method",
    "The whole survey (`survey` is another name for `learned`), or by trace.",
)
@setting(PickSettings, "phase", "What is timed; one phase is held along the whole spread.")
@setting(PickSettings, "wavelet", "A causal one is timed at its onset, a two-sided at its centre.")
@setting(PickSettings, "period", "Dominant period of the first arrivals.", type=values.DURATION)
@setting(PickSettings, "fix_triggers", "Shift the picks of mistimed shots by the estimated error.")
@options.guide
@file_option(
    "Method",
    "--edits",
    "Corrections to keep and follow, from `review` or any picker; repeatable.",
    multiple=True,
)
@options.reading
@options.gather_by
@options.component
@options.output
@option(
    "Output",
    "--format",
    "A table, pyGIMLi's or SeisImager's format, or the traces with their picks in a header word.",
    type=click.Choice(["csv", "sgt", "vs", "segy"]),
    show_default="as the name ends, else csv",
)
@option(
    "Output",
    "--pick-word",
    "That word, and its unit: s, ms or us.",
    default=PICK_WORD,
    type=values.Parsed("BYTE:TYPE:UNIT", _pick_word),
)
@file_option("Output", "--compare", "Score against these picks (CSV, sgt or SEG-Y).", "PICKS")
@options.evidence
@options.running
def pick(session: Session, pick_word: str, **given: Any) -> None:
    """Time the first breaks.

    The CSV has one row for each input trace. Its status is ok, weak (a time not to be trusted),
    dead, or trigger (the whole shot is mistimed). The other formats hold only the ok picks.
    """
    form = session.format or session.path.lower().rpartition(".")[2]
    if form == "su":
        raise click.UsageError("picks are written as CSV, sgt, vs or SEG-Y, and not as SU")
    # A name alone is no leave to write over the traces; `--format segy` is.
    # Only the table of the whole survey holds all that a file of edits did.
    form, some = PICK_FORMATS.get(form, "csv"), session.overrides
    whole = form == "csv" and not (some.select or some.component)
    holds = TRACES if session.format == "segy" else PICKS if whole else None
    settings, output = taken(PickSettings, given), session.output(form == "segy", holds)
    result = methods.pick(session.survey(), settings, **given, workers=session.workers)
    session.write(result, output, word=pick_word)
