"""Expand one tile: weigh sparse inversion and carried logs by their skill, then splice."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array, Samples
from seisproc.core.lowfreq import sparse, wells
from seisproc.core.lowfreq.carrying import carried
from seisproc.core.lowfreq.reflectors import Dips, local_match
from seisproc.core.lowfreq.wavelet import Wavelet, pass_band
from seisproc.core.numerics.filters import power
from seisproc.core.numerics.mutes import unmuted
from seisproc.errors import InputError

REACH = 500.0  # traces at which a well's weight has halved
TREND = 1.5  # Hz, below which impedance comes from the logs alone
# Stiffness along the reflectors: little before the inversion, which needs the detail; more after.
SMOOTH_DATA, SMOOTH_RESULT = 1.0, 8.0
WATER_LEVEL = 0.01  # of the wavelet's peak power, in deconvolving to impedance
# In crossovers: the edges of the hidden band, and the ramp above which the solver may look.
HIDDEN_FROM, HIDDEN_TO, VISIBLE_FROM = (0.6, 0.8), (1.2, 1.4), (1.4, 1.7)
MATCH_PERIODS, MATCH_TRACES = 12, 5  # over which a carried log is compared with the data
BEST_SKILL = 0.98  # no estimate is taken as perfect
LOG_WEIGHT = 0.1  # even where a log does not match, or it would come and go along the line
LEAST_WEIGHT = 1e-3  # so that weights never add up to nothing
BOX_CYCLES, BOX_PASSES = 0.35, 3  # running means of this many cycles make a low pass near TREND
WHOLLY = 0.9  # share of a sample that a log must cover; the edge of a gap is no reflector
ROCK = np.log([1.2e6, 2.8e7])  # kg/m2/s: from a little under water's to the hardest rock's
BEYOND_LOGS = np.log(3)  # the same limits, for logs in other units
FEW_BEYOND = 0.02  # share of the samples that may overshoot, and are held at the limit


class Guide(NamedTuple):
    """One well as a tile sees it."""

    log: Samples
    covered: Array
    knots: Array
    distance: Array  # in traces, (trace..., time)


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
    logged: tuple[float, float]  # the least and greatest log impedance in them

    @property
    def impedance(self) -> Samples:
        """Absolute with wells; without them, a logarithm with no trend and no known scale."""
        axis, broad = self.model.wavelet.axis, self.model.wavelet.broadened
        deconvolved = axis.filter(self.samples, broad.conj() / (power(broad) + WATER_LEVEL))
        log = 2 * np.cumsum(deconvolved, axis=-1)
        log -= _trend(log, axis.interval)
        if self.background is None:
            return log * unmuted(self.samples)
        log = log / (self.model.unit * self.model.scale) + self.background
        return np.exp(_within_rock(log, *self.logged)) * unmuted(self.samples)


def hidden_band(wavelet: Wavelet) -> Array:
    """The lowest recorded band, in which predictions are tested."""
    return wavelet.above(*HIDDEN_FROM) - wavelet.above(*HIDDEN_TO)


def expand(data: Samples, model: Model, guides: list[Guide]) -> Expansion:
    data, recorded = data / np.float32(model.unit), unmuted(data)
    estimate, background = _estimate(data, model.wavelet.spectrum, model, guides)
    samples = model.wavelet.splice(data, estimate) * np.float32(model.unit)
    size = np.float32(1 / model.scale if model.scale else model.unit)
    logs = np.concatenate([guide.log for guide in guides]) if guides else np.zeros(1)
    logged = float(logs.min()), float(logs.max())
    return Expansion(model, samples * recorded, estimate * recorded * size, background, logged)


def holdout(data: Samples, model: Model, guides: list[Guide]) -> tuple[Samples, Samples]:
    """The lowest recorded band, and its prediction from higher frequencies and the wells alone."""
    wavelet, axis = model.wavelet, model.wavelet.axis
    data = (data / model.unit).astype(np.float32)
    visible, band = wavelet.above(*VISIBLE_FROM), hidden_band(wavelet)
    estimate, _ = _estimate(axis.filter(data, visible), wavelet.spectrum * visible, model, guides)
    predicted, recorded = axis.filter(estimate, band * wavelet.spectrum), unmuted(data)
    return axis.filter(data, band) * recorded, predicted * recorded


def _estimate(
    data: Samples, spectrum: Array, model: Model, guides: list[Guide]
) -> tuple[Samples, Samples | None]:
    """Reflectivity in the units of the data, and the trend of log impedance if there are wells."""
    logs = [carried(guide.knots, guide.log, guide.covered) for guide in guides]
    if model.guided:
        estimate = _along_reflectors(data, spectrum, model, guides, logs)
    else:
        estimate = _trace_by_trace(data, spectrum, model, guides, logs)
    return estimate, _background(logs, guides, model.wavelet.axis.interval)


def _trace_by_trace(
    data: Samples, spectrum: Array, model: Model, guides: list[Guide], logs: list[list[Samples]]
) -> Samples:
    """As published: a well constrains only the traces that it passes."""
    known = np.full(data.shape, np.nan, np.float32)
    for guide, (log, covered) in zip(guides, logs):
        passed = (guide.distance == 0) & (covered > WHOLLY)
        known[passed] = model.scale * wells.reflectivity(log)[passed]
    axis = model.wavelet.axis
    return sparse.invert(axis, spectrum, data, model.sparsity, known if guides else None)


def _along_reflectors(
    data: Samples, spectrum: Array, model: Model, guides: list[Guide], logs: list[list[Samples]]
) -> Samples:
    axis, period = model.wavelet.axis, model.wavelet.period
    in_band = axis.filter(data, pass_band(spectrum))
    dips = Dips(in_band, period)
    inverted = sparse.invert(axis, spectrum, dips.smooth(data, SMOOTH_DATA), model.sparsity)
    estimate = dips.smooth(inverted, SMOOTH_RESULT)
    if not guides:
        return estimate
    weight = np.full(data.shape, _odds(model.sparse_skill) + LEAST_WEIGHT, np.float32)
    total = weight * estimate
    for guide, (log, covered) in zip(guides, logs):
        prior = model.scale * wells.reflectivity(log) * (covered > WHOLLY)
        match = local_match(axis.filter(prior, spectrum), in_band, MATCH_PERIODS * period)
        match = scipy.ndimage.uniform_filter(match, [MATCH_TRACES] * (data.ndim - 1) + [1])
        trust = (_odds(match) + LOG_WEIGHT) * covered.clip(0, 1) * _nearness(guide)
        total, weight = total + trust * prior, weight + trust
    return dips.smooth((total / weight).astype(np.float32), SMOOTH_RESULT)


def _odds(skill: Array | float) -> Array:
    """Explained over unexplained variance, the weight that an independent estimate deserves."""
    square = np.clip(skill, 0, BEST_SKILL) ** 2
    return square / (1 - square)


def _nearness(guide: Guide) -> Array:
    return 1 / (1 + guide.distance / REACH)


def _background(logs: list[list[Samples]], guides: list[Guide], interval: float) -> Samples | None:
    """The trend of the carried logs, weighted by the inverse square of their distance."""
    if not guides:
        return None
    weights = [
        covered.clip(0, 1) / (1 + guide.distance) ** 2 + (LEAST_WEIGHT / REACH) ** 2
        for guide, (_, covered) in zip(guides, logs)
    ]
    return _trend(np.average([log for log, _ in logs], axis=0, weights=weights), interval)


def _trend(values: Samples, interval: float) -> Samples:
    """A low pass near `TREND` that does not sag at the ends."""
    length = round(BOX_CYCLES / TREND / interval) | 1
    for _ in range(BOX_PASSES):
        values = scipy.ndimage.uniform_filter1d(values, length, mode="reflect")
    return values


def _within_rock(log: Samples, least: float, most: float) -> Samples:
    in_si_units = ROCK[0] < (least + most) / 2 < ROCK[1]
    held = np.clip(log, *(ROCK if in_si_units else (least - BEYOND_LOGS, most + BEYOND_LOGS)))
    if (share := np.mean(held != log)) > FEW_BEYOND:
        raise InputError(
            f"{share:.0%} of the impedance is that of no rock, so the traces' amplitudes do not"
            " follow the wells'; check the ties with --qc, or balance the traces in time"
        )
    return held
