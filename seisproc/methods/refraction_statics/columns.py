"""The layers under each site: weathering that hardens with depth, over refractors."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from seisproc.arrays import Array

CONTRAST = 1.1  # each layer is at least this many times faster than the one above
DEPTH_SAMPLES = 12  # in an integral through the weathering
THICKNESS_STEPS = 8


class Weathering(NamedTuple):
    """What a static needs from either method, for each site."""

    thickness: Array  # from the ground to the base
    ground_time: Array  # vertical, from the ground to the base
    site_time: Array  # the same from the site, which may be down a hole
    refractor_velocity: Array

    def stretched(self, factor: Array) -> "Weathering":
        times = factor * self.ground_time, factor * self.site_time
        return Weathering(factor * self.thickness, *times, self.refractor_velocity)

    def delayed(self, delays: Array) -> "Weathering":
        """With as much more weathering at each site as delays a head wave by that."""
        slowness = self.ground_time / np.maximum(self.thickness, 1e-9)
        slowness = np.maximum(slowness, 2 / self.refractor_velocity)
        more = delays / _vertical(slowness, 1 / self.refractor_velocity)
        more = np.maximum(more, -self.thickness)
        times = self.ground_time + more * slowness, self.site_time + more * slowness
        return Weathering(self.thickness + more, *times, self.refractor_velocity)


@dataclass(frozen=True)
class Columns:
    surface: Array  # slowness at the ground
    gradient: float  # share of the surface's velocity gained with each metre of depth
    slowness: Array  # (refractor, site)
    tops: Array  # (refractor, site), metres below the ground

    @classmethod
    def from_delays(cls, surface: Array, gradient: float, slowness: Array, delays: Array) -> Self:
        """A delay is the integral of ``sqrt(s**2 - p**2)`` down to the refractor of slowness p."""
        slowness, delays = slowness.copy(), delays.clip(0)
        for upper in reversed(range(len(slowness) - 1)):
            slowness[upper] = np.maximum(slowness[upper], CONTRAST * slowness[upper + 1])
        tops = np.zeros_like(delays)
        columns = cls(surface, gradient, slowness, tops)
        for _ in range(THICKNESS_STEPS):
            tops[0] = delays[0] / columns._mean_vertical_slowness(tops[0], slowness[0])
        for k in range(1, len(tops)):
            tops[k:] = tops[k - 1]
            rest = (delays[k] - columns.time(tops[k - 1], slowness[k])).clip(0)
            tops[k] += rest / _vertical(slowness[k - 1], slowness[k])
        return columns

    def take(self, sites: Array) -> Self:
        slowness, tops = self.slowness[:, sites], self.tops[:, sites]
        return replace(self, surface=self.surface[sites], slowness=slowness, tops=tops)

    def weathering_slowness(self, depth: Array) -> Array:
        return np.maximum(self.surface / (1 + self.gradient * depth), CONTRAST * self.slowness[0])

    def slowness_at(self, depth: Array) -> Array:
        """For (..., site) depths."""
        slowness = self.weathering_slowness(depth)
        for top, own in zip(self.tops, self.slowness):
            slowness = np.where(depth >= top, own, slowness)
        return slowness

    def _mean_vertical_slowness(self, depth: Array, horizontal: Array | float) -> Array:
        share = (np.arange(DEPTH_SAMPLES)[:, None] + 0.5) / DEPTH_SAMPLES
        return _vertical(self.weathering_slowness(share * depth), horizontal).mean(axis=0)

    def time(self, depth: Array, horizontal: Array | float = 0.0) -> Array:
        """From the ground to `depth`: the vertical time, or the delay of a ray of that slowness."""
        weathered = np.minimum(depth, self.tops[0])
        time = weathered * self._mean_vertical_slowness(weathered, horizontal)
        for top, bottom, own in zip(self.tops, [*self.tops[1:], np.inf], self.slowness):
            time += (np.clip(depth, top, bottom) - top) * _vertical(own, horizontal)
        return time

    def weathering(self, refractor: int, depth: Array) -> Weathering:
        """With its base at that refractor, for sites at `depth`."""
        base = self.tops[refractor]
        whole, above = self.time(base), self.time(np.minimum(depth, base))
        return Weathering(base, whole, whole - above, 1 / self.slowness[refractor])


def _vertical(slowness: Array, horizontal: Array | float) -> Array:
    return np.sqrt((slowness**2 - horizontal**2).clip(0))


def diving_length(distance: Array, depths: tuple[Array, Array], gradient: float) -> Array:
    """A direct wave's time over the surface's slowness, where velocity grows linearly with depth.

    ``2 / g * asinh(g * r / (2 * sqrt((1 + g * z1) * (1 + g * z2))))``, which is r if g is 0.
    """
    if not gradient:
        return distance
    faster = np.sqrt((1 + gradient * depths[0]) * (1 + gradient * depths[1]))
    return 2 / gradient * np.arcsinh(gradient * distance / (2 * faster))


def grazing_length(
    distance: Array, depths: tuple[Array, Array], gradient: float, fastest: Array
) -> Array:
    """The same, if the velocity stops growing at `fastest` times the surface's."""
    if not gradient:
        return distance
    diving = np.minimum(distance, 2 / gradient * np.sqrt(fastest**2 - 1))
    return diving_length(diving, depths, gradient) + (distance - diving) / fastest
