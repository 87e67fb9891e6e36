"""Reflection data with known answers: a damaged shot, the paper's spikes, and a folded section."""

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, Samples

HERTZ = 30.0  # the low-frequency paper's wavelet
WAVELET_REACH = 80  # samples, beyond which it is nothing
# The shot: metres between stations, hertz, and samples of record for each reflection.
SPACING, SHOT_HERTZ, SAMPLES_AN_EVENT = 10.0, 25, 24
APEX_RANGE, APEX_SCATTER = (0.12, 0.9), 0.02  # shares of the record, and seconds
SURFACE_VELOCITY, VELOCITY_GRADIENT = 1800, 900  # m/s, and m/s for each second of time
NOISE, SWAMPING = 0.15, 40  # Gaussian noise over the signal, and erratic noise over that
# The section: folds in samples and in radians over half the line, and impedance in kg/m2/s.
FOLD_HEIGHT, FOLD_TURNS, FOLD_MARGIN = 10, 2.5, 40
TOP_IMPEDANCE, COMPACTION, CONTRAST = 5e6, 0.4, 0.1  # the last two in log impedance
FINER = 4  # beds are laid on a grid this much finer than the samples


def ricker(time: Array, hertz: float = HERTZ) -> Array:
    squared = (np.pi * hertz * time) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def shot_gather(seed: int, traces: int = 96, count: int = 256, interval: float = 0.004) -> Samples:
    """Hyperbolic reflections across a split spread."""
    rng, time = np.random.default_rng(seed), interval * np.arange(count)
    offset = SPACING * (np.arange(traces) - traces / 2)[:, None]
    number = count // SAMPLES_AN_EVENT
    apexes = np.linspace(*APEX_RANGE, number) * time[-1]
    apexes += rng.uniform(-APEX_SCATTER, APEX_SCATTER, number)
    sizes = rng.choice([-1, 1], number) * rng.uniform(0.5, 1, number)
    events = []
    for apex, size in zip(apexes, sizes):
        arrival = np.hypot(apex, offset / (SURFACE_VELOCITY + VELOCITY_GRADIENT * apex))
        events.append(size * ricker(time - arrival, SHOT_HERTZ))
    return np.sum(events, axis=0).astype(np.float32)


def damaged(clean: Samples, seed: int, missing: float = 0.4, erratic: float = 0.2) -> Samples:
    """The paper's test: Gaussian noise, some traces zeroed, and a share of the rest swamped."""
    rng, flat = np.random.default_rng(seed), clean.reshape(-1, clean.shape[-1])
    gone, rest = np.split(rng.permutation(len(flat)), [round(missing * len(flat))])
    level = np.full((len(flat), 1), NOISE * clean.std())
    level[rest[: round(erratic * len(rest))]] *= SWAMPING
    data = flat + level * rng.standard_normal(flat.shape)
    data[gone] = 0
    return data.reshape(clean.shape).astype(np.float32)


def paper_spikes() -> Samples:
    """The reflectivity of Sun et al., at 1 ms."""
    series = np.zeros(500)
    series[[100, 200, 210, 300, 310, 400]] = 0.8, 0.6, 0.8, 0.4, 0.4, 0.4
    return series


def folded_earth(seed: int, traces: int = 120, count: int = 400, layers: int = 90) -> Samples:
    """Log impedance of folded layers. Its reflectivity is sparse only if the layers are few."""
    rng, x = np.random.default_rng(seed), np.linspace(-1, 1, traces)[:, None]
    fold = FOLD_HEIGHT * np.sin(FOLD_TURNS * x + rng.uniform(0, 6))
    age = np.arange(count) + fold * np.linspace(0.5, 1.5, count)  # folds grow with depth
    fine = np.arange(-FOLD_MARGIN, count + FOLD_MARGIN, 1 / FINER)
    beds = rng.normal(0, CONTRAST, layers + 1)
    tops = np.sort(rng.choice(fine, layers))
    column = ndimage.uniform_filter1d(beds[np.searchsorted(tops, fine)], FINER)
    return np.log(TOP_IMPEDANCE) + COMPACTION * age / count + np.interp(age, fine, column)


def recorded(reflectivity: Samples, interval: float, snr_db: float, seed: int) -> Samples:
    """Convolved with a Ricker wavelet, plus white noise."""
    wavelet = ricker(interval * np.arange(-WAVELET_REACH, WAVELET_REACH + 1))
    clean = ndimage.convolve1d(reflectivity, wavelet, mode="constant")
    noise = np.random.default_rng(seed).standard_normal(clean.shape)
    return (clean + noise * clean.std() * 10 ** (-snr_db / 20)).astype(np.float32)


def with_ringing(section: Samples, interval: float = 0.002, hertz: float = 9.0) -> Samples:
    """With a bubble's ringing, as strong as the signal. It changes slowly along the line."""
    noise = np.random.default_rng(0).standard_normal(section.shape)
    time = np.arange(-2 / hertz, 2 / hertz, interval)
    pulse = np.cos(2 * np.pi * hertz * time) * np.hanning(len(time))
    ringing = ndimage.gaussian_filter1d(ndimage.convolve1d(noise, pulse), len(section) / 4, axis=0)
    return (section + ringing * section.std() / ringing.std()).astype(np.float32)
