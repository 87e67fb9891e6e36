"""A whole random gather, with the truth about its first arrivals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.onsets import SOUND
from seisproc.core.numerics.filters import ramp
from seisproc.synthetic.field.chance import Chance
from seisproc.synthetic.field.earths import Earth, random_earth
from seisproc.synthetic.field.noises import ambient, bursts, crosstalk, hum, recorded
from seisproc.synthetic.field.wavelets import random_source
from seisproc.synthetic.field.waves import Waves

SAMPLES_A_CELL = 2

SHEAR_SHARE = 0.14  # of the records with an impulsive source


@dataclass(frozen=True)
class FieldGather:
    samples: Samples  # in order along the ground
    interval: float
    start: float
    place: Array  # signed offsets in metres; NaN if the crew did not note them
    onset: Array  # seconds; NaN on a misfire
    period: float
    two_sided: bool


def field_gather(
    seed: int | Sequence[int], traces: int, cells: int, cells_a_period: float
) -> FieldGather:
    chance, duration = Chance(seed), cells / cells_a_period
    earth, source = random_earth(chance, traces, duration), random_source(chance)
    start, count = _start(chance, earth, duration), SAMPLES_A_CELL * cells
    time = start + np.linspace(0, duration, count, endpoint=False, dtype=np.float32)
    waves = Waves(chance, earth, source, time)
    signal, speed = _signal(chance, waves)
    misfire = chance.odds(0.015)
    noise, size = _noise(chance, earth, time, source.two_sided)
    signal *= chance.sign() * size[:, None] * (not misfire)
    samples = _processed(chance, recorded(chance, signal + noise, time), earth, time)
    period = chance.scale(0.004, 0.1)
    place = earth.place * speed * period if chance.odds(0.75) else np.full(traces, np.nan)
    onset = period * (earth.first + (np.nan if misfire else source.emergence * waves.period))
    interval = period * duration / count
    return FieldGather(samples, interval, period * start, place, onset, period, source.two_sided)


def _signal(chance: Chance, waves: Waves) -> tuple[Samples, float]:
    """All that the shot makes, and the top layer's velocity in m/s."""
    earth = waves.earth
    signal = waves.first_arrival() + waves.later_body_waves() + waves.coda()
    if not waves.source.two_sided and chance.odds(SHEAR_SHARE):
        speed = min(chance.scale(100, 450), 1800 / earth.speed_up)
        return signal + waves.faint_p_waves() + chance.between(0, 0.5) * waves.ground_roll(), speed
    speed = min(chance.scale(130, 2200), 7000 / earth.speed_up)
    if chance.odds(0.45):
        signal += waves.air_wave(earth.offset * speed / SOUND)
    return signal + waves.ground_roll(), speed


def _processed(chance: Chance, samples: Samples, earth: Earth, time: Array) -> Samples:
    """Now and then with a top mute, or with some traces cut to a window as `svi` leaves them."""
    after = time - earth.first[:, None]
    if chance.odds(0.05):
        return samples * (after > -chance.between(0.5, 4))
    if chance.odds(0.04):
        whole = chance.some(len(samples), chance.between(0, 0.7))[:, None]
        return (samples * np.maximum(whole, ramp(8 * after) * ramp(3 - 2 * after))).astype("f4")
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
    farthest = chance.scale(0.8, 14) if chance.odds(0.6) else chance.scale(8, 500)
    size = (
        farthest * far ** -chance.between(0, 2.2) * chance.factors(count, chance.scale(0.05, 0.5))
    )
    pitch = chance.between(0.7, 1.4) if correlated else chance.scale(0.35, 3)  # a sweep filters it
    noise = ambient(chance, count, time, pitch)
    for kind, odds, loudest in ((hum, 0.15, 1.5), (bursts, 0.25, 10), (crosstalk, 0.3, 12)):
        if chance.odds(odds):
            noise += max(farthest, 2) * chance.scale(0.1, loudest) * kind(chance, count, time)
    return noise, size
