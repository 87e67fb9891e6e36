"""Two opinions on each first arrival, from energy and from the network, and a path from both."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, groups
from seisproc.core.arrivals.air import at_speed_of_sound, is_shrill
from seisproc.core.arrivals.crosstalk import FASTEST
from seisproc.core.arrivals.evidence import onset_evidence, time_grid
from seisproc.core.arrivals.path import first_arrival_path
from seisproc.core.arrivals.records import Record, Stand
from seisproc.core.arrivals.rough import GUIDE_PULL, Expectation
from seisproc.core.arrivals.sighting import Sighting, sight

LEAST_PROBABILITY = 3e-4  # of a cell: the network may be wrong, so its veto is not absolute
NETWORK_SAY = 1.0  # evidence given up for each unit of log probability
AGAINST_AIR = 4.0  # evidence given up on an air wave: about all that a plain arrival has
GUIDED_WITHIN = 1.25  # periods from a guide, beyond which the network is not heard

NEAREST = 6  # traces of a branch, the loudest; the second earliest of them bounds all the rest
TOO_EARLY, OVERRULED = 0.5, 10.0  # periods before that bound, and the evidence given up there


class Opinions(NamedTuple):
    """Seconds, but for `belief`."""

    rough: Array  # the path that both kinds of evidence give together
    energy: Array  # the path of the energy alone
    network: Array  # the network's onset near the joint path
    belief: Array  # its probability that the onset is within a quarter period of that


def opinions(
    record: Record, stand: Stand, period: float, expected: Expectation, energy: Array
) -> tuple[Opinions, Sighting]:
    """`energy` is the path that `rough_times` found."""
    seen = sight(record, stand, period, max(np.quantile(energy, 0.9), expected.time.max()))
    end = min(max(seen.end, energy.max() + period), record.end.max())
    times = time_grid(record.start.min(), end, period)
    evidence, pull = onset_evidence(record, period, times), expected.bias(times, period)
    say = NETWORK_SAY * np.log(seen.at(times) + np.float32(LEAST_PROBABILITY))
    if stand.in_metres:
        air = at_speed_of_sound(times, record.offset[:, None], period)
        pull -= np.float32(AGAINST_AIR) * (air & is_shrill(record, period)[:, None])
    if expected.pull == GUIDE_PULL:
        say[np.abs(times - expected.time[:, None]) > GUIDED_WITHIN * period] = say.min()

    def path(bias: Array) -> Array:
        return times[first_arrival_path(evidence, times, record.offset, record.branch, bias)]

    rough = path(pull + say)
    soonest = _soonest(record, stand, rough) - TOO_EARLY * period
    soonest[:] = np.minimum(soonest, times[-1]) if rough.min() > -period else -np.inf  # or mistimed
    pull -= np.float32(OVERRULED) * (times < soonest[:, None])
    rough = path(pull + say) if (rough < soonest).any() else rough
    energy = path(pull) if (energy < soonest).any() else energy
    return Opinions(rough, energy, *seen.near(rough)), seen


def _soonest(record: Record, stand: Stand, rough: Array) -> Array:
    """No wave reaches the far traces before the near ones, but crackle on the cable does."""
    soonest = record.offset / FASTEST if stand.in_metres else np.zeros(len(rough))
    for rows in groups(record.branch):
        if len(rows) > NEAREST:
            bound = np.sort(rough[rows[:NEAREST]])[1]
            soonest[rows[NEAREST:]] = np.maximum(soonest[rows[NEAREST:]], bound)
    return soonest
