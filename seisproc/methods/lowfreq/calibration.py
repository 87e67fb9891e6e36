"""What the ties say of the traces as a whole: their phase, their scale, and their spoiled band."""

import numpy as np
import scipy

from seisproc.arrays import Array, Samples
from seisproc.errors import InputError
from seisproc.methods.lowfreq.tie import Tie, synthetic
from seisproc.methods.lowfreq.wavelet import Wavelet

LEAST_TIE, BEST_TIE = 0.01, 0.99  # correlations, so that no weight is 0 or infinite
GAIN_PERIODS = 15  # over which absorption and gain are taken as steady: half a second at 30 Hz
BANDS = 32  # in which a tie is judged, up to the dominant frequency; and as many above it
BAND_WIDTH = 2  # in the steps between them


def survey_phase(ties: list[Tie], nearness: list[float]) -> float:
    """The tied wells' mean phase in radians, weighted by their windows, ties and nearness."""
    votes = [
        tie.window.sum() * (tie.correlation * near) ** 2 * np.exp(1j * tie.phase)
        for tie, near in zip(ties, nearness)
        if tie.tied
    ]
    return float(np.angle(sum(votes)))


def scale_in_time(ties: list[Tie], wavelet: Wavelet) -> Samples:
    """Data units for a unit of reflectivity. It is held above and below the logs."""
    energies, logged = np.zeros((2, wavelet.axis.count)), np.zeros(wavelet.axis.count, bool)
    for tie in ties:
        model, covered = synthetic(tie.well, wavelet)
        covered &= tie.trace != 0
        energies += max(tie.correlation, LEAST_TIE) ** 2 * covered * np.square([tie.trace, model])
        logged |= covered
    if not energies.any(axis=1).all():
        raise InputError("the wells' logs meet no live samples; check their places and start times")
    recorded, modelled = scipy.ndimage.gaussian_filter1d(energies, GAIN_PERIODS * wavelet.period)
    known = np.flatnonzero(logged & (modelled > 0))
    scale = np.sqrt(recorded[known] / modelled[known])
    return np.interp(np.arange(len(logged)), known, scale).astype(np.float32)


def spoiled_band(ties: list[Tie], wavelet: Wavelet) -> float:
    """The frequency under which the traces do not tie, up to their dominant one.

    It is the mean over all such frequencies, each weighted by its likelihood.
    """
    if not (tied := [tie for tie in ties if tie.tied]):
        return 0.0
    step = 1 / (BANDS * wavelet.period * wavelet.axis.interval)
    hertz = step * np.arange(2 * BANDS)
    evidence = np.sum([_evidence(tie, wavelet, hertz) for tie in tied], axis=0)
    return float(scipy.special.softmax(-np.cumsum(evidence[:BANDS])) @ hertz[:BANDS])


def _evidence(tie: Tie, wavelet: Wavelet, hertz: Array) -> Array:
    """For each narrow band, the log likelihood that it ties as most do, against not at all.

    Only phases are compared, so that no loud time decides. Fisher's z of their coherence has a
    variance of 1/2 for each cycle of bandwidth that the log holds.
    """
    axis, (model, covered) = wavelet.axis, synthetic(tie.well, wavelet.rotated(tie.phase))
    bands = np.exp(-0.5 * ((axis.hertz - hertz[:, None]) / (BAND_WIDTH * hertz[1])) ** 2)
    spectra = scipy.fft.rfft([tie.trace * covered, model], axis.length)
    recorded, modelled = scipy.fft.ifft(spectra[:, None] * bands, axis.length)[..., : axis.count]
    coherence = np.cos(np.angle(recorded * modelled.conj()))[:, covered].mean(axis=1)
    z = np.arctanh(coherence.clip(-BEST_TIE, BEST_TIE))
    usual = np.median(z[BANDS // 2 :])
    cycles = hertz[1] * covered.sum() * axis.interval
    return 2 * cycles * usual * (z - usual / 2)
