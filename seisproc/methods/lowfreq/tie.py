"""Tie a well to the trace along it, and judge the tie against what chance gives."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.robust import correlation
from seisproc.core.rocks import reflectivity
from seisproc.methods.lowfreq.tiesearch import (
    Found,
    Freedom,
    beats_chance,
    best_tie,
    whitened,
)
from seisproc.methods.lowfreq.wavelet import Wavelet
from seisproc.methods.lowfreq.wells import Well
from seisproc.settings import LowfreqSettings

# A guessed start time errs by under 100 ms, and a sonic drifts from seismic times by up to 2%.
FREE = Freedom(0.1, np.linspace(-0.02, 0.02, 11), beyond_chance=3)
# Where check shots or the user vouch for the times, less proof is needed.
NEAR_CHECK_SHOTS = Freedom(0.02, np.zeros(1), beyond_chance=2)
FIXED = Freedom(0.0, np.zeros(1), beyond_chance=2, rotates=False)
FINER = 8  # shifts are found to this share of a sample
# Shift and phase trade against each other, and processing aims at zero phase. So a phase of 90
# degrees must gain this share of what the tie leaves unexplained.
ZERO_PHASE = 0.05
FINE_STRETCHES = np.linspace(-0.003, 0.003, 13)
WORTHWHILE = 0.02  # three free parameters always gain this much, which is no reason to move a log
OWN_PHASE = 0.1  # correlation that a well may lose by taking the survey's phase, and still agree


class Tie(NamedTuple):
    well: Well  # with its times corrected
    trace: Samples  # along the well
    window: Array  # marks the samples over which it is tied
    shift: float = 0.0
    stretch: float = 0.0
    phase: float = 0.0  # radians; near pi for reversed polarity
    correlation: float = 0.0
    tied: bool = False
    agrees: bool = True  # with the survey's phase


def synthetic(well: Well, wavelet: Wavelet) -> tuple[Samples, Array]:
    """The log's trace, and which samples it covers. The edges of a gap are no reflectors."""
    log, covered = well.sampled(wavelet.axis.count, wavelet.axis.interval)
    series = reflectivity(log) * scipy.ndimage.binary_erosion(covered, border_value=1)
    return wavelet.axis.filter(series, wavelet.spectrum) * covered, covered


def tie_well(
    well: Well, trace: Samples, wavelet: Wavelet, settings: LowfreqSettings, window: Array | None
) -> Tie:
    """A well that is not tied comes back as it was, with its correlation where it stands."""
    phase, freedom = np.radians(settings.phase or 0), _freedom(well, settings)
    model, covered = synthetic(well, wavelet.rotated(phase))
    quality = well.qualities(wavelet.axis.count, wavelet.axis.interval) * covered
    model, white = whitened(model, wavelet) * covered, whitened(trace, wavelet)
    found = best_tie(model, quality, white, wavelet, freedom, window)
    if not beats_chance(found, model, quality, white, wavelet, freedom, window):
        whole = covered if window is None else window
        return _measured(Tie(well, trace, whole, phase=phase), wavelet)
    unmoved = Tie(well, trace, found.window, phase=phase, tied=True)
    unmoved = _measured(unmoved, wavelet)
    moved = _refined(unmoved, found, wavelet, freedom) if settings.tie else unmoved
    return moved if moved.correlation > unmoved.correlation + WORTHWHILE else unmoved


def _freedom(well: Well, settings: LowfreqSettings) -> Freedom:
    if not settings.tie:
        return FIXED
    freedom = NEAR_CHECK_SHOTS if well.vouched else FREE
    return freedom._replace(rotates=settings.phase is None)


def _refined(tie: Tie, found: Found, wavelet: Wavelet, freedom: Freedom) -> Tie:
    """The best shift and phase between the samples, and stretch between those that were tried."""
    trials, middle = [], wavelet.axis.interval * np.flatnonzero(found.window).mean()
    for change in FINE_STRETCHES if len(freedom.stretches) > 1 else (0,):
        times = tie.well.times * (1 + found.stretch) + found.offset
        times += (times - middle) * change
        shift = middle - float(np.interp(middle, times, tie.well.times))
        well = replace(tie.well, times=times)
        rough = tie._replace(well=well, shift=shift, stretch=found.stretch + change)
        trials.append(_slid(rough, wavelet, freedom))
    return max(trials, key=lambda trial: trial.correlation)


def _slid(tie: Tie, wavelet: Wavelet, freedom: Freedom) -> Tie:
    """Moved by up to half a period to its best match, within the `freedom` that it has."""
    axis, (model, _) = wavelet.axis, synthetic(tie.well, wavelet)
    lags = np.arange(-(reach := round(FINER * wavelet.period / 2)), reach + 1)
    lags = lags[np.abs(tie.shift + lags * axis.interval / FINER) < freedom.shift]
    spectra = scipy.fft.rfft([tie.trace * tie.window, model], axis.length)
    cross = scipy.fft.ifft(spectra[0] * spectra[1].conj(), FINER * axis.length)[lags]
    match = (cross * np.exp(-1j * tie.phase)).real
    if freedom.rotates:
        sizes = np.linalg.norm([tie.trace * tie.window, model * tie.window], axis=1)
        unexplained = max(1 - (2 * FINER * np.abs(cross).max() / sizes.prod()) ** 2, 0)
        match = np.abs(cross) * (1 - ZERO_PHASE * unexplained * np.sin(np.angle(cross)) ** 2)
        tie = tie._replace(phase=float(np.angle(cross[match.argmax()])))
    shift = lags[match.argmax()] * axis.interval / FINER
    well = replace(tie.well, times=tie.well.times + shift)
    return _measured(tie._replace(well=well, shift=tie.shift + shift), wavelet)


def at_phase(tie: Tie, phase: float, wavelet: Wavelet, settings: LowfreqSettings) -> Tie:
    """The tie at the survey's phase. One that loses much by it keeps its own, and disagrees."""
    if not tie.tied:
        return _measured(tie._replace(phase=phase), wavelet)._replace(phase=0.0)
    if np.isclose(np.exp(1j * tie.phase), np.exp(1j * phase)):
        return tie
    freedom = _freedom(tie.well, settings)._replace(rotates=False)
    common = _slid(tie._replace(phase=phase), wavelet, freedom)
    agrees = common.correlation > tie.correlation - OWN_PHASE
    return common if agrees else tie._replace(agrees=False)


def _measured(tie: Tie, wavelet: Wavelet) -> Tie:
    model, covered = synthetic(tie.well, wavelet.rotated(tie.phase))
    compared = tie.window & covered & (tie.trace != 0)
    return tie._replace(correlation=float(correlation(model * compared, tie.trace * compared)))
