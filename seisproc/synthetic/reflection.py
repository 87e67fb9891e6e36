"""Reflection data with known answers: a damaged shot, the paper's spikes, and a folded section with a well."""

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, Samples


def ricker(time: Array, hertz: float = 30.0) -> Array:
    squared = (np.pi * hertz * time) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def shot_gather(seed: int, traces: int = 96, count: int = 256, interval: float = 0.004) -> Samples:
    """Hyperbolic reflections across a split spread of 10 m stations."""
    rng, time = np.random.default_rng(seed), interval * np.arange(count)
    offset = 10.0 * (np.arange(traces) - traces / 2)[:, None]
    apexes = np.linspace(0.12, 0.9, count // 24) * time[-1] + rng.uniform(-0.02, 0.02, count // 24)
    sizes = rng.choice([-1, 1], len(apexes)) * rng.uniform(0.5, 1, len(apexes))
    events = [
        size * ricker(time - np.hypot(apex, offset / (1800 + 900 * apex)), 25) for apex, size in zip(apexes, sizes)
    ]
    return np.sum(events, axis=0).astype(np.float32)


def damaged(clean: Samples, seed: int, missing: float = 0.4, erratic: float = 0.2) -> Samples:
    """The paper's test: Gaussian noise, a share of the traces zeroed, and a share of the rest swamped."""
    rng, flat = np.random.default_rng(seed), clean.reshape(-1, clean.shape[-1])
    gone, rest = np.split(rng.permutation(len(flat)), [round(missing * len(flat))])
    level = np.full((len(flat), 1), 0.15 * clean.std())
    level[rest[: round(erratic * len(rest))]] *= 40
    data = flat + level * rng.standard_normal(flat.shape)
    data[gone] = 0
    return data.reshape(clean.shape).astype(np.float32)


def paper_spikes() -> Samples:
    """The reflectivity of Sun et al., at 1 ms."""
    series = np.zeros(500)
    series[[100, 200, 210, 300, 310, 400]] = 0.8, 0.6, 0.8, 0.4, 0.4, 0.4
    return series


def folded_earth(seed: int, traces: int = 120, count: int = 400, layers: int = 90) -> Samples:
    """Log impedance of folded layers. With few layers its reflectivity is sparse, and with many it is not."""
    rng, x = np.random.default_rng(seed), np.linspace(-1, 1, traces)[:, None]
    age = np.arange(count) + 10 * np.sin(2.5 * x + rng.uniform(0, 6)) * np.linspace(0.5, 1.5, count)
    fine = np.arange(-40, count + 40, 0.25)
    blocks = rng.normal(0, 0.1, layers + 1)[np.searchsorted(np.sort(rng.choice(fine, layers)), fine)]
    return np.log(5e6) + 0.4 * age / count + np.interp(age, fine, ndimage.uniform_filter1d(blocks, 4))


def recorded(reflectivity: Samples, interval: float, snr_db: float, seed: int) -> Samples:
    """Convolved with a 30 Hz Ricker wavelet, plus white noise."""
    clean = ndimage.convolve1d(reflectivity, ricker(interval * np.arange(-80, 81)), mode="constant")
    noise = np.random.default_rng(seed).standard_normal(clean.shape)
    return (clean + noise * clean.std() * 10 ** (-snr_db / 20)).astype(np.float32)
