from typing import Any

import click

from seisproc import methods
from seisproc.cli import options, values
from seisproc.cli.declare import Command, setting
from seisproc.cli.session import Session
from seisproc.settings import SviSettings

HEADERS_AND_EXAMPLES = """\b
Header words read: fldr, tracf, trid, sx, sy, gx, gy, scalco, counit, delrt, corr.
Written: trid, where a dead trace is rebuilt; otrav, 1000 plus a rebuilt trace's
quality in per cent.

\b
Examples:
  seisproc svi sample_data/refraction.sgy | seisproc pick > picks.csv
  seisproc svi sample_data/refraction.sgy --min-offset 150 -o enhanced.sgy --qc svi.png
"""


@click.command(cls=Command, epilog=HEADERS_AND_EXAMPLES)
@setting(SviSettings, "method", "Noise-aware and causal, or one of the two published methods.")
@setting(
    SviSettings, "min_offset", "The crossover; nearer traces pass unchanged.", type=values.DISTANCE
)
@setting(SviSettings, "period", "Dominant period of the first arrivals.", type=values.DURATION)
@setting(
    SviSettings,
    "window",
    "Time kept before and after the arrival.",
    type=values.DURATION,
    nargs=2,
    metavar="MS MS",
)
@setting(
    SviSettings, "iterations", "Rounds of enhancement.", type=click.IntRange(1, 100), metavar="N"
)
@options.guide
@options.reading
@options.gather_by
@options.component
@options.trace_output
@options.evidence
@options.running
def svi(session: Session, guide: str | None, **chosen: Any) -> None:
    """Lift refracted first arrivals out of noise.

    Each noisy head wave is rebuilt from other shots and receivers, in 2-D or 3-D. The output is
    for picking: a very noisy trace is set to zero outside the first-arrival window. Traces that
    are clean, nearer than the crossover or beyond the reach of the data pass unchanged.
    """

    settings, output = SviSettings(**chosen), session.output()
    result = methods.svi(session.survey(), settings, guide=guide, workers=session.workers)
    session.write(result, output)
