"""First-break times over rolling ground, from the closed forms for level layers."""

from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array


@dataclass(frozen=True)
class NearSurface:
    """Weathering over one refractor or two. Places are (..., 3) metres."""

    velocities: tuple[float, ...] = (600.0, 2400.0)
    thicknesses: tuple[float, ...] = (12.0,)
    wavelength: float = 400.0  # of the relief, and about that of the layers
    relief: float = 4.0  # metres either way
    swell: float = 0.25  # share by which each layer's thickness varies

    def ground(self, plan: Array) -> Array:
        """Places on the surface, from x and y."""
        phase = 2 * np.pi * plan / self.wavelength
        return np.c_[plan, 100 + self.relief * np.sin(phase[:, 0]) * np.cos(phase[:, 1])]

    def under(self, places: Array) -> Array:
        """(layer, place): how much of each layer lies below."""
        phase = 2 * np.pi * (places[:, 0] + places[:, 1] / 2) / self.wavelength
        whole = [
            h * (1 + self.swell * np.cos(1.3 * phase + n)) for n, h in enumerate(self.thicknesses)
        ]
        depth = self.ground(places[:, :2])[:, 2] - places[:, 2]
        return np.diff((np.cumsum(whole, axis=0) - depth).clip(0), axis=0, prepend=0)

    def times(self, source: Array, receiver: Array) -> Array:
        return np.min(self.waves(source, receiver), axis=0)

    def waves(self, source: Array, receiver: Array) -> Array:
        """(wave, trace): the times of the direct wave and of each head wave."""
        slowness, apart = 1 / np.array(self.velocities), receiver - source
        crossed = self.under(source) + self.under(receiver)
        waves = [np.linalg.norm(apart, axis=1) * slowness[0]]
        for n, own in enumerate(slowness[1:], 1):
            delays = np.sqrt(slowness[:n] ** 2 - own**2) @ crossed[:n]
            waves.append(np.hypot(*apart[:, :2].T) * own + delays)
        return np.array(waves)

    def statics(self, places: Array, datum: float) -> Array:
        """With the deepest refractor's velocity for the replacement."""
        under, slowness = self.under(places), 1 / np.array(self.velocities)
        return -(slowness[:-1] @ under + (places[:, 2] - under.sum(axis=0) - datum) * slowness[-1])


def within_reach(sources: Array, receivers: Array, reach: float) -> tuple[Array, Array]:
    """Both ends of every trace, shot by shot, for the receivers within `reach` metres."""
    near = [receivers[np.hypot(*(receivers - one)[:, :2].T) <= reach] for one in sources]
    return np.repeat(sources, [len(one) for one in near], axis=0), np.vstack(near)
