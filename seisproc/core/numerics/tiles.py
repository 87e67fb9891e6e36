"""Overlapping tiles whose weights add up to one."""

import itertools
import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.filters import ramp


class Tile(NamedTuple):
    where: tuple[slice, ...]
    tapers: tuple[Array, ...]

    @property
    def weight(self) -> Array:
        return reduce(np.multiply.outer, self.tapers).astype(np.float32)

    @property
    def core(self) -> Array:
        """The cells on this side of the middle of each overlap. Every cell is in one core."""
        return reduce(np.logical_and.outer, [taper > 1 / 2 for taper in self.tapers])


def tiles(shape: Sequence[int], size: int, overlap: int) -> list[Tile]:
    """Tiles of at most `size` along each axis, which must be three times the overlap or more."""
    axes = [_spans(length, size, overlap) for length in shape]
    return [Tile(*zip(*spans)) for spans in itertools.product(*axes)]


def _spans(length: int, size: int, overlap: int) -> list[tuple[slice, Array]]:
    count = max(math.ceil((length - overlap) / (size - overlap)), 1)
    edges = np.linspace(0, length - overlap, count + 1).round().astype(int).tolist()
    spans = []
    for n, (begin, end) in enumerate(itertools.pairwise(edges)):
        place = np.arange(begin, end + overlap) + 0.5
        rising = ramp((place - begin) / overlap) if n else np.ones(len(place))
        falling = ramp((end + overlap - place) / overlap) if n < count - 1 else 1
        spans.append((slice(begin, end + overlap), rising * falling))
    return spans
