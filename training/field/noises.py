"""What a recorder hears besides the shot."""

import numpy as np
from scipy import fft

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import ramp
from training.field.chance import Chance


def coloured(chance: Chance, count: int, time: Array, pitch: float, octaves: float) -> Samples:
    """Noise of unit size about `pitch` cycles a period, on `count` traces."""
    cycles = fft.rfftfreq(len(time), time[1] - time[0]) + 1e-3
    shape = np.exp(-0.5 * (np.log2(cycles / pitch) / octaves) ** 2) + 1e-4
    shape *= len(time) / 2 / np.sqrt(np.sum(shape**2))
    spectra = chance.normal(count, 2 * len(cycles)).view(np.complex64) * shape.astype(np.float32)
    return fft.irfft(spectra, len(time))


def ambient(chance: Chance, count: int, time: Array, pitch: float) -> Samples:
    """Wind and traffic: partly each geophone's own, partly waves that cross the spread."""
    noise = coloured(chance, count, time, pitch, chance.scale(0.3, 2))
    if chance.odds(0.4):
        noise += chance.scale(0.2, 1.5) * coloured(chance, count, time, chance.scale(0.08, 5), 1)
    if chance.odds(0.35):
        passing = coloured(chance, 1, time, chance.scale(0.3, 1.5), 0.6)[0]
        lag = chance.between(-0.5, 0.5) / (time[1] - time[0]) * np.arange(count)
        place = np.arange(len(time)) + lag.astype(int)[:, None]
        noise += chance.scale(0.4, 2.5) * passing.take(place, mode="wrap")
    level = chance.factors(count, chance.between(0.05, 0.7))
    level *= np.exp(chance.between(0, 0.7) * chance.wander(count, 8))
    noisy = chance.scale(0.003, 0.15) if chance.odds(0.87) else chance.between(0.15, 0.7)
    level[chance.some(count, noisy)] *= chance.scale(3, 100)
    return noise * (level / noise.std())[:, None]


def hum(chance: Chance, count: int, time: Array) -> Samples:
    pitch, phase = chance.scale(0.4, 3.5), 2 * np.pi * chance.rng.random((count, 1))
    phase *= chance.odds(0.6)  # or the same on every channel
    size = chance.factors(count, 0.7) * chance.some(count, chance.between(0.15, 1.3))
    return size[:, None] * np.sin((2 * np.pi * pitch * time + phase).astype(np.float32))


def bursts(chance: Chance, count: int, time: Array) -> Samples:
    """Spikes, footsteps and raindrops on single channels."""
    middle = chance.rng.uniform(time[0], time[-1], (count, 1)).astype(np.float32)
    envelope = np.exp(-np.abs(time - middle) / np.float32(chance.scale(0.04, 1)))
    struck = chance.some(count, chance.scale(0.03, 0.5))[:, None]
    return struck * envelope * coloured(chance, count, time, chance.scale(0.7, 4), 1)


def crosstalk(chance: Chance, count: int, time: Array) -> Samples:
    """Electrical pulses that reach every channel at once, from the trigger or a bad cable."""
    length = chance.scale(0.05, 0.5) if chance.odds(0.4) else chance.scale(0.7, 5)
    begin = 0 if chance.odds(0.8) else chance.between(0, time[-1])
    gate = (time >= begin) * ramp((begin + length - time) / (0.3 * length))
    pulses = coloured(chance, 1, time, chance.scale(1.5, 8), 1.2)[0]
    pulses *= np.exp(chance.wander(len(time), 5))
    step = chance.scale(0.05, 1.5) * chance.odds(0.5)
    size = chance.factors(count, chance.between(0.1, 0.9))
    size *= np.where(chance.some(count, chance.rng.choice([0, 0.5])), -1, 1)
    own = chance.between(0, 0.5) * chance.normal(count, len(time))
    return size[:, None] * gate * (pulses + own + step * chance.normal(count, 1))


def trigger_pulse(chance: Chance, count: int, time: Array) -> Samples:
    """A spike at the moment of the shot, which may be far the largest value of a trace."""
    spike = (time >= 0) * np.exp(-np.maximum(time, 0) / chance.scale(0.02, 0.2))
    return chance.sign() * chance.factors(count, chance.between(0, 0.5))[:, None] * spike


def trigger_ringing(chance: Chance, count: int, time: Array) -> Samples:
    """A tone that starts with the shot on every channel, and dies away."""
    pitch = min(chance.scale(2, 12), 0.4 / (time[1] - time[0]))
    since = np.maximum(time, 0)
    ring = np.sin(2 * np.pi * pitch * since) * np.exp(-since * pitch / chance.scale(0.7, 8))
    return chance.factors(count, chance.between(0.1, 0.8))[:, None] * ring


def leakage(chance: Chance, signal: Samples, offset: Array, size: Array) -> Samples:
    """Through a wet cable, the channel beside the source leaks into the others."""
    nearest = signal[offset.argmin()] / (np.abs(signal[offset.argmin()]).max() + 1e-9)
    share = chance.scale(0.03, 0.6) * np.median(size) * chance.factors(len(size), 0.8)
    return np.outer(share * np.sign(chance.normal(len(size)) + 0.5), nearest).astype(np.float32)
