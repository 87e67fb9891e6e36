"""Follow reflectors from trace to trace."""

import numpy as np

from seisproc.arrays import Samples
from seisproc.core.numerics.compiled import Floats2, compiled, index, inner, single, typed

GATE = 4.0  # periods over which two traces are compared

DAMPING = 0.03  # of a trace's mean stiffness, so that silent stretches stay where they are
STEPS_A_PERIOD = 6  # a step of over a sixth of a period would leave the linear range
DIP_STEPS = 3  # which reach half a period from trace to trace
BATCH = 64  # traces: few enough for the cache
_MARGIN = 3  # samples that cubic interpolation needs beyond a trace


@inner
def _warp_trace(trace: Samples, shift: Samples, sign: float, padded: Samples, out: Samples) -> None:
    """``out[t] = trace[t + sign * shift[t]]``, by Catmull-Rom interpolation."""
    count, last = len(trace), single(len(trace) - 1)
    for t in range(count):
        padded[t + 1] = trace[t]
    padded[0], padded[count + 1], padded[count + 2] = trace[0], trace[count - 1], trace[count - 1]
    half, two, three = single(0.5), single(2), single(3)
    for t in range(len(out)):
        place = min(max(single(t) + single(sign) * shift[t], single(0)), last)
        n = np.uint32(place)
        x = place - single(n)
        a, b = padded[n], padded[n + index(1)]
        c, d = padded[n + index(2)], padded[n + index(3)]
        cubic = three * (b - c) + d - a
        out[t] = b + half * x * (c - a + x * (a - two * b + c - cubic + x * cubic))


@compiled
def warp(traces: Floats2, shift: Floats2) -> Samples:
    """``traces[i, t + shift[i, t]]`` by cubic interpolation, with the ends held."""
    out, padded = np.empty_like(shift), np.empty(traces.shape[1] + _MARGIN, np.float32)
    for i in range(len(shift)):
        _warp_trace(traces[i], shift[i], 1.0, padded, out[i])
    return out


@compiled
def local_mean(values: Floats2, length: float) -> Samples:
    """In place, under a triangle of that half-width, with the ends mirrored."""
    count, size = values.shape[1], int(length) | 1
    twice, width, gain = np.zeros(count + 2 * size), index(size), 1 / (size * size)
    for i in range(len(values)):
        once = total = 0.0
        for t in range(1 - size, count + size - 1):
            mirrored = -1 - t if t < 0 else 2 * count - 1 - t
            once += values[i, index(t if 0 <= t < count else min(max(mirrored, 0), count - 1))]
            total += once
            twice[index(t + size + 1)] = total
        for k in range(index(count)):  # the second difference of the double sum
            values[i, k] = (twice[k + width + width] - 2 * twice[k + width] + twice[k]) * gain
    return values


def local_match(a: Samples, b: Samples, length: float) -> Samples:
    """The positive correlation of two sets of traces about each sample."""
    these, those = _as_traces(a), _as_traces(b)
    left, right = local_mean(these * these, length), local_mean(those * those, length)
    floor = 1e-6 * left.mean(axis=1, keepdims=True) * right.mean(axis=1, keepdims=True) + 1e-30
    match = local_mean(these * those, length) / np.sqrt(np.abs(left * right) + floor)
    return match.clip(0, 1).reshape(a.shape)


def _as_traces(values: Samples) -> Samples:
    return typed(values, np.float32).reshape(-1, values.shape[-1])


def align(
    traces: Samples, pilot: Samples, shift: Samples, period: float, steps: int
) -> tuple[Samples, Samples]:
    """`shift` refined by Gauss-Newton steps to match `pilot`, and the traces warped by it."""
    traces, shift = _as_traces(traces), _as_traces(shift)
    warped = warp(traces, shift) if shift.any() else traces
    most = np.float32(period / STEPS_A_PERIOD) * traces.any(axis=1, keepdims=True)
    for _ in range(steps):
        shift = shift + np.minimum(np.maximum(_step(warped, pilot, period), -most), most)
        warped = warp(traces, shift)
    return shift, warped


def _step(warped: Samples, pilot: Samples, period: float) -> Samples:
    both, slope = warped + pilot, np.zeros_like(warped)
    np.subtract(both[:, 2:], both[:, :-2], out=slope[:, 1:-1])
    slope *= 1 / 4
    pull = local_mean((pilot - warped) * slope, GATE * period)
    stiffness = local_mean(slope * slope, GATE * period)
    stiffness += DAMPING * stiffness.mean(axis=1, keepdims=True) + 1e-30
    return pull / stiffness


class Dips:
    """The shifts between neighbouring traces of a line or cube, to smooth along the reflectors."""

    def __init__(self, guide: Samples, period: float) -> None:
        self._links = []
        for axis in (axis for axis in range(guide.ndim - 1) if guide.shape[axis] > 1):
            lines = _lines(guide, axis)
            here, there = _as_traces(lines[:, :-1]), _as_traces(lines[:, 1:])
            shift, match = np.zeros((2, *here.shape), np.float32)
            for first in range(0, len(here), BATCH):
                some = slice(first, first + BATCH)
                shift[some], warped = align(there[some], here[some], shift[some], period, DIP_STEPS)
                match[some] = local_match(here[some], warped, GATE * period) ** 2
            shape = lines[:, 1:].shape
            self._links.append((axis, shift.reshape(shape), match.reshape(shape)))

    def smooth(self, values: Samples, stiffness: float) -> Samples:
        """Share with neighbours, but not across a fault or a dead trace, where none matches."""
        for axis, shifts, matches in self._links:
            lines = _lines(values, axis).copy()
            for line, shift, match in zip(lines, shifts, matches):
                _stiffen(line, shift, np.float32(stiffness) * match)
            values = lines.reshape(values.swapaxes(axis, -2).shape).swapaxes(axis, -2)
        return values


def _lines(values: Samples, axis: int) -> Samples:
    """(line, trace along `axis`, sample)."""
    return _as_traces(values.swapaxes(axis, -2)).reshape(-1, values.shape[axis], values.shape[-1])


@compiled
def _stiffen(line: Floats2, shift: Floats2, link: Floats2) -> None:
    """Minimise the change plus `link` times the squared steps: one sweep out and one back."""
    weight, moved = np.ones_like(line), np.empty_like(line[0])
    padded = np.empty(len(moved) + _MARGIN, np.float32)
    for i in range(len(line) - 1):
        _warp_trace(line[i], shift[i], -1.0, padded, moved)
        for t in range(len(moved)):
            carried = weight[i, t] * link[i, t] / (weight[i, t] + link[i, t])
            weight[i + 1, t] = carried + single(1)
            line[i + 1, t] += carried / weight[i + 1, t] * (moved[t] - line[i + 1, t])
    for i in range(len(line) - 2, -1, -1):
        _warp_trace(line[i + 1], shift[i], 1.0, padded, moved)
        for t in range(len(moved)):
            line[i, t] += link[i, t] / (weight[i, t] + link[i, t]) * (moved[t] - line[i, t])
