"""Expand one tile: blend sparse inversion and carried logs by their trust, then splice."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array, Samples
from seisproc.core.lowfreq import sparse
from seisproc.core.lowfreq.carrying import carried
from seisproc.core.lowfreq.impedance import trend, within_rock
from seisproc.core.lowfreq.model import BANDS, Guide, Known, Model, gain
from seisproc.core.lowfreq.reflectors import Dips, local_match
from seisproc.core.lowfreq.wavelet import SPLICE, pass_band
from seisproc.core.lowfreq.wells import reflectivity
from seisproc.core.numerics.filters import power
from seisproc.core.numerics.mutes import unmuted

# Stiffness along the reflectors: little before the inversion, which needs the detail; more after.
SMOOTH_DATA, SMOOTH_RESULT = 1.0, 8.0
WATER_LEVEL = 0.01  # of the wavelet's peak power, in deconvolving to impedance
MATCH_PERIODS, MATCH_TRACES = 12, 5  # over which a carried log is compared with the data
BEST = 0.98  # correlation; no prediction is taken as perfect
CHANCE = 0.15  # correlation that the sparse inversion must exceed to have a say beside a well
LOG_WEIGHT = 0.02  # even where a log does not match, or it would come and go along the line
LEAST_WEIGHT = 1e-3  # so that weights never add up to nothing
WHOLLY = 0.9  # share of a sample that a log must cover to constrain the published method


class Carried(NamedTuple):
    """A well's series at each trace of a tile."""

    reflectivity: Samples  # 0 where there is no log
    covered: Samples
    residual: Samples

    @classmethod
    def of(cls, well: Guide) -> "Carried":
        series = [well.log, well.covered] + [well.residual] * (well.residual is not well.log)
        log, covered, *residual = carried(well.knots, *series)
        covered = covered.clip(0, 1)
        return cls(reflectivity(log) * covered, covered, residual[0] if residual else log)


@dataclass(frozen=True)
class Expansion:
    model: Model
    known: Known
    logs: list[Carried]
    data: Samples  # in the model's unit, as is the `estimate` of reflectivity
    estimate: Samples
    samples: Samples

    @property
    def reflectivity(self) -> Samples:
        """Above the crossover it is the sparse inversion's, whatever the wells say."""
        model, wavelet, series = self.model, self.model.wavelet, self.estimate
        if model.guided and self.logs:
            high = predict(self.data, wavelet.spectrum, model, Known([]), []) - series
            series = series + wavelet.axis.filter(high, wavelet.above(*SPLICE))
        size = np.float32(1 / model.scale if model.scale else model.unit)
        return series * unmuted(self.data) * size

    @property
    def impedance(self) -> Samples:
        """Absolute with wells; without them, a logarithm with no trend and no known scale."""
        axis, broad = self.model.wavelet.axis, self.model.wavelet.broadened
        deconvolved = axis.filter(self.samples, broad.conj() / (power(broad) + WATER_LEVEL))
        log = 2 * np.cumsum(deconvolved, axis=-1)
        log -= trend(log, axis.interval)
        if not self.logs:
            return log * unmuted(self.samples)
        log /= self.model.unit * self.model.scale
        log += _background(self.known, self.logs, axis.interval)
        logged = np.concatenate([well.log for well in self.known.wells])
        return np.exp(within_rock(log, logged.min(), logged.max())) * unmuted(self.samples)


def expand(data: Samples, model: Model, known: Known) -> Expansion:
    data, interval = data / np.float32(model.unit), model.wavelet.axis.interval
    logs = [Carried.of(well) for well in known.wells]
    estimate = predict(data, model.wavelet.spectrum, model, known, logs)
    if logs and known.from_velocity is not None:
        lowest = model.scale * reflectivity(_background(known, logs, interval))
        estimate = estimate - trend(estimate, interval) + lowest
    samples = model.wavelet.splice(data, estimate, _best_gain(model, known.wells))
    samples *= np.float32(model.unit) * unmuted(data)
    return Expansion(model, known, logs, data, estimate, samples)


def _best_gain(model: Model, wells: list[Guide]) -> Array:
    """For each trace. What was recorded gives way only as far as a prediction is trusted."""
    trust = model.trust.sparse.max() if model.guided else 1.0
    for well in wells:
        trust = np.maximum(trust, model.trust.at(well.distance.min(axis=-1, keepdims=True)))
    return gain(np.asarray(trust))


def predict(
    data: Samples, spectrum: Array, model: Model, known: Known, logs: list[Carried]
) -> Samples:
    """Reflectivity in the units of the data, whose wavelet has that `spectrum`."""
    method = _along_reflectors if model.guided else _trace_by_trace
    return method(data, spectrum, model, known.wells, logs)


def _trace_by_trace(
    data: Samples, spectrum: Array, model: Model, wells: list[Guide], logs: list[Carried]
) -> Samples:
    """As published: a well constrains only the traces that it passes."""
    logged = np.full(data.shape, np.nan, np.float32)
    for well, log in zip(wells, logs):
        passed = (well.distance == 0) & (log.covered > WHOLLY)
        logged[passed] = model.scale * log.reflectivity[passed]
    axis = model.wavelet.axis
    return sparse.invert(axis, spectrum, data, model.sparsity, logged if wells else None)


def _along_reflectors(
    data: Samples, spectrum: Array, model: Model, wells: list[Guide], logs: list[Carried]
) -> Samples:
    """Each prediction is scaled by its trust, and they are averaged by their odds."""
    axis, period = model.wavelet.axis, model.wavelet.period
    in_band = axis.filter(data, pass_band(spectrum))
    dips = Dips(in_band, period)
    if not wells:
        return _inverted(data, spectrum, model, dips)
    say = max(float(_odds(model.trust.sparse.mean()) - _odds(CHANCE)), 0)
    total = say * _inverted(data, spectrum, model, dips) if say else np.zeros_like(data)
    weight: Array = np.full(data.shape, say + LEAST_WEIGHT, np.float32)
    for well, log in zip(wells, logs):
        prior, trust = model.scale * log.reflectivity, model.trust.at(well.distance)
        match = local_match(axis.filter(prior, spectrum), in_band, MATCH_PERIODS * period)
        match = scipy.ndimage.uniform_filter(match, [MATCH_TRACES] * (data.ndim - 1) + [1])
        odds = (_odds((match + trust) / 2) + LOG_WEIGHT) * log.covered  # a local match is noisy
        total, weight = total + odds * gain(trust) * prior, weight + odds
    return dips.smooth((total / weight).astype(np.float32), SMOOTH_RESULT)


def _inverted(data: Samples, spectrum: Array, model: Model, dips: Dips) -> Samples:
    wavelet = model.wavelet
    series = sparse.invert(wavelet.axis, spectrum, dips.smooth(data, SMOOTH_DATA), model.sparsity)
    if ((gains := gain(model.trust.sparse)) < 1).any():
        below = np.interp(wavelet.axis.hertz / wavelet.crossover, BANDS, gains)
        series = wavelet.axis.filter(series, below + (1 - below) * wavelet.above(*SPLICE))
    return dips.smooth(series, SMOOTH_RESULT)


def _odds(correlation: Array | float) -> Array:
    """Explained over unexplained variance, the weight that an independent estimate deserves."""
    square = np.clip(correlation, 0, BEST) ** 2
    return square / (1 - square)


def _background(known: Known, logs: list[Carried], interval: float) -> Samples:
    """The trend of log impedance. The wells are weighted by the inverse square of distance."""
    weights = [
        (log.covered + LEAST_WEIGHT**2) / (1 + well.distance) ** 2
        for well, log in zip(known.wells, logs)
    ]
    background = np.average([log.residual for log in logs], axis=0, weights=weights)
    velocity = 0 if known.from_velocity is None else known.from_velocity
    return trend(background + velocity, interval)
