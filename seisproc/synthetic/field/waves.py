"""The waves of a shot, each scaled against the first arrival on its trace."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import ramp
from seisproc.synthetic.field.chance import Chance
from seisproc.synthetic.field.earths import Earth
from seisproc.synthetic.field.noises import coloured
from seisproc.synthetic.field.wavelets import (
    LEAD,
    TIME,
    Source,
    laid,
    random_source,
    wave_train,
)


class Waves:
    """Builds one gather on `time`, with a period for each trace."""

    def __init__(self, chance: Chance, earth: Earth, source: Source, time: Array) -> None:
        self.chance, self.earth, self.source, self.time = chance, earth, source, time
        self.count = len(earth.first)
        self.far = earth.offset / earth.offset.max()
        absorbed = np.log(self.far + 0.05) * chance.between(-0.03, 0.22)
        coupling = chance.scale(0.01, 0.12) * chance.normal(self.count)
        self.period = np.exp(absorbed - np.median(absorbed) + coupling)

    def _after(self, onset: Array, period: Array | float = 1.0) -> Array:
        scale = (1 / (period * self.period)).astype(np.float32)[:, None]
        return (self.time - onset.astype(np.float32)[:, None]) * scale

    def _wave(
        self, table: Array, onset: Array, size: Array | float, period: float = 1.0
    ) -> Samples:
        patchy = np.exp(self.chance.scale(0.05, 0.5) * self.chance.wander(self.count, 5))
        return laid(table, self._after(onset, period)) * (size * patchy).astype(np.float32)[:, None]

    def _pulse(self, onset: Array, size: Array | float, period: float = 1.0) -> Samples:
        table = self.source.far if self.chance.odds(0.6) else random_source(self.chance).near
        if not self.source.two_sided:
            table = table * ramp(8 * (TIME - LEAD)).astype(np.float32)
        return self.chance.sign() * self._wave(table, onset, size, period)

    def first_arrival(self) -> Samples:
        after, far = self._after(self.earth.first), self.far.astype(np.float32)[:, None] ** 0.5
        ahead = self.source.precursor * self.source.first_lobe
        near_wave, far_wave = (
            laid(own + ahead, after) for own in (self.source.near, self.source.far)
        )
        return (1 - far) * near_wave + far * far_wave

    def other_branches(self) -> Samples:
        """Slower branches go on past their crossovers, often stronger than the head wave."""
        chance, first = self.chance, self.earth.first
        total = np.zeros((self.count, len(self.time)), np.float32)
        for onset in self.earth.arrivals[:-1]:
            behind = (onset - first) * (onset > self.earth.arrivals[-1])
            size = chance.scale(0.4, 8) * ramp(behind / chance.scale(0.2, 2))
            total += self._wave(self.source.far, onset, size, chance.between(0.9, 1.4))
        return total

    def crossing_branches(self) -> Samples:
        """Each branch keeps its size, so a deeper head wave comes up through a stronger one."""
        chance, arrivals = self.chance, self.earth.arrivals
        sizes = np.cumprod([1 / chance.scale(0.7, 4) for _ in arrivals])
        leading = arrivals.argmin(axis=0)
        total = np.zeros((self.count, len(self.time)), np.float32)
        for n, onset in enumerate(arrivals):
            fading = np.exp(-(onset - self.earth.first) / chance.scale(2, 30))
            size = np.minimum(sizes[n] / sizes[leading], 6) * fading * (leading != n)
            total += self._wave(self.source.far, onset, size)
        return total

    def reflections(self) -> Samples:
        chance, first = self.chance, self.earth.first
        total = np.zeros((self.count, len(self.time)), np.float32)
        for _ in range(chance.rng.integers(4)):  # and multiples
            onset = np.hypot(first * chance.between(1, 1.6), chance.between(0, 4))
            lag = chance.between(0.6, 2.5)
            total += self._pulse(onset + lag, chance.scale(0.3, 3), chance.between(0.8, 1.5))
        return total

    def ground_roll(self) -> Samples:
        chance, earth = self.chance, self.earth
        total = np.zeros((self.count, len(self.time)), np.float32)
        for _ in range(chance.rng.integers(4)):
            path = earth.first if chance.odds(0.5) else earth.arrivals[0]
            onset = path * chance.between(1.25, 3) + chance.between(0.1, 0.8)
            size = chance.scale(0.7, 25) ** ramp((onset - earth.first) / chance.scale(0.7, 3))
            table = chance.sign() * wave_train(chance)
            total += self._wave(table, onset, size, chance.scale(0.9, 3))
        return total

    def coda(self) -> Samples:
        """Scattered energy, which differs from trace to trace and grows behind the arrival."""
        chance = self.chance
        begins = chance.between(0.2, 0.9)
        after = np.maximum(self._after(self.earth.first) - begins, 0)
        swell = after / (after + np.float32(chance.scale(0.4, 4)))
        envelope = swell * np.exp(-after * np.float32(chance.scale(0.02, 0.5)))
        scattered = coloured(chance, self.count, self.time, chance.between(0.7, 1.2), 0.35)
        return chance.scale(0.1, 2.5) * envelope * scattered

    def air_wave(self, onset: Array) -> Samples:
        """High in frequency, and mostly faint where it comes before the ground's arrival."""
        chance = self.chance
        early = chance.scale(0.03, 1.2)
        size = np.where(onset < self.earth.first + 1, early, chance.scale(early, 5))
        table = wave_train(chance) if chance.odds(0.6) else random_source(chance).near
        return chance.sign() * self._wave(table, onset, size, chance.scale(0.08, 0.45))

    def faint_p_waves(self) -> Samples:
        """On a shear-wave record, a ragged train comes ahead of the arrival that people pick."""
        chance, first = self.chance, self.earth.first
        onset = first / (1 + chance.scale(0.12, 1.8))
        if chance.odds(0.5):  # P waves have refractors of their own
            bend = chance.scale(0.3, 3) * onset.max()
            onset = bend * np.arcsinh(onset / bend)
        size = chance.scale(0.03, 0.25) * (self.far + 0.1) ** chance.between(-0.2, 0.3)
        leak = chance.factors(self.count, 0.4) * np.sign(chance.wander(self.count, 3) + 0.7)
        period = chance.between(0.4, 0.9)
        table = wave_train(chance) if chance.odds(0.6) else random_source(chance).near
        waves = self._wave(table, onset, size * leak, period)
        scattered = coloured(chance, self.count, self.time, 1 / period, 0.4)
        gate = ramp(self._after(onset)) * size[:, None].astype(np.float32)
        return waves + scattered * gate * chance.between(0.1, 0.8)
