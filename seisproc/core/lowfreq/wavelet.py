"""The wavelet as a spectrum on the traces' own frequencies, and the splice that follows from it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import fft, ndimage

from seisproc.arrays import Array, Samples
from seisproc.core.filters import power, ramp

CROSSOVER_LEVEL = 0.5  # of the peak amplitude: the low band is raised to this
RECORDED_LEVEL = 0.2  # of that level: where the wavelet is weaker, the traces hold mostly noise


@dataclass(frozen=True)
class Axis:
    """A time axis with room to filter without wrapping around."""

    count: int
    interval: float

    @cached_property
    def length(self) -> int:
        return fft.next_fast_len(self.count + max(self.count // 4, round(0.25 / max(self.interval, 1e-3))), real=True)

    @cached_property
    def hertz(self) -> Array:
        return fft.rfftfreq(self.length, self.interval)

    def spectra(self, samples: Samples, response: Array) -> Array:
        spectra = fft.rfft(samples.astype(np.float32, copy=False), self.length)
        spectra *= response.astype(np.complex64)
        return spectra

    def samples(self, spectra: Array) -> Samples:
        return fft.irfft(spectra, self.length)[..., : self.count]

    def filter(self, samples: Samples, response: Array) -> Samples:
        return self.samples(self.spectra(samples, response))

    def above(self, low: float, high: float) -> Array:
        return ramp((self.hertz - low) / (high - low))


@dataclass(frozen=True)
class Wavelet:
    axis: Axis
    spectrum: Array  # with a peak amplitude of 1
    chosen_crossover: float | None = None

    @classmethod
    def from_series(cls, axis: Axis, times: Array, amplitudes: Array) -> "Wavelet":
        """From samples at any interval; time 0 is the reflector."""
        spectrum = np.exp(-2j * np.pi * np.outer(axis.hertz, times)) @ (amplitudes * np.gradient(times))
        spectrum *= axis.hertz <= 0.5 / np.median(np.diff(times))
        return cls(axis, spectrum / np.abs(spectrum).max())

    @classmethod
    def ricker(cls, axis: Axis, hertz: float) -> "Wavelet":
        ratio = (axis.hertz / hertz) ** 2
        return cls(axis, ratio * np.exp(1 - ratio) + 0j)

    @classmethod
    def from_data(cls, axis: Axis, traces: Samples) -> "Wavelet":
        """Zero phase, with the traces' smoothed spectrum less its noise floor; reflectivity is taken as white."""
        spectrum = mean_power(axis, traces)
        spectrum = ndimage.gaussian_filter1d(
            spectrum, 0.04 * np.average(np.arange(len(spectrum)), weights=spectrum**2) + 0.5
        )
        amplitude = np.sqrt(np.maximum(spectrum - 1.2 * np.quantile(spectrum, 0.2), 1e-12 * spectrum.max()))
        return cls(axis, amplitude / amplitude.max() + 0j)

    def on(self, axis: Axis) -> "Wavelet":
        return replace(self, axis=axis, spectrum=np.interp(axis.hertz, self.axis.hertz, self.spectrum))

    def rotated(self, phase: float) -> "Wavelet":
        return replace(self, spectrum=self.spectrum * np.exp(1j * phase))

    @property
    def period(self) -> float:
        """Dominant period in samples."""
        return float(
            1 / max(np.average(self.axis.hertz, weights=power(self.spectrum)), self.axis.hertz[2]) / self.axis.interval
        )

    @cached_property
    def crossover(self) -> float:
        first = np.argmax(np.abs(self.spectrum[2:]) >= CROSSOVER_LEVEL) + 2
        return self.chosen_crossover or float(self.axis.hertz[first])

    @cached_property
    def _parts(self) -> tuple[Array, Array]:
        hertz, size = self.axis.hertz, np.abs(self.spectrum)
        level, below = (
            np.interp(self.crossover, hertz, size),
            1 - self.axis.above(0.85 * self.crossover, 1.15 * self.crossover),
        )
        keep = 1 - below * (1 - ramp(size / (2 * RECORDED_LEVEL * level + 1e-30)))
        # The wavelet's phase is unknown where it is silent, so it is held from the lowest frequency that it has.
        heard = np.maximum(np.arange(len(hertz)), np.argmax((size >= RECORDED_LEVEL * level) & (hertz > 0)))
        return keep, below * np.maximum(level - keep * size, 0) * np.exp(1j * np.angle(self.spectrum[heard]))

    @property
    def broadened(self) -> Array:
        """The wavelet that the output carries: flat below the crossover, and smooth through it."""
        return self._parts[0] * self.spectrum + self._parts[1]

    def splice(self, data: Samples, reflectivity: Samples) -> Samples:
        """The recorded traces with what they lack below the crossover supplied by `reflectivity`."""
        change = self.axis.spectra(data, self._parts[0] - 1) + self.axis.spectra(reflectivity, self._parts[1])
        return data + self.axis.samples(change)


def mean_power(axis: Axis, traces: Samples) -> Array:
    edge = np.minimum(np.arange(axis.count), np.arange(axis.count)[::-1])
    tapered = traces.reshape(-1, axis.count) * ramp((edge + 1) / (0.05 * axis.count))
    return power(fft.rfft(tapered, axis.length)).mean(axis=0)
