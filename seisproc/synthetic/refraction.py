"""Refraction lines with known first arrivals."""

from dataclasses import dataclass, replace

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.synthetic import acoustic

VELOCITIES, THICKNESSES = (1000.0, 2000.0, 3200.0), (20.0, 30.0)  # m/s and m
HERTZ, CYCLES = 30.0, 1.5  # of the source's pulse
SPACING, INTERVAL = 10.0, 0.002  # metres between stations, and seconds
# The rolling line: m/s, a station's delay and its scatter in seconds, and sizes by the direct wave.
DIRECT, HEAD, ROLL = 700, 2500, 250
DELAY, DELAY_SCATTER = 0.015, 0.003
HEAD_SIZE, ROLL_SIZE, NOISE, ROLL_HERTZ = 0.6, 3.0, 0.003, 12.0
HUMS, HUMMING = (40, 50, 60, 70, 80), 0.6  # the paper's tones in hertz, and its share of the traces


@dataclass(frozen=True)
class RefractionLine:
    samples: Samples
    interval: float
    shot: Array
    channel: Array
    source: Array  # metres along the line
    receiver: Array
    onset: Array  # seconds


def pulse(time: Array, hertz: float = HERTZ) -> Array:
    """A causal cycle and a half that begins at time 0."""
    shape, during = np.zeros(time.shape), (time > 0) & (time < CYCLES / hertz)
    cycles = time[during] * hertz
    taper = np.abs(np.sin(np.pi * cycles / CYCLES)) ** 0.5
    shape[during] = np.sin(2 * np.pi * cycles) * taper * np.exp(-cycles)
    return shape


def first_arrivals(offset: Array) -> Array:
    slowness = 1 / np.array(VELOCITIES)
    intercepts = [
        2 * sum(h * np.sqrt(above**2 - own**2) for h, above in zip(THICKNESSES[:n], slowness))
        for n, own in enumerate(slowness)
    ]
    return np.min(offset[:, None] * slowness + intercepts, axis=1)


def three_layer_line(shots: int = 16, channels: int = 48, count: int = 200) -> RefractionLine:
    """The paper's model, with shots that start two stations off either end."""
    shot, channel = np.divmod(np.arange(shots * channels), channels)
    source = SPACING * np.linspace(-2, channels + 1, shots).round()[shot]
    receiver = SPACING * channel
    offset = np.abs(receiver - source)
    every = round(INTERVAL / acoustic.STEP)
    force = np.gradient(pulse(acoustic.STEP * np.arange(count * every)))
    layers = np.array(VELOCITIES), np.cumsum(THICKNESSES)
    samples = acoustic.surface_traces(*layers, force, offset, every)
    onset = first_arrivals(offset)
    return RefractionLine(samples, INTERVAL, shot + 1, channel + 1, source, receiver, onset)


def rolling_line(
    seed: int, shots: int = 30, channels: int = 48, count: int = 300
) -> RefractionLine:
    """A rolling split spread with station delays, and ground roll stronger than the head wave."""
    rng, time = np.random.default_rng(seed), INTERVAL * np.arange(count)
    shot, channel = np.divmod(np.arange(shots * channels), channels)
    fired_at = 2 * shot + channels // 2
    station = fired_at + channel - channels // 2 + (channel >= channels // 2)
    delay = DELAY + rng.uniform(-DELAY_SCATTER, DELAY_SCATTER, station.max() + 1)
    offset = SPACING * np.abs(station - fired_at)[:, None]
    direct = offset / DIRECT
    head = offset / HEAD + delay[fired_at, None] + delay[station, None]
    samples = NOISE * rng.standard_normal((len(shot), count), np.float32)
    samples += pulse(time - direct)
    samples += HEAD_SIZE * (head < direct + INTERVAL) * pulse(time - head)
    samples += ROLL_SIZE * pulse(time - offset / ROLL, ROLL_HERTZ)
    samples /= np.sqrt(offset)
    ends, onset = (SPACING * fired_at, SPACING * station), np.minimum(direct, head)[:, 0]
    return RefractionLine(samples, INTERVAL, shot + 1, channel + 1, *ends, onset)


def arrival_level(line: RefractionLine) -> Array:
    """Root mean square of the window about each first arrival."""
    after = line.interval * np.arange(line.samples.shape[1]) - line.onset[:, None]
    window = (after >= -1 / HERTZ) & (after < CYCLES / HERTZ)
    return np.sqrt(np.mean(line.samples**2, axis=1, where=window))


def with_hum(line: RefractionLine, snr_db: float, min_offset: float, seed: int) -> RefractionLine:
    """The paper's noise: a tone on some far traces, against the window about each arrival."""
    rng, count = np.random.default_rng(seed), len(line.samples)
    time = line.interval * np.arange(line.samples.shape[1])
    hit = (rng.random(count) < HUMMING) & (np.abs(line.receiver - line.source) >= min_offset)
    tones = np.sin(2 * np.pi * (rng.choice(HUMS, (count, 1)) * time + rng.random((count, 1))))
    amplitude = hit * arrival_level(line) * np.sqrt(2) * 10 ** (-snr_db / 20)
    return replace(line, samples=line.samples + tones * amplitude[:, None])
