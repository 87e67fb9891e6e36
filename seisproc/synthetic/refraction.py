"""Refraction lines with known first arrivals."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, Samples

VELOCITIES, THICKNESSES = (1000.0, 2000.0, 3200.0), (20.0, 30.0)  # m/s and m
HERTZ = 30.0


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
    shape, during = np.zeros(time.shape), (time > 0) & (time < 1.5 / hertz)
    cycles = time[during] * hertz
    shape[during] = np.sin(2 * np.pi * cycles) * np.abs(np.sin(np.pi * cycles / 1.5)) ** 0.5 * np.exp(-cycles)
    return shape


def first_arrivals(offset: Array) -> Array:
    slowness = 1 / np.array(VELOCITIES)
    intercepts = [
        2 * sum(h * np.sqrt(above**2 - own**2) for h, above in zip(THICKNESSES[:n], slowness))
        for n, own in enumerate(slowness)
    ]
    return np.min(offset[:, None] * slowness + intercepts, axis=1)


def three_layer_line(shots: int = 16, channels: int = 48, count: int = 200) -> RefractionLine:
    """The paper's model by acoustic finite differences, with stations 10 m apart.

    The layers are flat, so one shot gives the trace at every offset.
    """
    cell, step, border, every = 2.0, 2.5e-4, 60, 8
    shot, channel = np.divmod(np.arange(shots * channels), channels)
    source, receiver = 10.0 * np.linspace(-2, channels + 1, shots).round()[shot], 10.0 * channel
    offset = np.abs(receiver - source)
    depth = cell * (np.arange(2 * border + 40) - border + 0.5)
    velocity = np.array(VELOCITIES)[np.searchsorted(np.cumsum(THICKNESSES), depth)]
    width = int(offset.max() / cell) + 2 * border + 1
    edge = [np.maximum(border - np.minimum(np.arange(n), np.arange(n)[::-1]), 0) for n in (len(depth), width)]
    sponge = np.exp(-((0.003 * edge[0][:, None]) ** 2) - (0.003 * edge[1]) ** 2).astype(np.float32)
    courant, stencil = ((velocity * step / cell) ** 2).astype(np.float32)[:, None], np.array([-1, 16, -30, 16, -1]) / 12
    now, before, surface = np.zeros_like(sponge), np.zeros_like(sponge), []
    for n, force in enumerate(np.gradient(pulse(step * np.arange(count * every)))):
        if n % every == 0:
            surface.append(now[border].copy())
        laplacian = ndimage.correlate1d(now, stencil, 0) + ndimage.correlate1d(now, stencil, 1)
        now, before = sponge * (2 * now - before + courant * laplacian), sponge * now
        now[border, border] += force
    samples = np.array(surface).T[border + (offset / cell).round().astype(int)]
    return RefractionLine(samples, step * every, shot + 1, channel + 1, source, receiver, first_arrivals(offset))


def rolling_line(seed: int, shots: int = 30, channels: int = 48, count: int = 300) -> RefractionLine:
    """A split spread that rolls, with a delay at every station and ground roll stronger than the head wave."""
    rng, interval, spacing = np.random.default_rng(seed), 0.002, 10.0
    shot, channel = np.divmod(np.arange(shots * channels), channels)
    at = 2 * shot + channels // 2
    station = at + channel - channels // 2 + (channel >= channels // 2)
    delay = 0.015 + rng.uniform(-0.003, 0.003, station.max() + 1)
    offset, time = spacing * np.abs(station - at), interval * np.arange(count)
    direct, head = offset / 700, offset / 2500 + delay[at] + delay[station]
    samples = 0.003 * rng.standard_normal((len(shot), count), np.float32)
    for arrival, size, hertz in (
        (direct, 1.0, HERTZ),
        (head, 0.6 * (head < direct + 0.002), HERTZ),
        (offset / 250, 3.0, 12.0),
    ):
        samples += np.reshape(size, (-1, 1)) * pulse(time - arrival[:, None], hertz)
    samples /= np.sqrt(offset)[:, None]
    return RefractionLine(
        samples, interval, shot + 1, channel + 1, spacing * at, spacing * station, np.minimum(direct, head)
    )


def arrival_level(line: RefractionLine) -> Array:
    """Root mean square of the window about each first arrival."""
    after = line.interval * np.arange(line.samples.shape[1]) - line.onset[:, None]
    return np.sqrt(np.mean(line.samples**2, axis=1, where=(after >= -1 / HERTZ) & (after < 1.5 / HERTZ)))


def with_hum(line: RefractionLine, snr_db: float, min_offset: float, seed: int) -> RefractionLine:
    """The paper's noise: a tone of 40 to 80 Hz on 60% of the far traces, against the window about each arrival."""
    rng, time = np.random.default_rng(seed), line.interval * np.arange(line.samples.shape[1])
    level = arrival_level(line)
    hit = (rng.random(len(level)) < 0.6) & (np.abs(line.receiver - line.source) >= min_offset)
    tones = np.sin(2 * np.pi * (rng.choice([40, 50, 60, 70, 80], (len(hit), 1)) * time + rng.random((len(hit), 1))))
    return replace(line, samples=line.samples + tones * (hit * level * np.sqrt(2) * 10 ** (-snr_db / 20))[:, None])
