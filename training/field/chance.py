"""Random draws in the shapes that the field gathers need."""

from collections.abc import Sequence

import numpy as np

from seisproc.arrays import Array


class Chance:
    def __init__(self, seed: int | Sequence[int]) -> None:
        self.rng = np.random.default_rng(seed)

    def odds(self, probability: float) -> bool:
        return self.rng.random() < probability

    def between(self, low: float, high: float) -> float:
        return self.rng.uniform(low, high)

    def scale(self, low: float, high: float) -> float:
        """Even in the logarithm, as suits a size that spans decades."""
        return low * (high / low) ** self.rng.random()

    def sign(self) -> int:
        return 1 if self.odds(0.5) else -1

    def normal(self, *shape: int) -> Array:
        return self.rng.standard_normal(shape, np.float32)

    def factors(self, count: int, scatter: float) -> Array:
        """Near 1, with that standard deviation in the logarithm."""
        return np.exp(scatter * self.normal(count))

    def some(self, count: int, share: float) -> Array:
        return self.rng.random(count) < share

    def wander(self, count: int, length: float) -> Array:
        """A smooth curve of about unit size that changes over `length` places."""
        phases = self.rng.uniform(0, 2 * np.pi, (4, 1))
        turns = self.normal(4, 1) / length * np.arange(count)
        return np.cos(turns + phases).sum(axis=0) / np.sqrt(2)
