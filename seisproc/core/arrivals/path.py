"""The earliest consistent path of onsets through a gather."""

import numpy as np

from seisproc.arrays import Array, groups
from seisproc.core.arrivals.evidence import CELLS
from seisproc.core.numerics.compiled import compiled, copy, index

JUMP_COST = 3.0  # evidence given up for a jump of one period that moveout does not explain
MEMORY = np.float32(0.75)  # share of the evidence that carries from one trace to the next
NOISE, CERTAIN = (
    np.float32(1),
    np.float32(3),
)  # evidence that chance gives along a path, and that leaves no doubt
PRECEDENCE = 1.5  # how much an earlier arrival counts against a later one


def first_arrival_path(
    evidence: Array, times: Array, offset: Array, branch: Array, bias: Array | None = None
) -> Array:
    """The cell of each trace's first arrival. `bias` adds to the merit of each cell."""
    merit = np.empty_like(evidence)
    for rows in groups(branch):
        limited = np.clip(evidence[rows], -1, CERTAIN + 1)
        merit[rows] = _merit(evidence[rows], _support(limited, offset[rows], _origin(times)))
    return best_path(merit if bias is None else merit + bias, times, offset, branch)


def best_path(merit: Array, times: Array, offset: Array, branch: Array) -> Array:
    """The cells with the most merit, less the cost of jumps that moveout does not explain."""
    cell = np.zeros(len(merit), np.int64)
    for rows in groups(branch):
        cell[rows] = _best_path(merit[rows], offset[rows], _origin(times))
    return cell


def _origin(times: Array) -> float:
    """The cell of the shot's own time."""
    return float(-times[0] / (times[1] - times[0]))


@compiled
def _reach(score: Array, out: Array, ratio: float, origin: float, cost: float, span: float) -> None:
    """For each cell, the best `score` on a neighbour whose offset is `ratio` times this one's.

    A first arrival's slope lies between 0 and time over offset, so those steps are free. Others pay
    `cost` a cell. Whole rows are shifted, by doubling distances, because that vectorises.
    `score` is spoiled.
    Its values differ by `span` at most, so no jump that costs more can pay.
    """
    cells, shift = len(score), 1
    while shift < min(cells, span / cost):
        copy(score, out)
        _lift(score, out, shift, 0, shift * cost)
        _lift(score, out, -shift, 0, shift * cost)
        shift *= 2
    copy(score, out)
    for shift in range(1, cells):
        first = np.ceil(origin + (shift - 0.5) / abs(ratio - 1))
        if first >= cells:
            break
        _lift(out, score, shift if ratio > 1 else -shift, int(first), 0.0)


@compiled
def _lift(best: Array, score: Array, shift: int, first: int, cost: float) -> None:
    """From cell `first` on, raise `best` to the score `shift` cells later, less `cost`."""
    first = max(first, -shift, 0)
    here, there, price = index(first), index(first + shift), np.float32(cost)
    for j in range(index(max(len(best) - max(shift, 0) - first, 0))):
        other = score[there + j] - price
        best[here + j] = other if other > best[here + j] else best[here + j]


@compiled
def _ratio(offset: Array, other: int, here: int) -> float:
    return min(offset[other] / offset[here], 4.0) if offset[here] > 0 else 4.0


@compiled
def _support(evidence: Array, offset: Array, origin: float) -> Array:
    """Mean evidence on the best short path through each cell: high for an event, low for noise."""
    count, cells = evidence.shape
    total, weight = evidence.copy(), np.ones(count, np.float32)
    running, carried = np.empty(cells, np.float32), np.empty(cells, np.float32)
    for step in (1, -1):
        first = 0 if step == 1 else count - 1
        copy(evidence[first], running)
        seen = np.float32(1)
        for n in range(1, count):
            i = first + step * n
            _reach(
                running,
                carried,
                _ratio(offset, i - step, i),
                origin,
                1.5,
                float((CERTAIN + 2) / (1 - MEMORY)),
            )
            for j in range(cells):
                total[i, j] += MEMORY * carried[j]
                running[j] = evidence[i, j] + MEMORY * carried[j]
            weight[i] += MEMORY * seen
            seen = np.float32(1) + MEMORY * seen
    for i in range(count):
        for j in range(cells):
            total[i, j] /= weight[i]
    return total


@compiled
def _merit(evidence: Array, support: Array) -> Array:
    """Certainty saturates, so that ground roll cannot outbid a weak head wave before it."""
    merit, lag = np.empty_like(evidence), CELLS // 3 + 1
    for i in range(len(evidence)):
        earlier = NOISE
        for j in range(evidence.shape[1]):
            if j >= lag:
                earlier = max(earlier, min(support[i, j - lag], evidence[i, j - lag], CERTAIN))
            certainty = min(support[i, j], CERTAIN) - PRECEDENCE * (earlier - NOISE)
            merit[i, j] = certainty + 0.3 * min(max(evidence[i, j], 0), 2 * CERTAIN)
    return merit


@compiled
def _best_path(merit: Array, offset: Array, origin: float) -> Array:
    count, cells = merit.shape
    score, scratch, cost = merit.copy(), np.empty(cells, np.float32), JUMP_COST / CELLS
    carried = np.empty(cells, np.float32)
    for i in range(1, count):
        copy(score[i - 1], scratch)
        _reach(scratch, carried, _ratio(offset, i - 1, i), origin, cost, np.inf)
        for j in range(cells):
            score[i, j] += carried[j]
    path = np.empty(count, np.int64)
    path[-1] = score[-1].argmax()
    for i in range(count - 1, 0, -1):
        latest = path[i]
        earliest = int(latest + max(latest - origin, 0) * (_ratio(offset, i - 1, i) - 1) + 0.5)
        for j in range(cells):
            scratch[j] = score[i - 1, j] - cost * max(earliest - j, j - latest, 0)
        path[i - 1] = scratch.argmax()
    return path
