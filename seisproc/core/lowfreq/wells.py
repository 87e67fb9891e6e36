"""Tie a well to its trace, and carry its log along the reflectors."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples
from seisproc.core.lowfreq.reflectors import align, warp
from seisproc.core.lowfreq.wavelet import Wavelet
from seisproc.core.robust import correlation

MOST_SHIFT, MOST_STRETCH = 0.1, 0.02  # seconds, and share of the log's length
PILOT_MEMORY = 0.9
KNOT = 16  # samples between stored shifts
ReadTraces = Callable[[tuple[slice | int, ...]], Samples]


@dataclass(frozen=True)
class Well:
    """A log of natural-log impedance against seconds after the first sample, at a cell of the line or cube."""

    times: Array
    log_impedance: Array
    cell: tuple[int, ...]
    name: str = "well"

    def sampled(self, count: int, interval: float) -> tuple[Samples, Array]:
        """The log on the traces' axis, held beyond its ends, and which samples it covers."""
        axis, step = interval * np.arange(count), np.median(np.diff(self.times))
        log = self.log_impedance
        if step < interval / 2:  # average first, or thin beds would alias
            fine = np.arange(self.times[0], self.times[-1], interval / 16)
            total = np.interp(fine, self.times, np.cumsum(np.gradient(self.times) * log))
            mean = np.convolve(np.pad(np.gradient(total, fine), 8, "edge"), np.hanning(19)[1:-1] / 9, "valid")
            return np.interp(axis, fine[8:-8], mean[8:-8]), (axis >= fine[8]) & (axis <= fine[-9])
        return np.interp(axis, self.times, log), (axis >= self.times[0] - 1e-9) & (axis <= self.times[-1] + 1e-9)


class Tie(NamedTuple):
    well: Well  # with its times corrected
    shift: float
    stretch: float
    phase: float  # radians; near pi for reversed polarity
    correlation: float
    scale: float  # data units for a unit of reflectivity


def reflectivity(log_impedance: Samples) -> Samples:
    return np.diff(log_impedance, prepend=log_impedance[..., :1]) / 2


def synthetic(well: Well, wavelet: Wavelet) -> tuple[Samples, Array]:
    log, covered = well.sampled(wavelet.axis.count, wavelet.axis.interval)
    return wavelet.axis.filter(reflectivity(log), wavelet.spectrum) * covered, covered


def tie(well: Well, trace: Samples, wavelet: Wavelet, search: bool, window: Array) -> Tie:
    """The shift, stretch and phase that best match the log to `trace` within the samples of `window`."""
    best = measured(Tie(well, 0.0, 0.0, 0.0, 0.0, 0.0), trace, wavelet, window)
    axis, middle = wavelet.axis, well.times.mean()
    lags = np.arange(-round(4 * MOST_SHIFT / axis.interval), round(4 * MOST_SHIFT / axis.interval) + 1)
    plain = best.correlation
    for stretch in np.linspace(-MOST_STRETCH, MOST_STRETCH, 21) if search else ():
        times = middle + (well.times - middle) * (1 + stretch)
        model, _ = synthetic(replace(well, times=times), wavelet)
        cross = fft.rfft(trace * window, axis.length) * fft.rfft(model, axis.length).conj()
        analytic = fft.ifft(cross, 4 * axis.length)[lags % (4 * axis.length)]
        shift, phase = (
            lags[np.abs(analytic).argmax()] * axis.interval / 4,
            np.angle(analytic[np.abs(analytic).argmax()]),
        )
        trial = measured(Tie(replace(well, times=times + shift), shift, stretch, phase, 0, 0), trace, wavelet, window)
        # Three free parameters always gain a little, which is no reason to move a log that fits.
        best = trial if trial.correlation > max(best.correlation, plain + 0.02) else best
    return best


def measured(tie: Tie, trace: Samples, wavelet: Wavelet, window: Array) -> Tie:
    model, covered = synthetic(tie.well, wavelet.rotated(tie.phase))
    model, trace = model * window, trace * (covered & window)
    scale = np.linalg.norm(trace) / max(float(np.linalg.norm(model)), 1e-30)
    return tie._replace(correlation=float(correlation(model, trace)), scale=float(scale))


def follow(read: ReadTraces, shape: tuple[int, ...], cell: tuple[int, ...], seed: Samples, period: float) -> Array:
    """For each cell, how many samples later than at the well each reflector lies, at every `KNOT`th sample.

    Each trace is aligned to a running pilot, so that errors do not add up. A cube is crossed along the
    well's crossline first, and then along all inlines at once.
    """
    knots = np.zeros((*shape, len(seed[::KNOT])), np.float32)
    state = np.zeros((1, len(seed)), np.float32), seed[None].astype(np.float32)
    for axis in range(len(shape)):
        states = {}
        for places in (range(cell[axis], shape[axis]), range(cell[axis], -1, -1)):
            shift, pilot = state
            for place, traces in zip(places, _slices(read, cell, axis, places, len(pilot))):
                shift, warped = align(traces, pilot, shift, period, 2)
                pilot = pilot + np.float32(1 - PILOT_MEMORY) * (warped - pilot) * warped.any(axis=-1, keepdims=True)
                np.moveaxis(knots, axis, 0)[place][..., *cell[axis + 1 :], :] = shift[:, ::KNOT]
                if axis < len(shape) - 1:
                    states[place] = shift, pilot
        if states:
            state = np.vstack([states[n][0] for n in sorted(states)]), np.vstack([states[n][1] for n in sorted(states)])
    return knots


def _slices(read: ReadTraces, cell: tuple[int, ...], axis: int, places: range, width: int) -> Iterator[Samples]:
    """The `width` traces at each of `places` along `axis`, read a few hundred at a time."""
    step = max(256 // width, 1)
    for some in (places[first : first + step] for first in range(0, len(places), step)):
        block = read((*[slice(None)] * axis, slice(min(some), max(some) + 1), *cell[axis + 1 :]))
        yield from np.ascontiguousarray(block.reshape(width, len(some), -1).swapaxes(0, 1)[:: places.step])


def carried(knots: Array, *series: Samples) -> list[Samples]:
    """Series at the well, moved to the reflector times that `follow` found."""
    time, flat = np.arange(len(series[0]), dtype=float), knots.reshape(-1, knots.shape[-1])
    later = np.maximum.accumulate(time[::KNOT] + flat, axis=1)
    back = np.array([np.interp(time, times, -row) for times, row in zip(later, flat)], np.float32)
    copies = (np.tile(one.astype(np.float32), (len(flat), 1)) for one in series)
    return [warp(traces, back).reshape(*knots.shape[:-1], -1) for traces in copies]
