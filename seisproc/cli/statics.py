from typing import Any

import click

from seisproc import methods
from seisproc.cli import options, values
from seisproc.cli.declare import Command, file_option, option, setting
from seisproc.cli.session import Session, save_figure, taken
from seisproc.io.output import PICKS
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
@setting(
    StaticsSettings, "method", "auto takes delay times, unless tomography fits clearly better."
)
@setting(StaticsSettings, "datum", "Elevation to correct to.", type=values.SIGNED, metavar="METRES")
@setting(StaticsSettings, "replacement_velocity", "From the base to the datum.", type=_VELOCITY)
@setting(
    StaticsSettings, "weathering_velocity", "Where no direct arrivals tell it.", type=_VELOCITY
)
@setting(StaticsSettings, "refractors", "How many.", type=click.IntRange(1, 2), metavar="N")
@setting(
    StaticsSettings,
    "bedrock",
    "Give the depth to this velocity.",
    type=_VELOCITY,
    show_default=False,
)
@file_option(
    "Method", "--boreholes", "Places and their depths to bedrock, which the model honours."
)
@setting(
    StaticsSettings, "smoothing", "Of tomography; 2 is twice the usual.", type=values.Number("N")
)
@setting(
    StaticsSettings, "grid_depth", "Of tomography, under the ground.", type=values.Number("METRES")
)
@options.topography
@options.output
@file_option("Output", "--model", "Save velocities and ray coverage, as CSV or .vtk.")
@file_option("Output", "--fitted", "Save the picks with their modelled times.")
@options.evidence
@file_option("Section", "--section", "Draw the velocity section alone, as PNG, PDF or SVG.")
@option(
    "Section", "--velocity-range", "Of its colours.", type=_VELOCITY, nargs=2, metavar="LOW HIGH"
)
@option(
    "Section",
    "--colour-map",
    "A Matplotlib name.",
    default="turbo",
    show_default=True,
    metavar="NAME",
)
@option("Section", "--depth", "Shown below the lowest ground.", type=values.Number("METRES"))
@option("Section", "--exaggeration", "Vertical; 1 is true to scale.", type=values.Number("N"))
@option(
    "Section",
    "--line",
    "Where it runs in a 3-D.",
    type=values.SIGNED,
    nargs=4,
    metavar="X Y X Y",
)
@options.running
def statics(session: Session, boreholes: str | None, section: str | None, **look: Any) -> None:
    """Turn first-break picks into refraction statics.

    PICKS is the CSV of `pick`, an sgt file, or any table of positions and times. The output has
    one row for each source and each receiver station, and is what `shift` applies.
    """
    settings, model, fitted = taken(StaticsSettings, look), look.pop("model"), look.pop("fitted")
    if section or session.qc:
        _check(**look)
    output, picture = session.output(binary=False, kind=None), session.open(section)
    tables = {"model": session.open(model, False), "fitted": session.open(fitted, False, PICKS)}
    given = {"boreholes": boreholes, "topography": session.overrides.topography}
    result = methods.statics(session.inputs or "-", settings, **given, workers=session.workers)
    result.write(output, **tables)
    session.tell(result, **look)
    if picture:
        save_figure(result.figure(section_alone=True, **look), picture)


def _check(colour_map: str, velocity_range: Any, line: Any, **_: Any) -> None:
    from matplotlib import colormaps

    if colour_map not in colormaps:
        raise click.BadParameter("try turbo, viridis or jet", param_hint="--colour-map")
    if velocity_range and velocity_range[0] >= velocity_range[1]:
        raise click.BadParameter("the lower comes first", param_hint="--velocity-range")
    if line and line[:2] == line[2:]:
        raise click.BadParameter("its two ends are one place", param_hint="--line")
