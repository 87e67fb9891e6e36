from typing import Any

import click

from seisproc.cli import options, session

KINDS = ("refraction", "gather", "section", "spikes")
EXAMPLES = """\b
refraction  a three-layer line with hum at -14 dB, and its true onsets
gather      a shot with 40% of its traces missing and 20% of the rest erratic, and the clean shot
section     a folded line at 10 dB, its reflectivity, and a well at trace 61
spikes      six spikes at four noise levels, and their reflectivity

\b
Example:
  seisproc synth gather --seed 7 -o trial
"""


@click.command(cls=options.Command, epilog=EXAMPLES)
@click.argument("kinds", nargs=-1, type=click.Choice(KINDS), metavar="[KIND]...")
@options.option(
    "Output", "-o", "--output", "folder", type=options.FILE, default=".", metavar="FOLDER", help="Where to write."
)
@options.option("Output", "--seed", type=click.IntRange(0), default=1, help="The same seed gives the same data.")
@options.messages
def synth(**given: Any) -> None:
    """Make test data with known answers.

    All kinds are made if none is named.
    """
    from seisproc.workflows.synth import synth

    kinds = tuple(dict.fromkeys(given["kinds"])) or KINDS
    session.run(lambda job: synth(job, given["folder"], kinds, given["seed"]), given | {"output": "-"}, binary=False)
