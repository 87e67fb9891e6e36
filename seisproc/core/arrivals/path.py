"""The earliest consistent path of onsets through a gather, whose branches follow one another."""

import math

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.evidence import CELLS
from seisproc.core.numerics.compiled import (
    Doubles,
    Floats2,
    Ints,
    compiled,
    index,
    inner,
    integer,
    single,
)

JUMP_COST = 3.0  # evidence given up for a jump of one period that moveout does not explain
SUPPORT_COST = 1.5  # the same for a jump of one cell, on the short paths that support a cell
MEMORY = 0.75  # share of the evidence that carries from one trace to the next
NOISE, CERTAIN = 1.0, 3.0  # evidence that chance gives along a path, and that leaves no doubt
PRECEDENCE = 1.5  # how much an earlier arrival counts against a later one
OWN_SAY = 0.3  # of a cell's own evidence, beside its support
WIDEST_RATIO = 4.0  # of neighbouring offsets
NO_NEIGHBOUR = -1.0  # the ratio at the start of a branch


def first_arrival_path(
    evidence: Array, times: Array, offset: Array, branch: Array, bias: Array | None = None
) -> Array:
    """The cell of each trace's first arrival. `bias` adds to the merit of each cell."""
    merit = _merit(evidence, _support(evidence, offset, branch, _origin(times)))
    return best_path(merit if bias is None else merit + bias, times, offset, branch)


def best_path(merit: Array, times: Array, offset: Array, branch: Array) -> Array:
    """The cells with the most merit, less the cost of jumps that moveout does not explain."""
    ratio, origin, cost = _ratios(offset, branch), _origin(times), JUMP_COST / CELLS
    score = _carried(merit, ratio, origin, cost, memory=1.0, longest=merit.shape[1])
    cell = score.argmax(axis=1).astype(np.int32)
    _trace_back(score, ratio, origin, cost, cell)
    return cell


def _origin(times: Array) -> float:
    """The cell of the shot's own time."""
    return float(-times[0] / (times[1] - times[0]))


def _ratios(offset: Array, branch: Array) -> Array:
    """The offset of the trace before each, over its own."""
    ratio = np.full(len(offset), WIDEST_RATIO)
    np.divide(offset[:-1], offset[1:], out=ratio[1:], where=offset[1:] > 0)
    ratio[0], ratio[1:][branch[1:] != branch[:-1]] = NO_NEIGHBOUR, NO_NEIGHBOUR
    return np.minimum(ratio, WIDEST_RATIO)


def _support(evidence: Array, offset: Array, branch: Array, origin: float) -> Array:
    """Mean evidence on the best short path through each cell: high for an event, low for noise."""
    limited, place = np.clip(evidence, -1, CERTAIN + 1), np.arange(len(offset))
    longest = (CERTAIN + 2) / (1 - MEMORY) / SUPPORT_COST  # no longer jump can pay
    total, weight = -limited, np.full(len(offset), -1.0)  # both ways count the trace itself
    for way in (slice(None), slice(None, None, -1)):
        ratio = _ratios(offset[way], branch[way])
        total += _carried(limited[way], ratio, origin, SUPPORT_COST, MEMORY, longest)[way]
        passed = place - np.maximum.accumulate(place * (ratio == NO_NEIGHBOUR))
        weight += ((1 - MEMORY ** (passed + 1)) / (1 - MEMORY))[way]
    total /= weight.astype(np.float32)[:, None]
    return total


def _merit(evidence: Array, support: Array) -> Array:
    """Certainty saturates, so that ground roll cannot outbid a weak head wave before it."""
    certainty, lag = np.minimum(support, CERTAIN), CELLS // 3 + 1
    earlier = np.maximum(np.minimum(certainty, evidence)[:, :-lag] - NOISE, 0)
    certainty[:, lag:] -= PRECEDENCE * np.fmax.accumulate(earlier, axis=1)
    return certainty + OWN_SAY * np.clip(evidence, 0, 2 * CERTAIN)


def _carried(
    values: Array, ratio: Array, origin: float, cost: float, memory: float, longest: float
) -> Array:
    """Each cell's value, plus `memory` times the best total that it can reach on the trace before.

    A first arrival's slope lies between 0 and time over offset, so those steps are free. Others pay
    `cost` a cell, and are tried up to `longest` cells.
    """
    score = np.array(values, np.float32, order="C")
    room = np.full((2, 3 * score.shape[1]), -np.inf, np.float32)
    _carry(score, ratio, origin, cost, memory, float(min(longest, score.shape[1])), room)
    return score


@compiled
def _carry(
    score: Floats2,
    ratio: Doubles,
    origin: float,
    cost: float,
    memory: float,
    longest: float,
    room: Floats2,
) -> None:
    """Whole rows are shifted, by doubling distances, because that vectorises."""
    cells = score.shape[1]
    count = middle = index(cells)  # a row lies in the middle third of `room`
    for i in range(1, len(score)):
        if ratio[i] == NO_NEIGHBOUR:
            continue
        old, new, shift = room[0], room[1], 1
        for j in range(count):
            old[middle + j] = score[i - 1, j]
        while shift < longest:
            price, low, high = single(shift * cost), index(cells - shift), index(cells + shift)
            for j in range(count):
                jump = _greater(old[low + j], old[high + j]) - price
                new[middle + j] = _greater(old[middle + j], jump)
            old, new, shift = new, old, 2 * shift
        for j in range(count):
            new[middle + j] = old[middle + j]
        for shift in range(1, cells):
            first = origin + (shift - 0.5) / abs(ratio[i] - 1)
            if first > cells - 1:
                break
            there = index(cells + shift if ratio[i] > 1 else cells - shift)
            for j in range(index(math.ceil(max(first, 0.0))), count):
                new[middle + j] = _greater(new[middle + j], old[there + j])
        for j in range(count):
            score[i, j] += single(memory) * new[middle + j]


@inner
def _greater(a: float, b: float) -> float:
    """Unlike `max`, one instruction."""
    return a if a > b else b


@compiled
def _trace_back(score: Floats2, ratio: Doubles, origin: float, cost: float, cell: Ints) -> None:
    """`cell` holds each trace's best, which stands at the end of each branch."""
    for i in range(len(score) - 1, 0, -1):
        if ratio[i] == NO_NEIGHBOUR:
            continue
        latest, best = integer(cell[i]), single(-np.inf)
        earliest = integer(latest + max(latest - origin, 0.0) * (ratio[i] - 1) + 0.5)
        for j in range(score.shape[1]):
            total = single(score[i - 1, j] - cost * max(max(earliest - j, j - latest), 0))
            if total > best:
                best, cell[i - 1] = total, j
