from typing import Any

import click

from seisproc.cli import options, session
from seisproc.settings import LowfreqSettings

HEADERS_AND_EXAMPLES = """\b
A well's PLACE is trace=N (from 1), cdp=N, inline=N,crossline=N or x=X,y=Y.
For LAS, add start=MS (two-way time of the first sonic sample) or checkshots=FILE,
and if need be sonic=CURVE, density=CURVE, depth-unit=, sonic-unit= or density-unit=.

\b
Header words read: cdp, iline, xline, trid, delrt; cdpx, cdpy and scalco for x and y.

\b
Examples:
  seisproc lowfreq-expand sample_data/section.sgy --wavelet ricker:30 -o broad.sgy
  seisproc lowfreq-expand sample_data/section.sgy --well sample_data/well.csv@trace=61 -o broad.sgy --qc broad.png
"""
_PLACES = ("trace", "cdp", "inline", "crossline", "x", "y")
_DETAILS = ("start", "checkshots", "sonic", "density", "depth-unit", "sonic-unit", "density-unit")


def _wells(ctx: click.Context, param: click.Parameter, values: tuple[str, ...]) -> list[tuple[str, dict[str, str]]]:
    wells = []
    for value in values:
        path, _, rest = value.rpartition("@")
        given = {key.strip().lower(): text for key, _, text in (part.partition("=") for part in rest.split(","))}
        if (
            not path
            or set(given) - {*_PLACES, *_DETAILS}
            or not set(given) & {*_PLACES}
            or ("x" in given) != ("y" in given)
        ):
            raise click.BadParameter(f"{value!r} is not like FILE@trace=N; see --help for the other places")
        for key in set(given) & {*_PLACES, "start"}:
            options.SIGNED.convert(given[key], param, ctx)
        wells.append((path, given))
    return wells


def _wavelet(ctx: click.Context, param: click.Parameter, value: str | None) -> str | float | None:
    if value and value.lower().startswith("ricker:"):
        return options.Number("HZ").convert(value[7:], param, ctx)
    return value


@click.command("lowfreq-expand", cls=options.Command, epilog=HEADERS_AND_EXAMPLES)
@options.setting(LowfreqSettings, "method", "Along the reflectors, or trace by trace as published.")
@options.setting(
    LowfreqSettings, "crossover", "Frequency below which the spectrum is raised.", type=options.Number("HZ")
)
@options.option("Method", "--wavelet", metavar="FILE|ricker:HZ", callback=_wavelet, show_default="from the data",
                help="A CSV of time_ms and amplitude, or a Ricker wavelet.")  # fmt: skip
@options.option("Wells", "--well", multiple=True, metavar="FILE@PLACE", callback=_wells,
                help="LAS, or a CSV of time_ms and impedance or reflectivity; repeatable.")  # fmt: skip
@options.setting(LowfreqSettings, "tie", "Fit each well's shift, stretch, phase and polarity.", group="Wells")
@options.option("Wells", "--tie-window", type=options.Number("MS", 1e-3, -1e9), nargs=2, metavar="MS MS",
                show_default="the whole log", help="Times between which wells are tied.")  # fmt: skip
@options.reading
@options.gather_by
@options.trace_output
@options.option("Output", "--reflectivity", type=options.FILE, metavar="FILE", help="Save the inverted series too.")
@options.option(
    "Output", "--impedance", type=options.FILE, metavar="FILE", help="Save impedance: relative without a well."
)
@options.evidence
@options.running
def lowfreq_expand(**given: Any) -> None:
    """Restore low frequencies with the help of wells.

    Read holdout_correlation in the summary: it says how well the method predicts a recorded band that it
    was not shown. Below 0.5, the new frequencies are a guess.
    """
    from seisproc.workflows.lowfreq import Request, lowfreq_expand

    settings = session.settings_from(LowfreqSettings, given)
    request = session.settings_from(Request, given | {"wells": given["well"]})
    session.run(lambda job: lowfreq_expand(job, settings, request), given, settings)
