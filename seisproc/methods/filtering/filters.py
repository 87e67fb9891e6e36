"""Band-pass and notch filters, resampling, and windows in time from the shot."""

from fractions import Fraction

import numpy as np
from scipy import signal

from seisproc.arrays import Array, Samples
from seisproc.core.hum import without_tone
from seisproc.errors import InputError
from seisproc.settings import FilterSettings

POLES = 4  # of each Butterworth slope: 24 dB an octave
LOWEST = 1e-6  # cycles a sample; a lower cut does nothing to a trace, and cannot be computed
LARGEST_TERM = 1000  # in the ratio of two sample intervals
ANTI_ALIAS, SINC_LOBES, KAISER = 0.9, 24, 7.0  # of the lower Nyquist frequency; 70 dB down past it


def filtered(
    samples: Samples,
    interval: float,
    start: Array,
    settings: FilterSettings,
    seismic: Array | bool = True,
) -> tuple[Samples, Array]:
    """Samples and start times. Traces that are not `seismic` are only resampled and cut."""
    sections, passed = _sections(settings, 1 / interval), samples
    for hertz in settings.notch:
        passed = without_tone(passed, interval, hertz)
    if len(sections):
        passed = (_zero_phase if settings.zero_phase else _causal)(sections, passed)
    samples = np.where(np.reshape(seismic, (-1, 1)), passed, samples)
    if settings.resample:
        samples, interval = _resampled(samples, interval, settings.resample), settings.resample
    if settings.window:
        samples, start = _windowed(samples, interval, start, *settings.window)
    return samples.astype(np.float32), start


def check_window(first: float, last: float, settings: FilterSettings) -> None:
    """The traces run from `first` to `last`, in seconds."""
    if settings.window and (settings.window[0] > last or settings.window[1] < first):
        span = f"{1e3 * first:g} to {1e3 * last:g} ms"
        raise InputError(f"the window lies outside its traces, which run from {span}")


def _sections(settings: FilterSettings, rate: float) -> Array:
    low, high = settings.band or (0, np.inf)
    if (highest := max([low, *settings.notch])) >= rate / 2:
        raise InputError(f"{highest:g} Hz is not under its Nyquist frequency, {rate / 2:g} Hz")
    if high <= LOWEST * rate:
        raise InputError(f"a high cut of {high:g} Hz would leave nothing")
    cuts = [(low, "highpass")] * (low > LOWEST * rate) + [(high, "lowpass")] * (high < rate / 2)
    sections = [signal.butter(POLES, *cut, fs=rate, output="sos") for cut in cuts]
    return np.vstack(sections) if sections else np.empty((0, 6))


def _causal(sections: Array, samples: Samples) -> Samples:
    """As if each trace had always stood at its first value, so that a bias does not ring."""
    state = signal.sosfilt_zi(sections)[:, None] * samples[None, :, :1]
    return np.asarray(signal.sosfilt(sections, samples, zi=state)[0])


def _zero_phase(sections: Array, samples: Samples) -> Samples:
    return _causal(sections, _causal(sections, samples)[:, ::-1])[:, ::-1]


def _resampled(samples: Samples, interval: float, wanted: float) -> Samples:
    """The first sample keeps its time."""
    up, down = Fraction(interval / wanted).limit_denominator(LARGEST_TERM).as_integer_ratio()
    if not np.isclose(up / down, interval / wanted, rtol=1e-7, atol=0) or up > LARGEST_TERM:
        raise InputError(f"{1e3 * wanted:g} ms is no simple ratio of its {1e3 * interval:g} ms")
    finer = max(up, down)
    taps = signal.firwin(2 * SINC_LOBES * finer + 1, ANTI_ALIAS / finer, window=("kaiser", KAISER))
    return np.asarray(signal.resample_poly(samples, up, down, axis=1, window=taps, padtype="edge"))


def _windowed(
    samples: Samples, interval: float, start: Array, begin: float, end: float
) -> tuple[Samples, Array]:
    """From the sample nearest `begin`, with zeros where nothing was recorded."""
    first = np.rint((begin - start) / interval).astype(int)
    index = first[:, None] + np.arange(round((end - begin) / interval) + 1)
    inside = (index >= 0) & (index < samples.shape[1])
    return np.take_along_axis(samples, index * inside, 1) * inside, start + first * interval
