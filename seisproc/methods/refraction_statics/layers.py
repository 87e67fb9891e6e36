"""The delay-time model, and the times that it gives."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from seisproc.arrays import Array
from seisproc.methods.refraction_statics.columns import (
    CONTRAST,
    Columns,
    Weathering,
    grazing_length,
)
from seisproc.methods.refraction_statics.lattice import Lattice
from seisproc.methods.refraction_statics.misfit import WILD, scatter
from seisproc.methods.refraction_statics.traveltimes import Traveltimes

UPHOLE = 0.5  # offset over the source's depth, within which the first arrival comes straight up
FEWEST_DIRECT, PLAINLY_DIRECT = 2, 0.2  # picks, and their share of those given to the direct wave
LEAST_SLOWNESS = 1e-4  # seconds a metre: no rock is faster


class Branch(NamedTuple):
    """For each pick, ``time = length * mean slowness + shares * delays + rest``."""

    length: Array
    shares: Array  # (pick, 2): 1 for an end that lies above the refractor, else 0
    rest: Array


@dataclass(frozen=True)
class Layers:
    """Layer 0 is the weathering, and the refractors follow."""

    lattice: Lattice
    slowness: Array  # (layer, node)
    gradient: float  # as in `Columns`
    delays: Array  # (refractor, site), from the ground
    shot_errors: Array

    @cached_property
    def columns(self) -> Columns:
        surface, *below = self.lattice.at_sites(self.slowness).clip(LEAST_SLOWNESS)
        return Columns.from_delays(surface, self.gradient, np.array(below), self.delays)

    def base(self, velocity: float | None) -> int:
        """The refractor that is most like the replacement velocity, or else the deepest."""
        usual = np.median(self.columns.slowness, axis=1)
        return int(np.abs(np.log(usual * velocity)).argmin() if velocity else len(usual) - 1)

    def weathering(self, times: Traveltimes, velocity: float | None) -> Weathering:
        found = self.columns.weathering(self.base(velocity), times.depth)
        return found.stretched(times.steepness)

    def direct(self, times: Traveltimes, gradient: float) -> Branch:
        """From a shot below the weathering, part of the way is at the refractor's speed."""
        base, depth = self.columns.tops[0, times.source], times.depth[times.source]
        weathered = np.where(depth > base, base / np.where(depth > 0, depth, 1), 1)
        ends = np.minimum(depth, base), times.depth[times.receiver]
        contrast = (self.columns.surface / self.columns.slowness[0])[times.source] / CONTRAST
        deepest = np.maximum(base, self.columns.tops[0, times.receiver])
        fastest = np.minimum(1 + gradient * deepest, contrast).clip(1)
        length = grazing_length(weathered * times.distance, ends, gradient, fastest)
        rest = (1 - weathered) * times.distance * self.columns.slowness[0, times.source]
        return Branch(length, np.zeros((len(times), 2)), rest)

    def head(self, times: Traveltimes, refractor: int) -> Branch:
        """An end down a hole is spared the delay above it."""
        ends, columns = np.c_[times.source, times.receiver], self.columns
        below = (times.depth - columns.tops[refractor]).clip(0)
        spared = columns.time(times.depth, columns.slowness[refractor]) * (below == 0)
        length = np.hypot(times.offset, below[times.source] - below[times.receiver])
        return Branch(length, (below == 0)[ends].astype(float), -spared[ends].sum(axis=1))

    def branches(self, times: Traveltimes) -> list[Branch]:
        heads = (self.head(times, k) for k in range(len(self.delays)))
        return [self.direct(times, self.gradient), *heads]

    def arrivals(self, times: Traveltimes, means: sparse.csr_array) -> Array:
        """(layer, pick): when each layer's wave comes. `means` is the lattice's for them."""
        ends, branches = np.c_[times.source, times.receiver], self.branches(times)
        when = np.array([b.length * (means @ s) + b.rest for b, s in zip(branches, self.slowness)])
        for layer, delays in enumerate(self.delays, 1):
            when[layer] += np.sum(branches[layer].shares * delays[ends], axis=1)
        when[1:, is_uphole(times)] = np.inf
        return when + self.shot_errors[times.shot]

    def predict(self, times: Traveltimes) -> Array:
        return self.each(times, np.min)

    def direct_misfit(self, times: Traveltimes) -> float | None:
        """As a share of their times. None if no picks are plainly too early for head waves."""
        arrivals = self.arrivals(times, self.lattice.means(times.source, times.receiver))
        direct, time = arrivals.argmin(axis=0) == 0, times.time
        early = time < arrivals[1:].min(axis=0) - WILD * scatter(time - arrivals.min(axis=0))
        if np.count_nonzero(direct & early) < max(FEWEST_DIRECT, PLAINLY_DIRECT * direct.sum()):
            return None
        return scatter((1 - arrivals[0] / time)[direct])

    def each(self, times: Traveltimes, of_layers: Callable[[Array, int], Array]) -> Array:
        """Some function of each pick's arrivals, found for a few picks at a time."""
        pieces = []
        for some in times.pieces():
            means = self.lattice.means(some.source, some.receiver)
            pieces.append(of_layers(self.arrivals(some, means), 0))
        return np.concatenate(pieces)


def is_uphole(times: Traveltimes) -> Array:
    return times.offset < UPHOLE * times.depth[times.source]
