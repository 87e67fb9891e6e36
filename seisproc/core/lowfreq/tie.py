"""Tie a well to the trace along it, and judge the tie against what chance gives."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array, Samples
from seisproc.core.lowfreq.tiesearch import Found, Freedom, beats_chance, best_tie, whitened
from seisproc.core.lowfreq.wavelet import Wavelet
from seisproc.core.lowfreq.wells import Well, reflectivity
from seisproc.core.numerics.robust import correlation

# A guessed start time errs by under 100 ms, and a sonic drifts from seismic times by up to 2%.
FREE = Freedom(0.1, np.linspace(-0.02, 0.02, 11), beyond_chance=3)
# Where check shots or the user vouch for the times, less proof is needed.
NEAR_CHECK_SHOTS = Freedom(0.02, np.zeros(1), beyond_chance=2)
FIXED = Freedom(0.0, np.zeros(1), beyond_chance=2, rotates=False)
FINER = 8  # shifts are found to this share of a sample
# Shift and phase trade against each other, and processing aims at zero phase. So a phase of 90
# degrees must gain this share of the correlation.
ZERO_PHASE = 0.03
FINE_STRETCHES = (0, -0.002, 0.002)
WORTHWHILE = 0.02  # three free parameters always gain this much, which is no reason to move a log
OWN_PHASE = 0.1  # correlation that a well may lose by taking the phase of them all


class Tie(NamedTuple):
    well: Well  # with its times corrected
    window: Array  # marks the samples over which it is tied
    shift: float = 0.0
    stretch: float = 0.0
    phase: float = 0.0  # radians; near pi for reversed polarity
    correlation: float = 0.0
    scale: float = 0.0  # data units for a unit of reflectivity
    tied: bool = False


def synthetic(well: Well, wavelet: Wavelet) -> tuple[Samples, Array]:
    """The log's trace, and which samples it covers. The edges of a gap are no reflectors."""
    log, covered = well.sampled(wavelet.axis.count, wavelet.axis.interval)
    series = reflectivity(log) * scipy.ndimage.binary_erosion(covered, border_value=1)
    return wavelet.axis.filter(series, wavelet.spectrum) * covered, covered


def tie_well(
    well: Well, trace: Samples, wavelet: Wavelet, search: bool, window: Array | None
) -> Tie:
    """A well that is not tied comes back as it was, with its correlation where it stands."""
    model, covered = synthetic(well, wavelet)
    quality = well.qualities(wavelet.axis.count, wavelet.axis.interval) * covered
    model, white = whitened(model, wavelet) * covered, whitened(trace, wavelet)
    for freedom in [NEAR_CHECK_SHOTS] * well.vouched + [FREE] if search else [FIXED]:
        found = best_tie(model, quality, white, wavelet, freedom, window)
        if beats_chance(found, model, quality, white, wavelet, freedom, window):
            unmoved = _measured(Tie(well, found.window, tied=True), trace, wavelet)
            moved = _refined(unmoved, found, trace, wavelet, freedom) if search else unmoved
            return moved if moved.correlation > unmoved.correlation + WORTHWHILE else unmoved
    return _measured(Tie(well, covered if window is None else window), trace, wavelet)


def _refined(tie: Tie, found: Found, trace: Samples, wavelet: Wavelet, freedom: Freedom) -> Tie:
    """The best shift and phase between the samples, and stretch between those that were tried."""
    trials, middle = [], wavelet.axis.interval * np.flatnonzero(found.window).mean()
    for change in FINE_STRETCHES if len(freedom.stretches) > 1 else (0,):
        stretch = found.stretch + change
        times = tie.well.times * (1 + found.stretch) + found.offset
        rough = tie._replace(well=replace(tie.well, times=times + (times - middle) * change))
        trials.append(_slid(rough._replace(stretch=stretch), trace, wavelet, phase=None))
    best = max(trials, key=lambda trial: trial.correlation)
    return best._replace(shift=middle - float(np.interp(middle, best.well.times, tie.well.times)))


def _slid(tie: Tie, trace: Samples, wavelet: Wavelet, phase: float | None) -> Tie:
    """Moved by up to half a period to its best match: at one phase, or at any."""
    axis, (model, _) = wavelet.axis, synthetic(tie.well, wavelet)
    lags = np.arange(-(reach := round(FINER * wavelet.period / 2)), reach + 1)
    cross = (
        scipy.fft.rfft(trace * tie.window, axis.length) * scipy.fft.rfft(model, axis.length).conj()
    )
    analytic = scipy.fft.ifft(cross, FINER * axis.length)[lags % (FINER * axis.length)]
    likely = np.abs(analytic) * (1 - ZERO_PHASE * np.sin(np.angle(analytic)) ** 2)
    peak = (likely if phase is None else (analytic * np.exp(-1j * phase)).real).argmax()
    shift = lags[peak] * axis.interval / FINER
    phase = float(np.angle(analytic[peak])) if phase is None else phase
    well = replace(tie.well, times=tie.well.times + shift)
    return _measured(tie._replace(well=well, shift=tie.shift + shift, phase=phase), trace, wavelet)


def with_one_phase(
    ties: list[Tie], traces: list[Samples], wavelet: Wavelet
) -> tuple[list[Tie], float]:
    """The phase that the tied wells give together, and their ties at that phase."""
    votes = [
        tie.window.sum() * tie.correlation**2 * np.exp(1j * tie.phase) for tie in ties if tie.tied
    ]
    phase, agreed = float(np.angle(sum(votes))), []
    for tie, trace in zip(ties, traces):
        if not tie.tied:  # it keeps no phase of its own, but is compared at the wavelet's
            tie = _measured(tie, trace, wavelet.rotated(phase))
        elif abs(tie.phase - phase) > 1e-6:
            common = _slid(tie, trace, wavelet, phase)
            tie = common if common.correlation > tie.correlation - OWN_PHASE else tie
        agreed.append(tie)
    return agreed, phase


def _measured(tie: Tie, trace: Samples, wavelet: Wavelet) -> Tie:
    model, covered = synthetic(tie.well, wavelet.rotated(tie.phase))
    model, trace = model * (trace != 0), trace * covered
    scale = np.linalg.norm(trace) / max(float(np.linalg.norm(model)), 1e-30)
    match = correlation(model * tie.window, trace * tie.window)
    return tie._replace(correlation=float(match), scale=float(scale))
