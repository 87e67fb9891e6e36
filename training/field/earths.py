"""Layouts and earths: where the traces are, and when each body wave reaches them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisproc.arrays import Array
from training.field.chance import Chance

EARLIEST_RATIO = 1.25  # of a refractor's velocity to that above it
STEEPEST = 2.6  # periods from one trace's arrival to the next's


@dataclass(frozen=True)
class Earth:
    """Traces go shot by shot, in order along the ground.

    Positions are given as the time that the direct wave takes.
    """

    source: Array
    receiver: Array
    aside: float  # of the shots from the line of receivers
    arrivals: Array  # (wave, trace): the direct wave, then a head wave from each refractor
    speed_up: float  # the fastest refractor's velocity over the top layer's

    @property
    def offset(self) -> Array:
        return np.hypot(self.receiver - self.source, self.aside)

    @cached_property
    def first(self) -> Array:
        return self.arrivals.min(axis=0)


def random_earth(chance: Chance, channels: int, duration: float, shots: int = 1) -> Earth:
    """An earth whose first arrivals mostly come within `duration` of the nearest one."""
    stations = _stations(chance, channels)
    source = np.repeat(_sources(chance, stations, shots), channels)
    receiver = np.tile(stations, shots)
    aside = chance.odds(0.15) * chance.scale(0.5, channels)  # as on most lines of a 3-D layout
    place = np.copysign(np.hypot(receiver - source, aside), receiver - source)

    def at_both_ends(values: Array) -> Array:
        return np.interp(source, stations, values) + np.tile(values, shots)

    relief = chance.scale(0.01, 0.2) * chance.wander(channels, chance.scale(4, 40))
    arrivals, speed_up = _layered(chance, place, np.exp(at_both_ends(relief)))
    first, reach = arrivals.min(axis=0), np.abs(place).max()
    stretch = duration * chance.scale(0.09, 0.85) * (1.6 if chance.odds(0.08) else 1)
    stretch /= max(np.ptp(first), 0.3 * min(first.max(), reach))
    stretch = min(stretch, STEEPEST / np.median(np.abs(np.diff(first)) + 1e-9))
    arrivals = arrivals * stretch
    delay = at_both_ends(_station_delays(chance, channels)) * np.minimum(first * stretch, 1)
    arrivals = np.maximum(arrivals + delay, 0.3 * arrivals)
    return Earth(source * stretch, receiver * stretch, aside * stretch, arrivals, speed_up)


def _layered(chance: Chance, place: Array, thickness: Array) -> tuple[Array, float]:
    """Each wave's times at signed offsets, and the fastest refractor's velocity."""
    refractors = chance.rng.choice([0, 1, 1, 1, 2, 2, 2, 3])
    speeds = np.cumprod([1.0, *(chance.scale(EARLIEST_RATIO, 5) for _ in range(refractors))])
    speeds = speeds ** min(1, np.log(14) / np.log(speeds[-1] + 1e-9))
    shares = [chance.scale(0.025, 0.8) for _ in range(refractors)]
    if refractors and chance.odds(0.35):  # a deep refractor takes the lead far out
        shares[0] = chance.between(0.4, 0.95)
    bends = np.abs(place).min() + np.sort(shares) * np.ptp(np.abs(place))
    intercepts = np.r_[0, np.cumsum(-bends * np.diff(1 / speeds))]
    sides = chance.factors(2 * len(speeds), chance.between(0, 0.15)).reshape(-1, 2)  # from dips
    ahead = 0.5 + 0.5 * np.sign(place) * np.sqrt(1 - (np.abs(place).min() / place) ** 2)
    slowness = (np.outer(sides[:, 0], 1 - ahead) + np.outer(sides[:, 1], ahead)) / speeds[:, None]
    arrivals = np.abs(place) * slowness + intercepts[:, None] * thickness
    if chance.odds(0.3):  # velocity that grows with depth bends every branch
        bend = chance.scale(0.1, 2) * arrivals.min(axis=0).max()
        arrivals = bend * np.arcsinh(arrivals / bend)
    if chance.odds(0.12):  # a buried source, or a borehole
        arrivals = np.hypot(arrivals, chance.scale(0.05, 1.5) * arrivals.min(axis=0).max())
    return arrivals, float(speeds[-1])


def _stations(chance: Chance, channels: int) -> Array:
    steps = np.ones(channels)
    if chance.odds(0.3 if channels <= 24 else 0.1):  # a midpoint gather, or a crooked line
        steps = chance.factors(channels, chance.between(0.2, 0.9))
    if chance.odds(0.15):
        steps[chance.rng.integers(channels, size=2)] += chance.scale(1, 8)
    return np.cumsum(steps)


def _sources(chance: Chance, stations: Array, shots: int) -> Array:
    """Among the stations; a lone one is often off the end."""
    if shots > 1 or chance.odds(0.6):
        at = chance.rng.choice(stations, shots, replace=False)
        return np.sort(at) - chance.rng.choice([0.5, 0.5, 0.02, 0.25])
    beyond = chance.scale(0.3, 6) if chance.odds(0.65) else chance.scale(6, 3 * len(stations))
    return stations[:1] - beyond


def _station_delays(chance: Chance, traces: int) -> Array:
    """Rolling ground, steps at ditches and banks, and each geophone's own footing."""
    rolling = chance.scale(0.01, 0.3) * chance.wander(traces, chance.scale(1.5, 15))
    banks = np.cumsum(chance.some(traces, 0.015) * chance.normal(traces)) * chance.scale(0.02, 0.3)
    footing = chance.scale(0.005, 0.06) if chance.odds(0.65) else chance.scale(0.06, 0.3)
    return rolling + banks - banks.mean() + footing * chance.normal(traces)
