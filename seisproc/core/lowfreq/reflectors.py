"""Follow reflectors from trace to trace."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.compiled import compiled, copy, index

GATE = 4.0  # periods over which two traces are compared


@compiled
def _warp_trace(trace: Samples, shift: Samples, sign: float, out: Samples) -> None:
    padded, last = np.empty(len(trace) + 3, np.float32), np.float32(len(trace) - 1)
    copy(trace, padded[1:-2])
    padded[0], padded[-2:] = trace[0], trace[-1]
    half, two, three = np.float32(0.5), np.float32(2), np.float32(3)
    for t in range(len(out)):
        place = min(max(np.float32(t) + np.float32(sign) * shift[t], np.float32(0)), last)
        n = np.uint32(place)
        x, a, b, c, d = place - np.float32(n), padded[n], padded[n + index(1)], padded[n + index(2)], padded[n + index(3)]
        cubic = three * (b - c) + d - a
        out[t] = b + half * x * (c - a + x * (a - two * b + c - cubic + x * cubic))


@compiled
def warp(traces: Samples, shift: Samples) -> Samples:
    """``traces[i, t + shift[i, t]]`` by cubic interpolation, with the ends held."""
    out = np.empty(shift.shape, np.float32)
    for i in range(len(shift)):
        _warp_trace(traces[i], shift[i], 1.0, out[i])
    return out


def local_mean(values: Samples, length: float) -> Samples:
    """Under a triangle that reaches `length` samples to either side, with the ends mirrored."""
    size = int(length) | 1
    mirrored = np.pad(np.arange(values.shape[-1], dtype=np.uint32), size - 1, "symmetric")
    rows = np.ascontiguousarray(values, np.float32).reshape(-1, values.shape[-1])
    return _triangle(rows, mirrored, size).reshape(values.shape)


@compiled
def _triangle(rows: Samples, mirrored: Array, size: int) -> Samples:
    """The second difference of the twice-summed row."""
    out, twice = np.empty_like(rows), np.zeros(len(mirrored) + 2)
    middle, end = twice[size:], twice[2 * size :]
    for i in range(len(rows)):
        once = total = 0.0
        for t in range(len(mirrored)):
            once += rows[i, mirrored[t]]
            total += once
            twice[t + 2] = total
        for t in range(rows.shape[1]):
            out[i, t] = (end[t] - 2 * middle[t] + twice[t]) / size**2
    return out


def local_match(a: Samples, b: Samples, length: float) -> Samples:
    energy = np.abs(local_mean(a * a, length) * local_mean(b * b, length))
    return np.clip(local_mean(a * b, length) / np.sqrt(energy + 1e-8 * energy.max() + 1e-30), 0, 1)


def align(traces: Samples, pilot: Samples, shift: Samples, period: float, steps: int) -> tuple[Samples, Samples]:
    """Refine `shift` by Gauss-Newton steps so that the warped traces match `pilot`; also return them warped."""
    for _ in range(steps):
        warped = warp(traces, shift)
        slope = np.gradient(warped + pilot, axis=-1) / 2
        stiffness = local_mean(slope * slope, GATE * period)
        stiffness += 0.03 * stiffness.mean(axis=-1, keepdims=True) + 1e-30
        change = local_mean((pilot - warped) * slope, GATE * period) / stiffness
        shift = shift + np.clip(change, -period / 6, period / 6).astype(np.float32) * warped.any(axis=-1, keepdims=True)
    return shift, warp(traces, shift)


class Dips:
    """The shifts between neighbouring traces of a line or cube, for smoothing along the reflectors."""

    def __init__(self, guide: Samples, period: float) -> None:
        self._links = []
        for axis in (axis for axis in range(guide.ndim - 1) if guide.shape[axis] > 1):
            lines = _lines(guide, axis)
            here, there = (part.reshape(-1, guide.shape[-1]) for part in (lines[:, :-1], lines[:, 1:]))
            shift, warped = align(there, here, np.zeros_like(here), period, 3)
            match, shape = local_match(here, warped, GATE * period), lines[:, 1:].shape
            self._links.append((axis, shift.reshape(shape), match.reshape(shape) ** 2))

    def smooth(self, values: Samples, stiffness: float) -> Samples:
        """Share with neighbours, but not across a fault or a dead trace, where the match is lost."""
        for axis, shift, match in self._links:
            lines = _stiffened(_lines(values, axis), shift, np.float32(stiffness) * match)
            values = lines.reshape(values.swapaxes(axis, -2).shape).swapaxes(axis, -2)
        return values


def _lines(values: Samples, axis: int) -> Samples:
    """(line, trace along `axis`, sample)."""
    return np.ascontiguousarray(values.swapaxes(axis, -2), np.float32).reshape(-1, values.shape[axis], values.shape[-1])


@compiled
def _stiffened(lines: Samples, shift: Samples, link: Samples) -> Samples:
    """Minimise the change plus `link` times the squared steps along the reflectors: one sweep out and one back."""
    out, weight, moved = lines.copy(), np.ones(lines.shape[1:], np.float32), np.empty(lines.shape[2], np.float32)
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
                out[n, i, t] += link[n, i, t] / (weight[i, t] + link[n, i, t]) * (moved[t] - out[n, i, t])
    return out
