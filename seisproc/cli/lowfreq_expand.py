import click

from seisproc.cli import options, values
from seisproc.cli.declare import Command, bundle, file_option, option, setting
from seisproc.cli.options import Reading, Running, Writing
from seisproc.io.wells.given import GivenWell
from seisproc.settings import LowfreqSettings
from seisproc.workflows.lowfreq.request import Request

HEADERS_AND_EXAMPLES = """\b
A well's PLACE is trace=N (from 1), cdp=N, inline=N,crossline=N or x=X,y=Y.
For LAS, add start=MS (two-way time of the first sonic sample) or checkshots=FILE,
and if need be deviation=FILE, kb=METRES, sonic=CURVE, density=CURVE, depth-unit=,
sonic-unit= or density-unit=.

\b
Header words read: cdp, iline, xline, trid, delrt; cdpx, cdpy and scalco for x and y.

\b
Examples:
  seisproc lowfreq-expand sample_data/section.sgy --wavelet ricker:30 -o broad.sgy
  seisproc lowfreq-expand sample_data/section.sgy --well sample_data/well.csv@trace=61 -o broad.sgy
"""
_PLACES = ("trace", "cdp", "inline", "crossline", "x", "y")

_CURVES, _UNITS = ("sonic", "density"), ("depth-unit", "sonic-unit", "density-unit")
_DETAILS = ("start", "checkshots", "deviation", "kb", *_CURVES, *_UNITS)


class _Well(click.ParamType):
    name = "FILE@PLACE"

    def convert(
        self, value: str, param: click.Parameter | None, ctx: click.Context | None
    ) -> GivenWell:
        path, _, rest = value.rpartition("@")
        pairs = (part.partition("=") for part in rest.split(","))
        given = {key.strip().lower(): text for key, _, text in pairs}
        placed = given.keys() & _PLACES and ("x" in given) == ("y" in given)
        if not (path and placed) or given.keys() - {*_PLACES, *_DETAILS}:
            cause = f"{value!r} is not like FILE@trace=N"
            self.fail(f"{cause}; see --help for the other places", param, ctx)
        numbers = given.keys() & {*_PLACES, "start", "kb"}
        place = {key: values.SIGNED.convert(given[key], param, ctx) for key in numbers}
        start = place.pop("start") / 1e3 if "start" in place else None
        curves = {key: given[key] for key in _CURVES if key in given}
        units = {key.removesuffix("-unit"): given[key] for key in _UNITS if key in given}
        checkshots, deviation = given.get("checkshots"), given.get("deviation")
        bushing = place.pop("kb", None)
        return GivenWell(path, place, start, checkshots, curves, units, deviation, bushing)


class _Wavelet(click.ParamType):
    name = "FILE|ricker:HZ"

    def convert(
        self, value: str, param: click.Parameter | None, ctx: click.Context | None
    ) -> str | float:
        kind, colon, hertz = value.partition(":")
        is_ricker = colon and kind.lower() == "ricker"
        return values.HERTZ.convert(hertz, param, ctx) if is_ricker else value


@click.command("lowfreq-expand", cls=Command, epilog=HEADERS_AND_EXAMPLES)
@setting(LowfreqSettings, "method", "Along the reflectors, or trace by trace as published.")
@setting(
    LowfreqSettings, "crossover", "Frequency below which the spectrum is raised.", type=values.HERTZ
)
@option(
    "Method",
    "--wavelet",
    "A CSV of time_ms and amplitude, or a Ricker wavelet.",
    type=_Wavelet(),
    metavar=_Wavelet.name,
    show_default="from the data",
)
@option(
    "Wells",
    "--well wells",
    "LAS, or a CSV of time_ms and impedance or reflectivity; repeatable.",
    multiple=True,
    type=_Well(),
)
@setting(LowfreqSettings, "tie", "Fit each well's shift, stretch, phase and polarity.", "Wells")
@setting(
    LowfreqSettings,
    "phase",
    "The wavelet's phase, in place of the wells'.",
    "Wells",
    type=values.SIGNED,
    metavar="DEGREES",
)
@option(
    "Wells",
    "--tie-window",
    "Times between which wells are tied.",
    type=values.TIME,
    nargs=2,
    metavar="MS MS",
    show_default="where each ties best",
)
@option(
    "Between wells",
    "--horizon horizons",
    "An interpreted horizon, which guides the logs; repeatable.",
    multiple=True,
    type=values.FILE,
    metavar="FILE",
)
@file_option("Between wells", "--velocity", "Stacking or interval velocities, for the lowest 2 Hz.")
@options.reading
@options.gather_by
@options.trace_output
@file_option("Output", "--reflectivity", "Save the inverted series too.")
@file_option("Output", "--impedance", "Save impedance: relative without a well.")
@file_option("Output", "--background", "Save the impedance that the wells and velocities give.")
@file_option("Output", "--save-wavelet", "Save the wavelet, as --wavelet reads it.")
@option(
    "Output",
    "--save-time-depth",
    "Save a well's tied times, as checkshots= reads them; once for each well.",
    multiple=True,
    type=values.FILE,
    metavar="FILE",
)
@options.evidence
@options.running
@bundle("settings", LowfreqSettings)
@bundle("request", Request)
def lowfreq_expand(
    settings: LowfreqSettings,
    request: Request,
    reading: Reading,
    writing: Writing,
    running: Running,
) -> None:
    """Restore low frequencies with the help of wells.

    Read holdout_correlation in the summary: it says how well the method predicts a recorded band
    that it was not shown. If its interval reaches below 0.5, the new frequencies are a guess.
    """
    if (request.horizons or request.velocity or request.background) and not request.wells:
        raise click.UsageError("--horizon, --velocity and --background need a --well")
    if len(request.save_time_depth) not in (0, len(request.wells)):
        raise click.UsageError("give --save-time-depth once for each --well, in the same order")
    from seisproc.cli.session import open_session, save_figure
    from seisproc.workflows.lowfreq import run, summary

    with open_session(reading, writing, running, settings, processes=True) as session:
        done = run.lowfreq_expand(session.job, settings, request)
        session.tell(summary.summarise(done))
        if session.qc:
            from seisproc.workflows.lowfreq.figure import draw

            save_figure(draw(done), session.qc)
