"""Follow reflectors from trace to trace."""

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, Samples
from seisproc.core.compiled import compiled

GATE = 4.0  # periods over which two traces are compared


@compiled
def warp(traces: Samples, shift: Samples) -> Samples:
    """``traces[i, t + shift[i, t]]`` by cubic interpolation, with the ends held."""
    out, last = np.empty(shift.shape, np.float32), traces.shape[1] - 1
    for i in range(len(shift)):
        for t in range(shift.shape[1]):
            place = min(max(t + shift[i, t], 0), last)
            n = int(place)
            x = place - n
            a, b, c, d = (
                traces[i, max(n - 1, 0)],
                traces[i, n],
                traces[i, min(n + 1, last)],
                traces[i, min(n + 2, last)],
            )
            out[i, t] = b + 0.5 * x * (c - a + x * (2 * a - 5 * b + 4 * c - d + x * (3 * (b - c) + d - a)))
    return out


def local_mean(values: Samples, length: float) -> Samples:
    size = int(length) | 1
    return ndimage.uniform_filter1d(ndimage.uniform_filter1d(values, size), size)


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
            here, there = self._pairs(guide, axis)
            shift, warped = align(there, here, np.zeros_like(here), period, 3)
            self._links.append((axis, shift, local_match(here, warped, GATE * period) ** 2 / 3))

    @staticmethod
    def _pairs(values: Samples, axis: int) -> tuple[Samples, Samples]:
        along = np.moveaxis(values, axis, 0)
        return along[:-1].reshape(-1, values.shape[-1]), along[1:].reshape(-1, values.shape[-1])

    def smooth(self, values: Samples, rounds: int) -> Samples:
        """Each round shares with both neighbours, but not across a fault or a dead trace, where the match is lost."""
        values = values.astype(np.float32)
        for axis, shift, share in self._links * rounds:
            (here, there), along = self._pairs(values, axis), np.moveaxis(values, axis, 0)
            gains: list[Array] = [share * (warp(there, shift) - here), share * (warp(here, -shift) - there)]
            along[:-1] += gains[0].reshape(along[:-1].shape)
            along[1:] += gains[1].reshape(along[1:].shape)
        return values
