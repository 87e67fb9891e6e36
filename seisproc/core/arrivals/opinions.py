"""Two opinions on each first arrival, from energy and from the network, and a path from both."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.evidence import onset_evidence, time_grid
from seisproc.core.arrivals.path import first_arrival_path
from seisproc.core.arrivals.records import Record, Stand
from seisproc.core.arrivals.rough import GUIDE_PULL, Expectation
from seisproc.core.arrivals.sighting import Sighting, sight

LEAST_PROBABILITY = 3e-4  # of a cell: the network may be wrong, so its veto is not absolute
NETWORK_SAY = 1.0  # evidence given up for each unit of log probability
GUIDED_WITHIN = 1.25  # periods from a guide, beyond which the network is not heard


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
    bias = NETWORK_SAY * np.log(seen.at(times) + np.float32(LEAST_PROBABILITY))
    if expected.pull == GUIDE_PULL:
        far = np.abs(times - expected.time[:, None]) > GUIDED_WITHIN * period
        bias[far] = bias.min()
    bias += expected.bias(times, period)
    evidence = onset_evidence(record, period, times)
    rough = times[first_arrival_path(evidence, times, record.offset, record.branch, bias)]
    return Opinions(rough, energy, *seen.near(rough)), seen
