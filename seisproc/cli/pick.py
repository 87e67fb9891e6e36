from typing import Any

import click

from seisproc.cli import options, session
from seisproc.settings import PickSettings

HEADERS_AND_EXAMPLES = """\b
Header words read: fldr, tracf, trid, sx, sy, gx, gy, selev, gelev, scalco,
scalel, counit, delrt; offset, where there are no coordinates.

\b
Examples:
  seisproc pick sample_data/refraction.sgy -o picks.csv --qc picks.png
  seisproc pick sample_data/refraction.sgy --format sgt --compare sample_data/refraction_truth.csv -o line.sgt
"""


@click.command(cls=options.Command, epilog=HEADERS_AND_EXAMPLES)
@options.setting(PickSettings, "method", "The whole survey at once, or one trace at a time.")
@options.setting(PickSettings, "period", "Dominant period of the first arrivals.", type=options.MILLISECONDS)
@options.setting(PickSettings, "fix_triggers", "Shift the picks of mistimed shots by the estimated error.")
@options.guide
@options.reading
@options.gather_by
@options.component
@options.output
@options.option("Output", "--format", "kind", type=click.Choice(["csv", "sgt"]), help="A table, or pyGIMLi's format.",
                show_default="sgt if named .sgt, else csv")  # fmt: skip
@options.option(
    "Output", "--compare", type=options.FILE, metavar="PICKS", help="Score against these picks (CSV or sgt)."
)
@options.evidence
@options.running
def pick(**given: Any) -> None:
    """Time the first breaks.

    The CSV has one row for each input trace. Its status is ok, weak (a time not to be trusted), dead, or
    trigger (the whole shot is mistimed). An sgt file for pyGIMLi holds only the ok picks.
    """
    from seisproc.workflows.pick import pick

    settings = session.settings_from(PickSettings, given)
    sgt = (given["kind"] or given["output"].lower().rpartition(".")[2]) == "sgt"
    extras = given["guide"], given["compare"], given["gather_by"]
    session.run(lambda job: pick(job, settings, sgt, *extras), given, settings, binary=False)
