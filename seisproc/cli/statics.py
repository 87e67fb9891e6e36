import click

from seisproc.cli import options, values
from seisproc.cli.declare import Command, bundle, file_option, setting
from seisproc.cli.options import Reading, Running, Writing
from seisproc.settings import StaticsSettings

COLUMNS_AND_EXAMPLES = """\b
Columns read: source_x, receiver_x and time_ms or time_s; and if they are there,
their y and z, shot, status, uncertainty_ms, source_depth_m and uphole_ms.

\b
Examples:
  seisproc pick sample_data/refraction.sgy | seisproc statics -o statics.csv --qc model.png
"""
_VELOCITY = values.Number("M/S")


@click.command(cls=Command, epilog=COLUMNS_AND_EXAMPLES)
@click.argument("inputs", nargs=-1, type=values.FILE, metavar="[PICKS]...")
@setting(StaticsSettings, "method", "auto takes whichever predicts withheld picks better.")
@setting(StaticsSettings, "datum", "Elevation to correct to.", type=values.SIGNED, metavar="METRES")
@setting(StaticsSettings, "replacement_velocity", "From the base to the datum.", type=_VELOCITY)
@setting(
    StaticsSettings, "weathering_velocity", "Where no direct arrivals tell it.", type=_VELOCITY
)
@setting(StaticsSettings, "refractors", "How many.", type=click.IntRange(1, 2), metavar="N")
@options.output
@file_option("Output", "--model", "Save velocities and ray coverage, as CSV or .vtk.")
@file_option("Output", "--fitted", "Save the picks with their modelled times.")
@options.evidence
@options.messages
@bundle("settings", StaticsSettings)
def statics(
    settings: StaticsSettings,
    inputs: tuple[str, ...],
    model: str | None,
    fitted: str | None,
    writing: Writing,
    running: Running,
) -> None:
    """Turn first-break picks into refraction statics.

    PICKS is the CSV of `pick`, an sgt file, or any table of positions and times. The output has
    one row for each source and each receiver station, and is what `shift` applies.
    """
    from seisproc.cli.session import open_session, save_figure
    from seisproc.workflows.statics import run, summary

    with open_session(Reading(inputs), writing, running, settings, binary=False) as session:
        solution = run.statics(session.job, settings, model, fitted)
        session.tell(summary.summarise(solution, settings))
        if session.qc:
            from seisproc.workflows.statics.figure import draw

            save_figure(draw(solution), session.qc)
