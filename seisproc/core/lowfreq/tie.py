"""Tie a well to the trace beside it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples
from seisproc.core.lowfreq.wavelet import Axis, Wavelet
from seisproc.core.lowfreq.wells import Well, reflectivity
from seisproc.core.numerics.robust import correlation

MOST_SHIFT = 0.1  # seconds: more than a guessed start time is likely to err by
STRETCHES = np.linspace(-0.02, 0.02, 21)  # a sonic drifts from seismic times by up to 2%
FINER = 4  # shifts are found to a quarter of a sample
WORTHWHILE = 0.02  # three free parameters always gain this much, which is no reason to move a log


class Tie(NamedTuple):
    well: Well  # with its times corrected
    shift: float = 0.0
    stretch: float = 0.0
    phase: float = 0.0  # radians; near pi for reversed polarity
    correlation: float = 0.0
    scale: float = 0.0  # data units for a unit of reflectivity


def synthetic(well: Well, wavelet: Wavelet) -> tuple[Samples, Array]:
    """The log's trace, and which samples it covers."""
    log, covered = well.sampled(wavelet.axis.count, wavelet.axis.interval)
    return wavelet.axis.filter(reflectivity(log), wavelet.spectrum) * covered, covered


def tie_well(well: Well, trace: Samples, wavelet: Wavelet, search: bool, window: Array) -> Tie:
    """The shift, stretch and phase that best match the log to `trace` within `window`."""
    best = _measured(Tie(well), trace, wavelet, window)
    bar, middle = best.correlation + WORTHWHILE, well.times.mean()
    for stretch in STRETCHES if search else ():
        times = middle + (well.times - middle) * (1 + stretch)
        model, _ = synthetic(replace(well, times=times), wavelet)
        shift, phase = _shift_and_phase(wavelet.axis, trace * window, model)
        moved = replace(well, times=times + shift)
        trial = _measured(Tie(moved, shift, stretch, phase), trace, wavelet, window)
        if trial.correlation > max(best.correlation, bar):
            best = trial
    return best


def _shift_and_phase(axis: Axis, trace: Samples, model: Samples) -> tuple[float, float]:
    """Where the envelope of the cross-correlation peaks, in seconds, and its phase there."""
    reach = round(FINER * MOST_SHIFT / axis.interval)
    lags = np.arange(-reach, reach + 1)
    cross = fft.rfft(trace, axis.length) * fft.rfft(model, axis.length).conj()
    analytic = fft.ifft(cross, FINER * axis.length)[lags % (FINER * axis.length)]
    peak = np.abs(analytic).argmax()
    return lags[peak] * axis.interval / FINER, np.angle(analytic[peak])


def _measured(tie: Tie, trace: Samples, wavelet: Wavelet, window: Array) -> Tie:
    model, covered = synthetic(tie.well, wavelet.rotated(tie.phase))
    model, trace = model * window, trace * (covered & window)
    scale = np.linalg.norm(trace) / max(float(np.linalg.norm(model)), 1e-30)
    return tie._replace(correlation=float(correlation(model, trace)), scale=float(scale))
