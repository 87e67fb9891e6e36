"""The waves of a shot, each scaled against the first arrival on its trace."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import ramp
from training.field.chance import Chance
from training.field.earths import Earth
from training.field.noises import coloured
from training.field.wavelets import (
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
        self.period = self._periods()
        self.strengths = np.cumprod([1 / chance.scale(0.55, 6) for _ in earth.arrivals])

    def _periods(self) -> Array:
        """They change with absorption, the wave that leads, the ground and the coupling."""
        chance, earth = self.chance, self.earth
        direct = np.exp(-(earth.arrivals[0] - earth.first) / chance.scale(0.2, 2))
        logs = np.log(self.far + 0.05) * chance.between(-0.05, 0.25)
        logs += chance.odds(0.5) * chance.between(-0.4, 0.8) * direct
        logs += chance.scale(0.02, 0.25) * chance.wander(self.count, chance.scale(3, 20))
        logs += chance.scale(0.01, 0.12) * chance.normal(self.count)
        return np.exp(logs - np.median(logs))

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
        patchy = self.chance.between(0, 0.5) * self.chance.wander(self.count, 5)
        far = np.clip(self.far**0.5 + patchy, 0, 1).astype(np.float32)[:, None]
        after = self._after(self.earth.first)
        ahead = self.source.precursor * self.source.first_lobe
        near_wave, far_wave = (
            laid(own + ahead, after) for own in (self.source.near, self.source.far)
        )
        return (1 - far) * near_wave + far * far_wave

    def later_branches(self) -> Samples:
        """Slower branches go on past their crossovers, often stronger than the head wave.

        Near a crossover two branches mostly interfere. Else one grows out of the other.
        """
        chance, earth, leading = self.chance, self.earth, self.earth.arrivals.argmin(axis=0)
        interfering, begun = chance.odds(0.6), chance.scale(0.7, 30)
        total = np.zeros((self.count, len(self.time)), np.float32)
        for n, onset in enumerate(earth.arrivals):
            behind = onset - earth.first
            size = np.minimum(self.strengths[n] / self.strengths[leading], 12) * (leading != n)
            size *= np.exp(-behind / np.where(leading < n, begun, chance.scale(3, 40)))
            size *= 1 if interfering else ramp(behind / chance.scale(0.2, 2)) * (leading > n)
            total += self._wave(self.source.far, onset, size, chance.scale(0.85, 1.35))
        return total

    def drop(self) -> Array:
        """For each trace: a fainter head wave that takes the lead stands lower over the noise."""
        return self.strengths[self.earth.arrivals.argmin(axis=0)] ** self.chance.between(0, 1)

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
        early = chance.scale(0.03, 2)
        size = np.where(onset < self.earth.first + 1, early, chance.scale(early, 5))
        table = wave_train(chance) if chance.odds(0.6) else random_source(chance).near
        return chance.sign() * self._wave(table, onset, size, chance.scale(0.08, 0.55))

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
