"""The wavelet as a spectrum on the traces' frequencies, and the splice that follows from it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy import fft

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import power, ramp
from seisproc.core.numerics.fourier import fast_length, samples_of, spectra_of
from seisproc.core.numerics.mutes import mute_edges

CROSSOVER_LEVEL, CROSSOVER_EDGE = 0.5, 0.6  # of the peak amplitude; the low band is raised to it
RECORDED_LEVEL = 0.2  # of that level: where the wavelet is weaker, the traces hold mostly noise

# In crossovers: the ramp of the splice, and the upper edge of the band that is wholly new.
SPLICE, LOW_BAND = (0.85, 1.15), (0.5, 0.7)
LOWEST_BIN = 2  # frequencies below it are longer than the trace
# Padding holds a wavelet's tails: a quarter of the trace, or this long at no finer than this step.
PADDING, FINEST_PADDED = 0.25, 1e-3
END_TAPER = 0.08  # seconds, so that its cut ends leak no power to low frequencies
NOISE_QUANTILE, NOISE_MARGIN = 0.2, 1.2  # the emptiest fifth of a spectrum is noise, which scatters
WHITE_FLOOR = 0.1  # of the peak power, under which whitening would only raise the noise
SMOOTHING = 0.1  # of each frequency: evens out the earth's ripple and keeps the low slope


@dataclass(frozen=True)
class Axis:
    """A time axis with room to filter without wrapping around."""

    count: int
    interval: float

    @cached_property
    def length(self) -> int:
        padding = max(self.count // 4, round(PADDING / max(self.interval, FINEST_PADDED)))
        return fast_length(self.count + padding)

    @cached_property
    def hertz(self) -> Array:
        return fft.rfftfreq(self.length, self.interval)

    def spectra(self, samples: Samples, response: Array) -> Array:
        spectra = spectra_of(samples.astype(np.float32, copy=False), self.length)
        spectra *= response.astype(np.complex64)
        return spectra

    def samples(self, spectra: Array) -> Samples:
        return samples_of(spectra, self.length)[..., : self.count]

    def filter(self, samples: Samples, response: Array) -> Samples:
        return self.samples(self.spectra(samples, response))

    def above(self, low: float, high: float) -> Array:
        """A response that rises smoothly from 0 at `low` hertz to 1 at `high`."""
        return ramp((self.hertz - low) / (high - low))


@dataclass(frozen=True)
class Wavelet:
    axis: Axis
    spectrum: Array  # with a peak amplitude of 1
    chosen_crossover: float | None = None
    spoiled: float = 0.0  # hertz, under which the traces hold ringing or noise in place of beds

    @classmethod
    def from_series(cls, axis: Axis, times: Array, amplitudes: Array) -> "Wavelet":
        """From samples at any interval; time 0 is the reflector."""
        transform = np.exp(-2j * np.pi * np.outer(axis.hertz, times))
        spectrum = transform @ (amplitudes * np.gradient(times))
        spectrum *= axis.hertz <= 0.5 / np.median(np.diff(times))
        return cls(axis, spectrum / np.abs(spectrum).max())

    @classmethod
    def ricker(cls, axis: Axis, hertz: float) -> "Wavelet":
        ratio = (axis.hertz / hertz) ** 2
        return cls(axis, ratio * np.exp(1 - ratio) + 0j)

    @classmethod
    def from_data(cls, axis: Axis, traces: Samples) -> "Wavelet":
        """Zero phase, with the traces' spectrum less its noise; reflectivity is taken as white."""
        spectrum = mean_power(axis, traces)
        bins = np.arange(len(spectrum), dtype=np.float32)
        near = np.exp(-0.5 * ((bins - bins[:, None]) / (SMOOTHING * bins[:, None] + 0.5)) ** 2)
        spectrum = (near @ np.sqrt(spectrum) / near.sum(axis=1)) ** 2
        signal = spectrum - NOISE_MARGIN * noise_floor(spectrum)
        amplitude = np.sqrt(np.maximum(signal, 1e-12 * spectrum.max()))
        return cls(axis, amplitude / amplitude.max() + 0j)

    def on(self, axis: Axis) -> "Wavelet":
        spectrum = np.interp(axis.hertz, self.axis.hertz, self.spectrum)
        return replace(self, axis=axis, spectrum=spectrum)

    def rotated(self, phase: float) -> "Wavelet":
        return replace(self, spectrum=self.spectrum * np.exp(1j * phase))

    def without_band(self, spoiled: float) -> "Wavelet":
        """The wavelet of the traces once they are rid of what lies under `spoiled` hertz."""
        spectrum = self.spectrum * replace(self, spoiled=spoiled).sound
        return replace(self, spectrum=spectrum / np.abs(spectrum).max(), spoiled=spoiled)

    def series(self) -> tuple[Array, Array]:
        """Seconds from the reflector, and amplitudes with a peak of 1."""
        lags = np.arange(-(reach := (self.axis.length - self.axis.count)), reach + 1)
        amplitudes = fft.irfft(self.spectrum, self.axis.length)[lags]
        return lags * self.axis.interval, amplitudes / np.abs(amplitudes).max()

    @property
    def sound(self) -> Array:
        """The response that rids the traces of their spoiled band."""
        if not self.spoiled:
            return np.ones(len(self.spectrum))
        return self.axis.above(self.spoiled * SPLICE[0], self.spoiled * SPLICE[1])

    @property
    def period(self) -> float:
        """Dominant period in samples."""
        dominant = np.average(self.axis.hertz, weights=power(self.spectrum))
        return float(1 / max(dominant, self.axis.hertz[LOWEST_BIN]) / self.axis.interval)

    @cached_property
    def crossover(self) -> float:
        """In hertz: the width of the weak low band. Its edge is soft, or a ripple could move it."""
        reached = np.maximum.accumulate(np.abs(self.spectrum[LOWEST_BIN:]))
        weak = 1 - ramp(0.5 + (reached - CROSSOVER_LEVEL) / CROSSOVER_EDGE)
        return self.chosen_crossover or float(self.axis.hertz[1] * (LOWEST_BIN - 0.5 + weak.sum()))

    def above(self, low: float, high: float) -> Array:
        """A response that rises between two multiples of the crossover."""
        return self.axis.above(low * self.crossover, high * self.crossover)

    @property
    def low_band(self) -> Array:
        """The response that passes only what the expansion supplies."""
        return 1 - self.above(*LOW_BAND)

    @cached_property
    def _parts(self) -> tuple[Array, Array]:
        """The responses for the recorded traces and for the reflectivity."""
        hertz, size = self.axis.hertz, np.abs(self.spectrum)
        level = np.interp(self.crossover, hertz, size) if self.chosen_crossover else CROSSOVER_LEVEL
        below = 1 - self.above(*SPLICE)
        keep = 1 - below * (1 - ramp(size / (2 * RECORDED_LEVEL * level + 1e-30)))
        # The phase is unknown where the wavelet is silent, so it is held from the lowest it has.
        lowest = np.argmax((size >= RECORDED_LEVEL * level) & (hertz > 0))
        phase = np.angle(self.spectrum[np.maximum(np.arange(len(hertz)), lowest)])
        return keep, below * np.maximum(level - keep * size, 0) * np.exp(1j * phase)

    @property
    def broadened(self) -> Array:
        """The wavelet that the output carries: flat below the crossover, and smooth through it."""
        return self._parts[0] * self.spectrum + self._parts[1]

    def splice(self, data: Samples, reflectivity: Samples, share: Array) -> Samples:
        """The traces with what they lack below the crossover supplied by `reflectivity`.

        Their own noise there is taken out by that `share`, which may differ from place to place.
        """
        keep, supply = self._parts
        change = self.axis.spectra(reflectivity, supply)
        change += self.axis.spectra(share.astype(np.float32) * data, keep * self.sound - 1)
        return data + self.axis.samples(change)


def mean_power(axis: Axis, traces: Samples) -> Array:
    flat, time = traces.reshape(-1, axis.count), np.arange(axis.count)
    inside = np.minimum(time + 1, mute_edges(flat)[1][:, None] - time)
    tapered = flat * ramp(inside / min(END_TAPER / axis.interval, axis.count / 10))
    return power(fft.rfft(tapered, axis.length)).mean(axis=0)


def noise_floor(power_spectrum: Array) -> float:
    return np.quantile(power_spectrum, NOISE_QUANTILE)


def pass_band(spectrum: Array) -> Array:
    """A response that is 1 where the wavelet reaches half its peak, and falls with it."""
    return np.minimum(2 * np.abs(spectrum), 1)


def whitening(spectrum: Array) -> Array:
    """A response that flattens the spectrum where the wavelet is strong, and keeps its phase."""
    return np.abs(spectrum) / (power(spectrum) + WHITE_FLOOR)
