"""Hide the lowest recorded band, predict it from the rest, and see how far predictions hold.

It is the real task moved up in frequency: the hidden band lies as far below the visible one as the
restored band lies below the recorded one. Times are balanced, or one strong reflector would decide.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array, Samples, joined
from seisproc.core.numerics.mutes import unmuted
from seisproc.methods.lowfreq.expand import Expansion, predict, share_added
from seisproc.methods.lowfreq.extrapolation import Extrapolation
from seisproc.methods.lowfreq.model import BANDS, Known, Model
from seisproc.methods.lowfreq.reflectors import local_mean
from seisproc.methods.lowfreq.wavelet import CROSSOVER_LEVEL, Wavelet

# In crossovers: the edges of the hidden band's two halves, and the ramp of the visible band.
HIDDEN, EDGE, VISIBLE = (0.8, 1.05, 1.3), 0.1, (1.4, 1.7)
DISTANCES = np.array([0, 10, 30, 100, 300, 1000, 3000])  # traces from a well
BALANCE_PERIODS, QUIETEST = 7, 0.02  # half the window of the gain; energy that counts as silence
NEAR_WELL = 20  # traces, within which a well's own log is the answer
DISTANCE_WIDTH = 0.6  # in its logarithm, of the window in which trust is measured
STANDARD_ERRORS = 2
UNTESTED = 0.05  # standard error from the restored band not being the hidden one
FEWEST_TRACES = 10  # with fewer, nothing tells a bed from noise
NARROWEST = 2.5  # times the crossover, that the wavelet must reach at half its peak


class Match(NamedTuple):
    """Sums over time for each trace: of the recorded band times its prediction, and of squares."""

    product: Array
    recorded: Array
    predicted: Array
    distance: Array  # in traces from the well; infinite without one

    def correlation(self, weight: Array | float = 1.0) -> Array:
        product, recorded, predicted = (np.sum(weight * x, axis=-1) for x in self[:3])
        return np.asarray(product / np.sqrt(recorded * predicted + 1e-300))

    def away_from_wells(self) -> float:
        away = self.distance >= min(NEAR_WELL, np.median(self.distance))
        return float(self.correlation(away))

    def by_distance(self) -> Array:
        """At the `DISTANCES`. It never rises with them."""
        apart = np.log((DISTANCES[:, None] + NEAR_WELL) / (self.distance + NEAR_WELL))
        nearness = scipy.special.softmax(-0.5 * (apart / DISTANCE_WIDTH) ** 2, axis=1)
        return scipy.optimize.isotonic_regression(self.correlation(nearness), increasing=False).x


class Patch:
    """Some adjacent traces, with their lowest recorded band hidden."""

    def __init__(self, data: Samples, model: Model, known: Known) -> None:
        tile = Expansion(data, model, known)
        self._data, self.logs = tile.data, tile.logs
        self._known, self._wavelet = known, model.wavelet
        self._whitening = 1 / np.maximum(np.abs(model.wavelet.spectrum), CROSSOVER_LEVEL)
        hidden = self._filtered(self._data, _band(model.wavelet, HIDDEN[0], HIDDEN[-1]))
        energy = np.square(hidden).reshape(-1, data.shape[-1]).mean(axis=0, keepdims=True)
        energy = local_mean(energy, BALANCE_PERIODS * model.wavelet.period)[0].astype(float).clip(0)
        self._gain = unmuted(data) / np.sqrt(energy + QUIETEST * energy.mean() + 1e-300)

    def of_inversion(self, model: Model) -> list[Match]:
        """In the lower half of the hidden band, and in the upper."""
        series = self._predicted(model, Known([]), None)
        return [self._match(series, np.inf, 1.0, *HIDDEN[n : n + 2]) for n in range(len(BANDS))]

    def of_method(self, model: Model) -> Match:
        """With the wells, and at the times that their logs reach."""
        assert self.logs
        distance = [well.distance.mean(axis=-1, keepdims=True) for well in self._known.wells]
        series = self._predicted(model, self._known, self.logs)
        return self._match(series, np.min(distance, axis=0), self.logs.covered)

    def added(self, model: Model) -> float:
        """The mean share of the full level; with wells, at the times that their logs reach."""
        weights = self.logs.covered + 1e-9 if self.logs else None
        return float(np.average(share_added(model, self.logs), weights=weights))

    def _predicted(self, model: Model, known: Known, logs: Extrapolation | None) -> Samples:
        """The inversion is trusted there as it is in the bands that the hidden one stands for."""
        wavelet, visible = self._wavelet, self._wavelet.above(*VISIBLE)
        raised = replace(wavelet, chosen_crossover=HIDDEN[-1] / BANDS[-1] * wavelet.crossover)
        data, model = wavelet.axis.filter(self._data, visible), replace(model, wavelet=raised)
        return predict(data, wavelet.spectrum * visible, model, known, logs)

    def _filtered(self, samples: Samples, response: Array) -> Samples:
        return self._wavelet.axis.filter(samples, response * self._whitening)

    def _match(
        self,
        series: Samples,
        distance: Array | float,
        weight: Array | float,
        low: float = HIDDEN[0],
        high: float = HIDDEN[-1],
    ) -> Match:
        band = _band(self._wavelet, low, high)
        recorded = self._gain * self._filtered(self._data, band)
        predicted = self._gain * self._filtered(series, band * self._wavelet.spectrum)
        products = weight * np.array([recorded * predicted, recorded**2, predicted**2])
        distance = np.broadcast_to(distance, recorded.shape).mean(axis=-1).ravel()
        return Match(*np.vstack([products.sum(axis=-1).reshape(3, -1), distance]))


def _band(wavelet: Wavelet, low: float, high: float) -> Array:
    return wavelet.above(low - EDGE, low + EDGE) - wavelet.above(high - EDGE, high + EDGE)


def interval(correlation: float, patches: list[Match], wavelet: Wavelet) -> tuple[float, float]:
    """By Fisher's z. Patches share their beds, so together they are worth their number's root.

    Few traces let many earths fit, and with no well so does a narrow band. It then reaches to 0.
    """
    axis = wavelet.axis
    cycles = (HIDDEN[-1] - HIDDEN[0]) * wavelet.crossover * axis.count * axis.interval
    independent = 2 * cycles * np.sqrt(len(patches))  # amplitude and phase
    error = STANDARD_ERRORS * np.hypot(1 / np.sqrt(max(independent - 3, 1)), UNTESTED)
    low, high = np.tanh(np.arctanh(np.clip(correlation, -0.999, 0.999)) + np.array([-error, error]))
    size = np.abs(wavelet.spectrum)
    band = axis.hertz[size >= size.max() / 2]
    every = joined(patches)
    few = np.count_nonzero(every.recorded) < FEWEST_TRACES
    narrow = band[-1] < NARROWEST * band[0] and np.isinf(every.distance).all()
    return float(min(low, 0) if few or narrow else low), float(high)
