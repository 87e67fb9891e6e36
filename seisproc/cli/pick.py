import click

from seisproc.cli import options, values
from seisproc.cli.declare import Command, bundle, file_option, option, setting
from seisproc.cli.options import Reading, Running, Writing
from seisproc.settings import PickSettings

HEADERS_AND_EXAMPLES = """\b
Header words read: fldr, tracf, trid, sx, sy, gx, gy, selev, gelev, scalco,
scalel, sdepth, counit, delrt, sut, otrav; offset, where there are no coordinates;
cdp, where shots have a trace or two each.

\b
Examples:
  seisproc pick sample_data/refraction.sgy -o picks.csv --qc picks.png
  seisproc pick sample_data/refraction.sgy --compare sample_data/refraction_truth.csv -o line.sgt
"""


@click.command(cls=Command, epilog=HEADERS_AND_EXAMPLES)
@setting(PickSettings, "method", "The whole survey with the network or without, or trace by trace.")
@setting(PickSettings, "phase", "What is timed; one phase is held along the whole spread.")
@setting(PickSettings, "period", "Dominant period of the first arrivals.", type=values.DURATION)
@setting(PickSettings, "fix_triggers", "Shift the picks of mistimed shots by the estimated error.")
@options.guide
@options.reading
@options.gather_by
@options.component
@options.output
@option(
    "Output",
    "--format chosen_format",
    "A table, or pyGIMLi's format.",
    type=click.Choice(["csv", "sgt"]),
    show_default="sgt if named .sgt, else csv",
)
@file_option("Output", "--compare", "Score against these picks (CSV or sgt).", "PICKS")
@options.evidence
@options.running
@bundle("settings", PickSettings)
def pick(
    settings: PickSettings,
    guide: str | None,
    compare: str | None,
    reading: Reading,
    writing: Writing,
    running: Running,
) -> None:
    """Time the first breaks.

    The CSV has one row for each input trace. Its status is ok, weak (a time not to be trusted),
    dead, or trigger (the whole shot is mistimed). An sgt file for pyGIMLi holds only the ok picks.
    """
    from seisproc.cli.session import open_session, save_figure
    from seisproc.workflows.pick import run, summary

    with open_session(reading, writing, running, settings, binary=False) as session:
        picked = run.pick(session.job, settings, writing.format == "sgt", guide, compare)
        session.tell(summary.summarise(picked))
        if session.qc:
            from seisproc.workflows.pick.figure import draw

            save_figure(draw(picked), session.qc)
