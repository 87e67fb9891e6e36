"""Carry a log along the reflectors, and across faults."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.robust import correlation
from seisproc.methods.lowfreq.faults import rejoined
from seisproc.methods.lowfreq.reflectors import align, warp

PILOT_MEMORY = 0.9  # the pilot averages about ten traces: steady, yet following the geology
ALIGN_STEPS = 2  # each trace starts from its neighbour's shifts, so few are needed
READ_AT_ONCE = 256  # traces
PICKING_ERROR = 0.25  # periods; the traces time a reflector better than a horizon does
KNOT = 16  # samples between stored shifts
ReadTraces = Callable[[tuple[slice | int, ...]], Samples]
LIKENESS_MEMORY = 0.985  # some 70 traces: longer than a fault takes to cross a section


class _Front(NamedTuple):
    """What is known at the last traces that were reached."""

    shift: Samples
    pilot: Samples
    likeness: Samples  # of the traces to the well's, of late; where the beds change, it fades
    tops: Array  # (trace, horizon): each horizon's time at the well; NaN until it has been met


def follow(
    read: ReadTraces,
    shape: tuple[int, ...],
    cell: tuple[int, ...],
    seed: Samples,
    period: float,
    horizons: Array | None,
    faulted: bool,
) -> Array:
    """For each cell and every `KNOT`th sample, how many samples later than at the well it lies.

    Each trace is aligned to a running pilot, so that errors do not add up. A cube is crossed along
    the well's crossline first, and then along all inlines at once. If it may be `faulted`, the
    shifts can jump by whole cycles.
    """
    knots = np.zeros((*shape, len(seed[::KNOT])), np.float32)
    seed = seed[None].astype(np.float32)
    horizons = np.zeros((*shape, 0)) if horizons is None else horizons
    start = _Front(np.zeros_like(seed), seed, np.ones((1, 1), np.float32), horizons[cell][None])
    for axis in range(len(shape)):
        passed = {}
        for places in (range(cell[axis], shape[axis]), range(cell[axis], -1, -1)):
            front = start
            for place, traces in zip(places, _slices(read, cell, axis, places, len(start.pilot))):
                here: tuple[slice | int, ...] = (*[slice(None)] * axis, place, *cell[axis + 1 :])
                front = _next(traces, np.atleast_2d(horizons[here]), front, seed, period, faulted)
                knots[here] = front.shift[:, ::KNOT]
                if axis < len(shape) - 1:
                    passed[place] = front
        if passed:
            start = _Front(*map(np.vstack, zip(*(passed[place] for place in sorted(passed)))))
    return knots


def _next(
    traces: Samples, horizons: Array, front: _Front, seed: Samples, period: float, faulted: bool
) -> _Front:
    shift, pilot, likeness, tops = front
    if faulted:  # the pilot soon learns a wrong cycle, and the well's own trace does not
        shift = rejoined(traces, pilot + likeness**2 * (seed - pilot), shift, period)
    shift, tops = _on_horizons(shift, tops, horizons, period)
    shift, warped = align(traces, pilot, shift, period, ALIGN_STEPS)
    live = warped.any(axis=-1, keepdims=True)
    like = correlation(pilot, seed, axis=-1)[:, None].clip(0).astype(np.float32)
    return _Front(
        shift,
        pilot + np.float32(1 - PILOT_MEMORY) * (warped - pilot) * live,
        np.maximum(like, likeness + np.float32(1 - LIKENESS_MEMORY) * (like - likeness)),
        tops,
    )


def _on_horizons(
    shift: Samples, tops: Array, horizons: Array, period: float
) -> tuple[Samples, Array]:
    """The shifts, moved to the `horizons` that they miss; and the tops, with those newly met."""
    time, shift, tops = np.arange(shift.shape[1]), shift.copy(), tops.copy()
    for own, top, picked in zip(shift, tops, horizons) if horizons.size else ():
        new = np.isnan(top)
        top[new] = np.interp(picked[new], np.maximum.accumulate(time + own), time)
        known = np.flatnonzero(np.isfinite(picked))
        known = known[np.argsort(top[known])]
        miss = picked[known] - top[known] - np.interp(top[known], time, own)
        if (wide := np.abs(miss) > PICKING_ERROR * period).any():
            own += np.interp(time, top[known], miss * wide)
    return shift, tops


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


def upright(knots: Array, cells: Array, log: Samples, covered: Array) -> tuple[Samples, Array]:
    """A log along `cells`, as a vertical well would have it where `follow` began."""
    if not np.ptp(cells, axis=0).any():
        return log, covered
    time = np.arange(len(log), dtype=float)
    on_path = knots[tuple(cells.T)]
    later = np.array([np.interp(t, time[::KNOT] + row, row) for t, row in zip(time, on_path)])
    there = np.maximum.accumulate(time - scipy.ndimage.uniform_filter1d(later, KNOT // 2 + 1))
    return np.interp(time, there, log), np.interp(time, there, covered, 0, 0) > 0.5
