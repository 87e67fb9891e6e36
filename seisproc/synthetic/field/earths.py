"""Layouts and earths: where the traces are, and when each body wave reaches them."""

from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array
from seisproc.synthetic.field.chance import Chance

EARLIEST_RATIO = 1.25  # of a refractor's velocity to that above it


@dataclass(frozen=True)
class Earth:
    place: Array  # signed offset of each trace, as the time that the direct wave takes
    arrivals: Array  # (wave, trace): the direct wave, then a head wave from each refractor
    first: Array
    delay: Array  # of each station, which later waves share
    speed_up: float  # the fastest refractor's velocity over the top layer's

    @property
    def offset(self) -> Array:
        return np.abs(self.place)


def random_earth(chance: Chance, traces: int, duration: float) -> Earth:
    """An earth whose first arrivals mostly come within `duration` of the nearest one."""
    place = _layout(chance, traces)
    ratios = [
        chance.scale(EARLIEST_RATIO, 5.5) for _ in range(chance.rng.choice([0, 1, 1, 1, 2, 2, 3]))
    ]
    speeds = np.cumprod([1.0, *ratios])
    speeds = speeds ** min(1, np.log(14) / np.log(speeds[-1] + 1e-9))
    reach = np.abs(place).max()
    bends = np.sort([chance.scale(0.025, 0.8) * reach for _ in ratios])
    intercepts = np.r_[0, np.cumsum(-bends * np.diff(1 / speeds))]
    sides = chance.factors(2 * len(speeds), chance.between(0, 0.15)).reshape(-1, 2)  # from dips
    slowness = sides[:, (place > 0).astype(int)] / speeds[:, None]
    relief = 1 + chance.scale(0.01, 0.2) * chance.wander(traces, chance.scale(4, 40))
    arrivals = np.abs(place) * slowness + intercepts[:, None] * relief
    if chance.odds(0.3):  # velocity that grows with depth bends every branch
        bend = chance.scale(0.1, 2) * arrivals.min(axis=0).max()
        arrivals = bend * np.arcsinh(arrivals / bend)
    if chance.odds(0.12):  # a buried source, a borehole or a line that passes the shot by
        arrivals = np.hypot(arrivals, chance.scale(0.05, 1) * arrivals.min(axis=0).max())
    stretch = duration * chance.scale(0.09, 0.85) * (1.6 if chance.odds(0.08) else 1)
    stretch /= max(np.ptp(arrivals.min(axis=0)), 0.3 * min(arrivals.min(axis=0).max(), reach))
    stretch = min(stretch, 2.6 / np.median(np.abs(np.diff(arrivals.min(axis=0))) + 1e-9))
    arrivals = arrivals * stretch
    delay = _station_delays(chance, traces) * np.minimum(arrivals.min(axis=0), 1)
    arrivals = np.maximum(arrivals + delay, 0.3 * arrivals)
    return Earth(place * stretch, arrivals, arrivals.min(axis=0), delay, float(speeds[-1]))


def _layout(chance: Chance, traces: int) -> Array:
    """Signed offsets in stations, in order along the ground."""
    steps = np.ones(traces)
    if chance.odds(
        0.35 if traces <= 24 else 0.12
    ):  # a midpoint gather, or a crooked or broken line
        steps = chance.factors(traces, chance.between(0.2, 0.9))
    if chance.odds(0.15):
        steps[chance.rng.integers(traces, size=2)] += chance.scale(1, 8)
    along = np.cumsum(steps)
    if chance.odds(0.6):
        return along - chance.rng.choice(along) + chance.rng.choice([0.5, 0.5, 0.02, 0.25])
    beyond = chance.scale(0.3, 6) if chance.odds(0.65) else chance.scale(6, 3 * traces)
    return along - along[0] + beyond


def _station_delays(chance: Chance, traces: int) -> Array:
    """Rolling ground, steps at ditches and banks, and each geophone's own footing."""
    rolling = chance.scale(0.01, 0.3) * chance.wander(traces, chance.scale(1.5, 15))
    banks = np.cumsum(chance.some(traces, 0.015) * chance.normal(traces)) * chance.scale(0.02, 0.3)
    footing = chance.scale(0.005, 0.06) if chance.odds(0.8) else chance.between(0.06, 0.16)
    return rolling + banks - banks.mean() + footing * chance.normal(traces)
