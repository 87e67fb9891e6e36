"""Expand one tile: sparse inversion and carried logs, weighed by their measured skill, then the splice."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, Samples
from seisproc.core.filters import power, unmuted
from seisproc.core.lowfreq import sparse, wells
from seisproc.core.lowfreq.reflectors import Dips, local_match
from seisproc.core.lowfreq.wavelet import Wavelet

REACH = 500.0  # traces at which a well's weight has halved
TREND = 1.5  # Hz, below which impedance comes from the logs alone
SMOOTH_DATA, SMOOTH_RESULT = 1.0, 8.0  # stiffness along the reflectors, before and after the inversion


class Guide(NamedTuple):
    """One well as a tile sees it."""

    log: Samples
    covered: Array
    knots: Array
    distance: Array  # in traces


@dataclass(frozen=True)
class Model:
    """What all tiles share. Amplitudes are in units of `unit`."""

    wavelet: Wavelet
    guided: bool
    unit: float
    sparsity: float
    scale: float  # of a unit of reflectivity; 0 without a well
    sparse_skill: float = 0.0


@dataclass(frozen=True)
class Expansion:
    model: Model
    samples: Samples
    reflectivity: Samples
    background: Samples | None  # the trend of log impedance, if there are wells

    @property
    def impedance(self) -> Samples:
        axis, broad = self.model.wavelet.axis, self.model.wavelet.broadened
        log = 2 * np.cumsum(axis.filter(self.samples, broad.conj() / (power(broad) + 0.01)), axis=-1)
        log -= _trend(log, axis.interval)
        if self.background is not None:
            log = np.exp(np.clip(log / (self.model.unit * self.model.scale) + self.background, -80, 80))
        return log * unmuted(self.samples)


def hidden_band(wavelet: Wavelet) -> Array:
    """The lowest recorded band, in which predictions are tested."""
    axis, crossover = wavelet.axis, wavelet.crossover
    return axis.above(0.6 * crossover, 0.8 * crossover) - axis.above(1.2 * crossover, 1.4 * crossover)


def expand(data: Samples, model: Model, guides: list[Guide]) -> Expansion:
    data, recorded = data / np.float32(model.unit), unmuted(data)
    estimate, background = _estimate(data, model.wavelet.spectrum, model, guides)
    samples = model.wavelet.splice(data, estimate) * np.float32(model.unit)
    size = np.float32(1 / model.scale if model.scale else model.unit)
    return Expansion(model, samples * recorded, estimate * recorded * size, background)


def holdout(data: Samples, model: Model, guides: list[Guide]) -> tuple[Samples, Samples]:
    """The lowest recorded band, and its prediction from the higher frequencies and the wells alone."""
    wavelet, axis = model.wavelet, model.wavelet.axis
    data, visible = (data / model.unit).astype(np.float32), axis.above(1.4 * wavelet.crossover, 1.7 * wavelet.crossover)
    estimate, _ = _estimate(axis.filter(data, visible), wavelet.spectrum * visible, model, guides)
    band, recorded = hidden_band(wavelet), unmuted(data)
    return axis.filter(data, band) * recorded, axis.filter(estimate, band * wavelet.spectrum) * recorded


def _estimate(data: Samples, spectrum: Array, model: Model, guides: list[Guide]) -> tuple[Samples, Samples | None]:
    """Reflectivity in the units of the data, and the trend of log impedance if there are wells."""
    axis, period = model.wavelet.axis, model.wavelet.period
    logs = [wells.carried(guide.knots, guide.log, guide.covered) for guide in guides]
    if not model.guided:
        known = np.full(data.shape, np.nan, np.float32)
        for guide in guides:
            known[guide.distance == 0] = np.where(guide.covered, model.scale * wells.reflectivity(guide.log), np.nan)
        estimate = sparse.invert(axis, spectrum, data, model.sparsity, known if guides else None)
        return estimate, _background(logs, guides, axis.interval)
    in_band = axis.filter(data, np.minimum(2 * np.abs(spectrum), 1))
    dips = Dips(in_band, period)
    estimate = dips.smooth(sparse.invert(axis, spectrum, dips.smooth(data, SMOOTH_DATA), model.sparsity), SMOOTH_RESULT)
    if not guides:
        return estimate, None
    weight = np.full(data.shape, _odds(model.sparse_skill) + 1e-3, np.float32)
    total = weight * estimate
    for guide, (log, covered) in zip(guides, logs):
        prior = model.scale * wells.reflectivity(log)
        match = local_match(axis.filter(prior, spectrum), in_band, 12 * period)
        match = ndimage.uniform_filter(match, (*[5] * (data.ndim - 1), 1))
        trust = _odds(match) * covered.clip(0, 1) * _nearness(guide)
        total, weight = total + trust * prior, weight + trust
    return (total / weight).astype(np.float32), _background(logs, guides, axis.interval)


def _odds(skill: Array | float) -> Array:
    """Explained over unexplained variance, the weight that an independent estimate deserves."""
    square = np.clip(skill, 0, 0.98) ** 2
    return square / (1 - square)


def _nearness(guide: Guide) -> Array:
    return (1 / (1 + guide.distance / REACH))[..., None]


def _background(logs: list[list[Samples]], guides: list[Guide], interval: float) -> Samples | None:
    if not guides:
        return None
    weights = [(covered.clip(0, 1) + 1e-3) / (1 + g.distance[..., None]) ** 2 for g, (_, covered) in zip(guides, logs)]
    return _trend(np.average([log for log, _ in logs], axis=0, weights=weights), interval)


def _trend(values: Samples, interval: float) -> Samples:
    """A low pass near `TREND` that does not sag at the ends."""
    for _ in range(3):
        values = ndimage.uniform_filter1d(values, round(0.35 / TREND / interval) | 1, mode="reflect")
    return values
