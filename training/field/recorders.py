"""What a recorder, and any processing before the picker, does to the traces."""

import numpy as np
from scipy import fft, ndimage

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import ramp
from training.field.chance import Chance
from training.field.noises import coloured


def faulty_channels(chance: Chance, signal: Samples, time: Array) -> Samples:
    """Some geophones ring, and some hear nothing of the ground."""
    count = len(signal)
    if chance.odds(0.2):
        ringing, lag = chance.some(count, chance.scale(0.02, 0.2)), time - time[0]
        tone = np.sin(2 * np.pi * chance.scale(0.6, 2.5) * lag) * np.exp(
            -lag / chance.scale(0.3, 3)
        )
        response = fft.rfft(tone, 2 * len(time))
        response = 1 + chance.scale(1, 6) * response / np.abs(response).max()
        rung = fft.irfft(fft.rfft(signal[ringing], 2 * len(time)) * response)
        signal[ringing] = rung[:, : len(time)]
    if chance.odds(0.3):
        signal[chance.some(count, chance.scale(0.01, 0.12))] = 0
    return signal


def recorded(chance: Chance, samples: Samples, time: Array) -> Samples:
    """With clipping, bias, drift and dead channels."""
    count = len(samples)
    if chance.odds(0.3):
        ceiling = np.quantile(np.abs(samples).max(axis=1), chance.between(0.6, 0.97))
        samples = samples.clip(-ceiling, ceiling)
    size = np.abs(samples).mean(axis=1, keepdims=True)
    if chance.odds(0.3):
        samples += chance.scale(0.02, 1) * size * chance.normal(count, 1)
    if chance.odds(0.1):
        samples += chance.scale(0.02, 0.5) * size * coloured(chance, count, time, 0.05, 1)
    if chance.odds(0.25):
        samples[chance.some(count, chance.scale(0.01, 0.25))] = 0
    return samples.astype(np.float32)


def filtered(chance: Chance, samples: Samples, step: float) -> Samples:
    """By a zero-phase pass band, which puts ripples ahead of a causal wavelet. It stays causal."""
    length = fft.next_fast_len(3 * samples.shape[1] // 2, real=True)
    cycles = fft.rfftfreq(length, step) + 1e-6
    low, high, order = chance.scale(0.08, 0.5), chance.scale(1.5, 4), chance.scale(2, 10)
    gain = 1 / (1 + (low / cycles) ** min(order, 4)) / (1 + (cycles / high) ** order)
    spectra = fft.rfft(samples, length) * gain.astype(np.float32)
    return fft.irfft(spectra, length)[:, : samples.shape[1]]


def gained(chance: Chance, samples: Samples, step: float) -> Samples:
    """By automatic gain control."""
    level = ndimage.uniform_filter1d(np.abs(samples), round(chance.scale(4, 16) / step), axis=1)
    return samples / (level + 1e-4 * level.max(axis=1, keepdims=True) + 1e-30)


def muted(chance: Chance, samples: Samples, after: Array, two_sided: bool) -> Samples:
    """With a top mute, or with some traces cut to a window as `svi` leaves them."""
    if chance.odds(0.4):
        return samples * (after > -chance.between(0.5, 4) - two_sided)
    whole = chance.some(len(samples), chance.between(0, 0.7))[:, None]
    rising = ramp(3 * after + 3 if two_sided else 8 * after + 0.5)
    falling = ramp(chance.between(3, 6) - 2 * after)
    return (samples * np.maximum(whole, rising * falling)).astype(np.float32)
