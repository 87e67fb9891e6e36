from typing import Any

import click

from seisproc.cli import options, session
from seisproc.settings import SviSettings

HEADERS_AND_EXAMPLES = """\b
Header words read: fldr, tracf, trid, sx, sy, gx, gy, scalco, counit, delrt.
Written: trid, where a dead trace is rebuilt.

\b
Examples:
  seisproc svi sample_data/refraction.sgy | seisproc pick > picks.csv
  seisproc svi sample_data/refraction.sgy --min-offset 150 -o enhanced.sgy --qc svi.png
"""


@click.command(cls=options.Command, epilog=HEADERS_AND_EXAMPLES)
@options.setting(SviSettings, "method", "Noise-aware and causal, or one of the two published methods.")
@options.setting(
    SviSettings,
    "min_offset",
    "The crossover; nearer traces pass unchanged.",
    type=options.Number("METRES", above=-1e-9),
)
@options.setting(SviSettings, "period", "Dominant period of the first arrivals.", type=options.MILLISECONDS)
@options.setting(
    SviSettings,
    "window",
    "Time kept before and after the arrival.",
    type=options.MILLISECONDS,
    nargs=2,
    metavar="MS MS",
)
@options.setting(SviSettings, "iterations", "Rounds of enhancement.", type=click.IntRange(1, 100), metavar="N")
@options.guide
@options.reading
@options.gather_by
@options.component
@options.trace_output
@options.evidence
@options.running
def svi(**given: Any) -> None:
    """Lift refracted first arrivals out of noise.

    Supervirtual interferometry rebuilds each head wave from other shots and receivers. The output is for
    picking: outside the window, an enhanced trace is scaled down as far as it was noisy, to zero if it was
    drowned or dead. Traces that are clean, nearer than the crossover or without fold pass unchanged.
    """
    from seisproc.workflows.svi import svi

    settings = session.settings_from(SviSettings, given)
    session.run(lambda job: svi(job, settings, given["guide"], given["gather_by"]), given, settings)
