"""Expand one tile: blend sparse inversion and extrapolated logs by their trust, then splice."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import power
from seisproc.core.numerics.mutes import unmuted
from seisproc.core.rocks import reflectivity
from seisproc.methods.lowfreq import sparse
from seisproc.methods.lowfreq.extrapolation import Extrapolation, extrapolate
from seisproc.methods.lowfreq.impedance import trend, within_rock
from seisproc.methods.lowfreq.model import BANDS, Known, Model, gain, odds
from seisproc.methods.lowfreq.reflectors import Dips
from seisproc.methods.lowfreq.tracking import carried
from seisproc.methods.lowfreq.wavelet import SPLICE, Axis, pass_band

# Stiffness along the reflectors: little before the inversion, which needs the detail; more after.
SMOOTH_DATA, SMOOTH_RESULT = 1.0, 8.0
WATER_LEVEL = 0.01  # of the wavelet's peak power, in deconvolving to impedance
CHANCE = 0.15  # correlation that the sparse inversion must exceed to have a say beside a well
WHOLLY = 0.9  # share of a sample that a log must cover to constrain the published method
SAMPLES_A_PERIOD = 7  # enough to invert for the low band, which is faster on fewer samples


@dataclass(frozen=True)
class Expansion:
    """One tile's results, each computed when it is first asked for."""

    recorded: Samples
    model: Model
    known: Known

    @cached_property
    def data(self) -> Samples:
        return self.recorded / np.float32(self.model.unit)

    @cached_property
    def logs(self) -> Extrapolation | None:
        return extrapolate(self.data, self.model.wavelet, self.known) if self.known.wells else None

    @cached_property
    def estimate(self) -> Samples:
        """Reflectivity in the units of `data`."""
        return predict(self.data, self.model.wavelet.spectrum, self.model, self.known, self.logs)

    @cached_property
    def samples(self) -> Samples:
        """Noise and the spoiled band go where a log reaches, or the inversion has skill."""
        share = np.maximum(share_added(self.model, None), self.logs.covered if self.logs else 0)
        spliced = self.model.wavelet.splice(self.data, self.estimate, share)
        return spliced * np.float32(self.model.unit) * unmuted(self.data)

    @property
    def reflectivity(self) -> Samples:
        """Above the crossover it is the sparse inversion's, whatever the wells say."""
        model, wavelet, series = self.model, self.model.wavelet, self.estimate
        if model.guided:
            high = _inverted(self.data, wavelet.spectrum, model, step=1) - series
            series = series + wavelet.axis.filter(high, wavelet.above(*SPLICE))
        return series / model.scale * unmuted(self.data)

    @property
    def background(self) -> Samples:
        """The impedance that the wells and velocities give below the crossover."""
        return np.exp(self._background) * unmuted(self.data) if self.logs else 0 * self.data

    @property
    def impedance(self) -> Samples:
        """Absolute with wells; without them, a logarithm with no trend."""
        if not self.logs:
            return self._about(np.zeros_like(self.data)) * unmuted(self.data)
        log = within_rock(self._about(self._background), self.logs.trend)
        return np.exp(log) * unmuted(self.data)

    @cached_property
    def _background(self) -> Samples:
        assert self.logs
        wavelet = self.model.wavelet
        return self.logs.trend + wavelet.axis.filter(self.logs.detail, 1 - wavelet.above(*SPLICE))

    def _about(self, background: Samples) -> Samples:
        """Log impedance: the `background`, and the inversion of what it leaves of the traces."""
        model, axis, broad = self.model, self.model.wavelet.axis, self.model.wavelet.broadened
        explained = axis.filter(model.scale * reflectivity(background), broad)
        residual = (self.samples / np.float32(model.unit) - explained) * unmuted(self.data)
        series = axis.filter(residual, broad.conj() / (power(broad) + WATER_LEVEL)) / model.scale
        change = 2 * np.cumsum(series, axis=-1)
        return background + change - trend(change, axis.interval)


def share_added(model: Model, logs: Extrapolation | None) -> Array:
    """The share of the full level at which the low band is added."""
    share = gain(model.skill.max(keepdims=True)) if model.guided else np.ones(1)
    return np.maximum(share, logs.share) if logs else share


def predict(
    data: Samples, spectrum: Array, model: Model, known: Known, logs: Extrapolation | None
) -> Samples:
    """Reflectivity in the units of the data, whose wavelet has that `spectrum`.

    The sparse inversion and the logs are averaged by their odds.
    """
    step = max(int(model.wavelet.period / SAMPLES_A_PERIOD), 1)
    if not model.guided:
        logged = _at_wells(model, known)
        series = sparse.invert(model.wavelet.axis, spectrum, data, model.sparsity, logged)
        return _on_velocities(series, model, known, logs)
    if not logs:
        return _inverted(data, spectrum, model, step)
    series = model.scale * reflectivity(logs.trend + logs.detail)
    if (weight := float(odds(model.skill.mean()) - odds(CHANCE))) > 0:
        inverted = _on_velocities(_inverted(data, spectrum, model, step), model, known, logs)
        series += weight / (weight + logs.weight) * (inverted - series)
    return series


def _on_velocities(
    series: Samples, model: Model, known: Known, logs: Extrapolation | None
) -> Samples:
    """An inversion with its trend replaced by that of the velocities, if there are any."""
    if not logs or known.from_velocity is None:
        return series
    slow = trend(series, model.wavelet.axis.interval)
    return series - slow + model.scale * reflectivity(logs.trend)


def _at_wells(model: Model, known: Known) -> Samples | None:
    """As published, a well constrains only the traces that it passes. The others have NaN."""
    logged = None
    for well in known.wells:
        log, covered = carried(well.knots, well.logs.trend + well.logs.detail, well.logs.covered)
        passed = (well.distance == 0) & (covered > WHOLLY)
        elsewhere = np.float32(np.nan) if logged is None else logged
        logged = np.where(passed, model.scale * reflectivity(log), elsewhere)
    return logged


def _inverted(data: Samples, spectrum: Array, model: Model, step: int) -> Samples:
    """Sparse inversion with a spike at every `step`th sample, scaled by its skill."""
    wavelet, axis = model.wavelet, model.wavelet.axis
    coarse = Axis(-(-axis.count // step), axis.interval * step)
    pulse = np.interp(coarse.hertz, axis.hertz, spectrum)
    traces = axis.filter(data, wavelet.sound * (axis.hertz <= coarse.hertz[-1]))[..., ::step]
    dips = Dips(coarse.filter(traces, pass_band(pulse)), wavelet.period / step)
    spikes = sparse.invert(coarse, pulse, dips.smooth(traces, SMOOTH_DATA), model.sparsity)
    series = np.zeros_like(data)
    series[..., ::step] = step * dips.smooth(spikes, SMOOTH_RESULT)
    if ((gains := gain(model.skill)) < 1).any():
        below = np.interp(axis.hertz / wavelet.crossover, BANDS, gains)
        series = axis.filter(series, below + (1 - below) * wavelet.above(*SPLICE))
    return series
