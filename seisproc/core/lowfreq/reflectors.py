"""Follow reflectors from trace to trace."""

import numpy as np

from seisproc.arrays import Samples
from seisproc.core.numerics.compiled import compiled, copy, index

GATE = 4.0  # periods over which two traces are compared

DAMPING = 0.03  # of a trace's mean stiffness, so that silent stretches stay where they are
STEPS_A_PERIOD = 6  # a step of over a sixth of a period would leave the linear range
DIP_STEPS = 3  # which reach half a period from trace to trace


@compiled
def _warp_trace(trace: Samples, shift: Samples, sign: float, out: Samples) -> None:
    """``out[t] = trace[t + sign * shift[t]]``, by Catmull-Rom interpolation."""
    padded, last = np.empty(len(trace) + 3, np.float32), np.float32(len(trace) - 1)
    copy(trace, padded[1:-2])
    padded[0], padded[-2:] = trace[0], trace[-1]
    half, two, three = np.float32(0.5), np.float32(2), np.float32(3)
    for t in range(len(out)):
        place = min(max(np.float32(t) + np.float32(sign) * shift[t], np.float32(0)), last)
        n = np.uint32(place)
        x = place - np.float32(n)
        a, b = padded[n], padded[n + index(1)]
        c, d = padded[n + index(2)], padded[n + index(3)]
        cubic = three * (b - c) + d - a
        out[t] = b + half * x * (c - a + x * (a - two * b + c - cubic + x * cubic))


@compiled
def warp(traces: Samples, shift: Samples) -> Samples:
    """``traces[i, t + shift[i, t]]`` by cubic interpolation, with the ends held."""
    out = np.empty(shift.shape, np.float32)
    for i in range(len(shift)):
        _warp_trace(traces[i], shift[i], 1.0, out[i])
    return out


@compiled
def _local_mean(values: Samples, size: int) -> None:
    """In place, under a triangle of half-width `size`: the second difference of a double sum."""
    count, twice = len(values), np.zeros(len(values) + 2 * size)
    once = total = 0.0
    for t in range(1 - size, count + size - 1):
        mirrored = -1 - t if t < 0 else 2 * count - 1 - t
        once += values[index(t if 0 <= t < count else min(max(mirrored, 0), count - 1))]
        total += once
        twice[index(t + size + 1)] = total
    middle, end = twice[size:], twice[2 * size :]
    for t in range(count):
        values[t] = (end[t] - 2 * middle[t] + twice[t]) / size**2


@compiled
def _local_match(a: Samples, b: Samples, size: int) -> Samples:
    match = a * b
    for i in range(len(a)):
        left, right = a[i] * a[i], b[i] * b[i]
        for product in (left, right, match[i]):
            _local_mean(product, size)
        floor = np.float32(1e-6 * left.mean() * right.mean() + 1e-30)
        for t in range(len(left)):
            match[i, t] = min(max(match[i, t] / np.sqrt(abs(left[t] * right[t]) + floor), 0), 1)
    return match


def local_match(a: Samples, b: Samples, length: float) -> Samples:
    """The positive correlation of two sets of traces about each sample."""
    return _local_match(_as_traces(a), _as_traces(b), int(length) | 1).reshape(a.shape)


def _as_traces(values: Samples) -> Samples:
    return np.ascontiguousarray(values, np.float32).reshape(-1, values.shape[-1])


@compiled
def align(
    traces: Samples, pilot: Samples, shift: Samples, period: float, steps: int
) -> tuple[Samples, Samples]:
    """`shift` refined by Gauss-Newton steps to match `pilot`, and the traces warped by it."""
    shift, warped = shift.copy(), np.empty_like(shift)
    for i in range(len(traces)):
        _warp_trace(traces[i], shift[i], 1.0, warped[i])
        for _ in range(steps if traces[i].any() else 0):
            _improve(shift[i], warped[i], pilot[i], period)
            _warp_trace(traces[i], shift[i], 1.0, warped[i])
    return shift, warped


@compiled
def _improve(shift: Samples, warped: Samples, pilot: Samples, period: float) -> None:
    both, pull, stiffness = warped + pilot, np.zeros_like(shift), np.zeros_like(shift)
    for t in range(len(shift) - 2):
        slope = (both[t + 2] - both[t]) / np.float32(4)
        pull[t + 1], stiffness[t + 1] = (pilot[t + 1] - warped[t + 1]) * slope, slope * slope
    for product in (pull, stiffness):
        _local_mean(product, int(GATE * period) | 1)
    damping = np.float32(DAMPING * stiffness.mean() + 1e-30)
    most = np.float32(period / STEPS_A_PERIOD)
    for t in range(len(shift)):
        shift[t] += min(max(pull[t] / (stiffness[t] + damping), -most), most)


class Dips:
    """The shifts between neighbouring traces of a line or cube, to smooth along the reflectors."""

    def __init__(self, guide: Samples, period: float) -> None:
        self._links = []
        for axis in (axis for axis in range(guide.ndim - 1) if guide.shape[axis] > 1):
            lines = _lines(guide, axis)
            here, there = _as_traces(lines[:, :-1]), _as_traces(lines[:, 1:])
            shift, warped = align(there, here, np.zeros_like(here), period, DIP_STEPS)
            match, shape = local_match(here, warped, GATE * period), lines[:, 1:].shape
            self._links.append((axis, shift.reshape(shape), match.reshape(shape) ** 2))

    def smooth(self, values: Samples, stiffness: float) -> Samples:
        """Share with neighbours, but not across a fault or a dead trace, where none matches."""
        for axis, shift, match in self._links:
            lines = _stiffened(_lines(values, axis), shift, np.float32(stiffness) * match)
            values = lines.reshape(values.swapaxes(axis, -2).shape).swapaxes(axis, -2)
        return values


def _lines(values: Samples, axis: int) -> Samples:
    """(line, trace along `axis`, sample)."""
    return _as_traces(values.swapaxes(axis, -2)).reshape(-1, values.shape[axis], values.shape[-1])


@compiled
def _stiffened(lines: Samples, shift: Samples, link: Samples) -> Samples:
    """Minimise the change plus `link` times the squared steps: one sweep out and one back."""
    out = lines.copy()
    weight = np.ones(lines.shape[1:], np.float32)
    moved = np.empty(lines.shape[2], np.float32)
    for n in range(len(out)):
        for i in range(lines.shape[1] - 1):
            _warp_trace(out[n, i], shift[n, i], -1.0, moved)
            for t in range(len(moved)):
                carried = weight[i, t] * link[n, i, t] / (weight[i, t] + link[n, i, t])
                weight[i + 1, t] = carried + np.float32(1)
                out[n, i + 1, t] += carried / weight[i + 1, t] * (moved[t] - out[n, i + 1, t])
        for i in range(lines.shape[1] - 2, -1, -1):
            _warp_trace(out[n, i + 1], shift[n, i], 1.0, moved)
            for t in range(len(moved)):
                share = link[n, i, t] / (weight[i, t] + link[n, i, t])
                out[n, i, t] += share * (moved[t] - out[n, i, t])
    return out
