from typing import Any

import click

from seisproc import methods
from seisproc.cli import options, values
from seisproc.cli.declare import Command, file_option, option, setting
from seisproc.cli.session import Session, taken
from seisproc.io.wells.given import PLACES, GivenWell
from seisproc.settings import LowfreqSettings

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


def _well(text: str) -> GivenWell:
    path, _, rest = text.rpartition("@")
    if not path:
        raise ValueError(f"{text!r} is not like FILE@trace=N; see --help for the other places")
    pairs = (part.partition("=") for part in rest.split(","))
    given: dict[str, Any] = {key.strip().lower().replace("-", "_"): one for key, _, one in pairs}
    for key in given.keys() & {*PLACES, "start", "kb"}:
        given[key] = (values.TIME if key == "start" else values.SIGNED)(given[key])
    return GivenWell.of(path, **given)


def _wavelet(text: str) -> str | float:
    kind, colon, hertz = text.partition(":")
    return values.HERTZ(hertz) if colon and kind.lower() == "ricker" else text


@click.command("lowfreq-expand", cls=Command, epilog=HEADERS_AND_EXAMPLES)
@setting(LowfreqSettings, "method", "Along the reflectors, or trace by trace as published.")
@setting(
    LowfreqSettings, "crossover", "Frequency below which the spectrum is raised.", type=values.HERTZ
)
@option(
    "Method",
    "--wavelet",
    "A CSV of time_ms and amplitude, or a Ricker wavelet.",
    type=values.Parsed("wavelet", _wavelet),
    metavar="FILE|ricker:HZ",
    show_default="from the data",
)
@option(
    "Wells",
    "--well wells",
    "LAS, or a CSV of time_ms and impedance or reflectivity; repeatable.",
    multiple=True,
    type=values.Parsed("FILE@PLACE", _well),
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
def lowfreq_expand(
    session: Session,
    wells: tuple[GivenWell, ...],
    save_wavelet: str | None,
    save_time_depth: tuple[str, ...],
    **given: Any,
) -> None:
    """Restore low frequencies with the help of wells.

    Read holdout_correlation in the summary: it says how well the method predicts a recorded band
    that it was not shown. If its interval reaches below 0.5, the new frequencies are a guess.
    """
    from seisproc.io.wells.logs import read_log

    if len(save_time_depth) not in (0, len(wells)):
        raise click.UsageError("give --save-time-depth once for each --well, in the same order")
    settings, output = taken(LowfreqSettings, given), session.output()
    others = "reflectivity", "impedance", "background"
    more = {name: session.open(given.pop(name)) for name in others}
    given |= {"wells": [read_log(well) for well in wells], "workers": session.workers}
    result = methods.lowfreq_expand(session.survey(), settings, **given)
    if save_wavelet:
        result.write_wavelet(session.open(save_wavelet, False))
    for n, path in enumerate(save_time_depth):
        result.write_time_depth(session.open(path, False), n)
    session.write(result, output, **more)
