import click

from seisproc import __version__
from seisproc.cli import options, values
from seisproc.cli.declare import Command, option
from seisproc.cli.session import Session
from seisproc.messages import log

SMALL = ("refraction", "gather", "section", "spikes")
KINDS = (*SMALL, "land", "land3d", "nodes", "vibrator", "vibrator3d", "prestack")
EXAMPLES = """\b
refraction  a three-layer line with hum at -14 dB, and its true onsets
gather      a shot with 40% of its traces missing and 20% of the rest erratic, and the clean shot
section     a folded line at 10 dB, its reflectivity, and a well at trace 61
spikes      six spikes at four noise levels, and their reflectivity
land        a dynamite line whose far arrivals lie under the noise, and its true onsets
land3d      the same in 3-D; vibrator and vibrator3d have correlated sweeps instead
nodes       the same with nodes and shots scattered on no lines
prestack    a 3-D survey that lacks shots and stations, the whole survey, and its velocities

\b
Example:
  seisproc synth gather --seed 7 -o trial
"""


@click.command(cls=Command, epilog=EXAMPLES)
@click.argument("kinds", nargs=-1, type=click.Choice(KINDS), metavar="[KIND]...")
@option("Output", "-o --output", "Where to write.", type=values.FILE, default=".", metavar="FOLDER")
@option("Output", "--seed", "The same seed gives the same data.", type=click.IntRange(0), default=1)
@options.messages
def synth(session: Session, kinds: tuple[str, ...], seed: int) -> None:
    """Make test data with known answers.

    The first four kinds are made if none is named.
    """
    from seisproc.synthetic.files import synth

    chosen, note = tuple(dict.fromkeys(kinds)) or SMALL, f"seisproc {__version__} synth"
    for path in synth(session.outputs, session.path, chosen, seed, note):
        log.info(path)
