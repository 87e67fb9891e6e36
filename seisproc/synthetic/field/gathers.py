"""A whole random gather, with the truth about its first arrivals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.picture import SOUND
from seisproc.core.numerics.filters import ramp
from seisproc.synthetic.field.chance import Chance
from seisproc.synthetic.field.earths import Earth, random_earth
from seisproc.synthetic.field.noises import (
    ambient,
    bursts,
    crosstalk,
    hum,
    recorded,
    trigger_ringing,
)
from seisproc.synthetic.field.wavelets import random_source
from seisproc.synthetic.field.waves import Waves

SAMPLES_A_CELL = 2

MISFIRES = 0.02  # share of the shots


@dataclass(frozen=True)
class FieldGather:
    """One shot or several into the same receivers, each in order along the ground."""

    samples: Samples
    interval: float
    start: float
    source: Array  # metres along the line
    receiver: Array
    onset: Array  # seconds, or the centre of a two-sided wavelet; NaN on a misfire
    slower: Array  # the same, were there no deepest refractor
    polarity: Array  # the sign of each trace's first lobe, or of a two-sided wavelet's centre
    period: float
    two_sided: bool


def field_gather(
    seed: int | Sequence[int], channels: int, cells: int, cells_a_period: float, shots: int = 1
) -> FieldGather:
    chance, duration = Chance(seed), cells / cells_a_period
    earth, source = random_earth(chance, channels, duration, shots), random_source(chance)
    start, count = _start(chance, earth, duration), SAMPLES_A_CELL * cells
    time = start + np.linspace(0, duration, count, endpoint=False, dtype=np.float32)
    waves = Waves(chance, earth, source, time)
    signal, speed = _signal(chance, waves)
    misfire = np.repeat(chance.some(shots, MISFIRES), channels)
    polarity = np.tile(_polarities(chance, channels), shots)
    noise, size = _noise(chance, earth, time, source.two_sided)
    signal *= (polarity * size * ~misfire)[:, None]
    samples = _processed(chance, recorded(chance, signal + noise, time), waves)
    period = chance.scale(0.004, 0.1)
    onset = period * np.where(misfire, np.nan, earth.first + source.emergence * waves.period)
    slower = onset + period * (
        earth.arrivals[: max(len(earth.arrivals) - 1, 1)].min(axis=0) - earth.first
    )
    ends = earth.source * speed * period, earth.receiver * speed * period
    axis = period * duration / count, period * start
    return FieldGather(samples, *axis, *ends, onset, slower, polarity, period, source.two_sided)


def _polarities(chance: Chance, channels: int) -> Array:
    """Now and then some geophones are wired the wrong way round."""
    share = chance.scale(0.01, 0.2) * chance.odds(0.5)
    return chance.sign() * np.where(chance.some(channels, share), -1, 1)


def _signal(chance: Chance, waves: Waves) -> tuple[Samples, float]:
    """All that the shot makes, and the top layer's velocity in m/s."""
    earth = waves.earth
    branches = waves.crossing_branches() if chance.odds(0.55) else waves.other_branches()
    signal = waves.first_arrival() + branches + waves.reflections() + waves.coda()
    if waves.source.shear:
        speed = min(chance.scale(100, 450), 1800 / earth.speed_up)
        return signal + waves.faint_p_waves() + chance.between(0, 0.5) * waves.ground_roll(), speed
    speed = min(chance.scale(130, 2200), 7000 / earth.speed_up)
    if chance.odds(0.45):
        signal += waves.air_wave(earth.offset * speed / SOUND)
    return signal + waves.ground_roll(), speed


def _processed(chance: Chance, samples: Samples, waves: Waves) -> Samples:
    """Now and then with a top mute, or with some traces cut to a window as `svi` leaves them."""
    after, two_sided = waves.time - waves.earth.first[:, None], waves.source.two_sided
    if chance.odds(0.05):
        return samples * (after > -chance.between(0.5, 4) - two_sided)
    if chance.odds(0.08):
        whole = chance.some(len(samples), chance.between(0, 0.7))[:, None]
        window = ramp(3 * after + 3 if two_sided else 8 * after + 0.5) * ramp(
            chance.between(3, 6) - 2 * after
        )
        return (samples * np.maximum(whole, window)).astype("f4")
    return samples


def _start(chance: Chance, earth: Earth, duration: float) -> float:
    """At the shot, before it, or as late as far offsets allow."""
    if (nearest := earth.first.min()) > duration / 4:
        return nearest - chance.between(0.05, 0.25) * duration
    return 0.0 if chance.odds(0.5) else -chance.scale(0.1, min(3, duration / 4))


def _noise(chance: Chance, earth: Earth, time: Array, correlated: bool) -> tuple[Samples, Array]:
    """The noise, and the size of each first arrival beside it."""
    count = len(earth.first)
    far = earth.offset / earth.offset.max() + 0.5 / count
    farthest = chance.scale(0.4, 14) if chance.odds(0.62) else chance.scale(8, 500)
    size = (
        farthest * far ** -chance.between(0, 2.2) * chance.factors(count, chance.scale(0.05, 0.5))
    )
    pitch = chance.between(0.7, 1.4) if correlated else chance.scale(0.35, 3)  # a sweep filters it
    noise = ambient(chance, count, time, pitch)
    kinds = (hum, 0.2, 6), (bursts, 0.25, 10), (crosstalk, 0.3, 12), (trigger_ringing, 0.15, 30)
    for kind, odds, loudest in kinds:
        if chance.odds(odds):
            noise += max(farthest, 2) * chance.scale(0.1, loudest) * kind(chance, count, time)
    return noise, size
