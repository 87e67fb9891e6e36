"""The likeliest path of first arrivals through a record, whose branches follow one another."""

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.picture import CELLS
from seisproc.core.arrivals.probability import ProbabilityMap
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.compiled import Doubles, Floats, Floats2, Ints, compiled, inner, integer

JUMP_COST = 4.0 / CELLS  # log probability, for each cell of a jump that moveout does not explain
LEAST_PROBABILITY = 3e-4  # of a cell: the network may be wrong, so its veto is not absolute
NO_NEIGHBOUR = -1.0  # the ratio at the start of a branch


def best_path(seen: ProbabilityMap, record: Record) -> Array:
    """Times, by Viterbi's method. All of the map's traces must begin at one time."""
    score = np.log(seen.values + np.float32(LEAST_PROBABILITY))
    ratio, origin = _ratios(record.offset, record.branch), float(-seen.first[0] / seen.step)
    _carry(score, ratio, origin, np.empty(score.shape[1], np.float32))
    cell = score.argmax(axis=1).astype(np.int32)
    _trace_back(score, ratio, origin, cell)
    return seen.first + seen.step * cell


def _ratios(offset: Array, branch: Array) -> Array:
    """The offset of the trace before each, over its own."""
    ratio = np.ones(len(offset))
    np.divide(offset[:-1], offset[1:], out=ratio[1:], where=offset[1:] > 0)
    ratio[0], ratio[1:][branch[1:] != branch[:-1]] = NO_NEIGHBOUR, NO_NEIGHBOUR
    return ratio


@inner
def _earliest(cell: int, ratio: float, origin: float) -> int:
    """A first arrival's slope lies between 0 and time over offset, so such steps are free."""
    return integer(cell + max(cell - origin, 0.0) * (ratio - 1) + 0.5)


@compiled
def _carry(score: Floats2, ratio: Doubles, origin: float, reach: Floats) -> None:
    """Add to each cell the best total that it can reach on the trace before."""
    for i in range(1, len(score)):
        if ratio[i] == NO_NEIGHBOUR:
            continue
        reach[0] = score[i - 1, 0]
        for j in range(1, len(reach)):
            reach[j] = max(score[i - 1, j], reach[j - 1] - JUMP_COST)
        for j in range(len(reach) - 2, -1, -1):
            reach[j] = max(reach[j], reach[j + 1] - JUMP_COST)
        for j in range(len(reach)):
            best = reach[j]
            for k in range(max(_earliest(j, ratio[i], origin), 0), j):
                best = max(best, reach[k])
            score[i, j] += best


@compiled
def _trace_back(score: Floats2, ratio: Doubles, origin: float, cell: Ints) -> None:
    """`cell` holds each trace's best, which stands at the end of each branch."""
    for i in range(len(score) - 1, 0, -1):
        if ratio[i] == NO_NEIGHBOUR:
            continue
        latest, best = integer(cell[i]), -np.inf
        earliest = _earliest(latest, ratio[i], origin)
        for j in range(score.shape[1]):
            total = score[i - 1, j] - JUMP_COST * max(earliest - j, j - latest, 0)
            if total > best:
                best, cell[i - 1] = total, j
