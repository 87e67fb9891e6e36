"""A well's log, and how it is carried along the reflectors."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.lowfreq.reflectors import align, warp

PILOT_MEMORY = 0.9  # the pilot averages about ten traces: steady, yet following the geology
ALIGN_STEPS = 2  # each trace starts from its neighbour's shifts, so few are needed
FINER = 16  # a log is averaged on a grid this much finer than the traces'
READ_AT_ONCE = 256  # traces
KNOT = 16  # samples between stored shifts
ReadTraces = Callable[[tuple[slice | int, ...]], Samples]


@dataclass(frozen=True)
class Well:
    """Natural-log impedance against seconds after the first sample, at a cell of a line or cube."""

    times: Array
    log_impedance: Array
    cell: tuple[int, ...]
    name: str = "well"

    def sampled(self, count: int, interval: float) -> tuple[Samples, Array]:
        """The log on the traces' axis, held beyond its ends, and which samples it covers."""
        axis = interval * np.arange(count)
        if np.median(np.diff(self.times)) < interval / 2:  # average first, or thin beds would alias
            times, log = self._averaged(interval)
            return np.interp(axis, times, log), (axis >= times[0]) & (axis <= times[-1])
        covered = (axis >= self.times[0] - 1e-9) & (axis <= self.times[-1] + 1e-9)
        return np.interp(axis, self.times, self.log_impedance), covered

    def _averaged(self, interval: float) -> tuple[Array, Array]:
        """Fine times, and the log's mean over `interval` about each."""
        fine, half = np.arange(self.times[0], self.times[-1], interval / FINER), FINER // 2
        means = (self.log_impedance[1:] + self.log_impedance[:-1]) / 2
        integral = np.r_[0, np.cumsum(np.diff(self.times) * means)]
        log = np.gradient(np.interp(fine, self.times, integral), fine)
        window = np.hanning(FINER + 3)[1:-1] / (half + 1)
        mean = np.convolve(np.pad(log, half, "edge"), window, "valid")
        return fine[half:-half], mean[half:-half]


def reflectivity(log_impedance: Samples) -> Samples:
    return np.diff(log_impedance, prepend=log_impedance[..., :1]) / 2


def follow(
    read: ReadTraces, shape: tuple[int, ...], cell: tuple[int, ...], seed: Samples, period: float
) -> Array:
    """For each cell and every `KNOT`th sample, how many samples later than at the well it lies.

    Each trace is aligned to a running pilot, so that errors do not add up. A cube is crossed along
    the well's crossline first, and then along all inlines at once.
    """
    knots = np.zeros((*shape, len(seed[::KNOT])), np.float32)
    start = np.zeros((1, len(seed)), np.float32), seed[None].astype(np.float32)
    for axis in range(len(shape)):
        passed = {}
        for places in (range(cell[axis], shape[axis]), range(cell[axis], -1, -1)):
            shift, pilot = start
            for place, traces in zip(places, _slices(read, cell, axis, places, len(pilot))):
                shift, warped = align(traces, pilot, shift, period, ALIGN_STEPS)
                live = warped.any(axis=-1, keepdims=True)
                pilot = pilot + np.float32(1 - PILOT_MEMORY) * (warped - pilot) * live
                np.moveaxis(knots, axis, 0)[place][..., *cell[axis + 1 :], :] = shift[:, ::KNOT]
                if axis < len(shape) - 1:
                    passed[place] = shift, pilot
        if passed:
            shifts, pilots = zip(*(passed[place] for place in sorted(passed)))
            start = np.vstack(shifts), np.vstack(pilots)
    return knots


def _slices(
    read: ReadTraces, cell: tuple[int, ...], axis: int, places: range, width: int
) -> Iterator[Samples]:
    """The `width` traces at each of `places` along `axis`."""
    step = max(READ_AT_ONCE // width, 1)
    for first in range(0, len(places), step):
        some = places[first : first + step]
        block = read((*[slice(None)] * axis, slice(min(some), max(some) + 1), *cell[axis + 1 :]))
        by_place = block.reshape(width, len(some), -1).swapaxes(0, 1)
        yield from np.ascontiguousarray(by_place[:: places.step])


def carried(knots: Array, *series: Samples) -> list[Samples]:
    """Series at the well, moved to the reflector times that `follow` found."""
    time, flat = np.arange(len(series[0]), dtype=float), knots.reshape(-1, knots.shape[-1])
    later = np.maximum.accumulate(time[::KNOT] + flat, axis=1)
    back = np.array([np.interp(time, times, -row) for times, row in zip(later, flat)], np.float32)
    copies = (np.tile(one.astype(np.float32), (len(flat), 1)) for one in series)
    return [warp(traces, back).reshape(*knots.shape[:-1], -1) for traces in copies]
