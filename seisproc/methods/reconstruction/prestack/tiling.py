"""Divide a prestack survey into tiles, each with the recorded traces that it reads."""

from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array, groups, joined, labels, rows_of
from seisproc.methods.reconstruction.holdout import WIDE_GAP
from seisproc.methods.reconstruction.prestack.moveout import Velocity
from seisproc.methods.reconstruction.prestack.places import Neighbours, Places, tiles
from seisproc.methods.reconstruction.prestack.tile import Tile
from seisproc.methods.reconstruction.prestack.withheld import Gaps

FEWEST_RECORDED = 30  # traces, from which a covariance can be learned
OFFSET_BANDS = 30  # within which amplitude hardly falls


class Task(NamedTuple):
    reads: Array  # rows of the recorded traces
    tile: Tile


class Recorded(NamedTuple):
    places: Places
    size: Array  # mean absolute amplitude
    period: float  # in samples


class Tiling:
    def __init__(self, recorded: Recorded, wanted: Places, own: Array) -> None:
        """`own` is each wanted trace's row among the `recorded`, or -1."""
        self._recorded, self._wanted, self._own = recorded, wanted, own
        self._neighbours = Neighbours(recorded.places)
        self._ends = [scipy.spatial.KDTree(np.unique(end, axis=0)) for end in recorded.places]
        self._strengths = _shot_strengths(recorded)
        self.tiles = tiles(wanted)  # rows of the wanted traces

    def task(self, rows: Array, velocity: Velocity | None) -> Task:
        wanted, own = rows_of(self._wanted, rows), self._own[rows]
        reads = self._neighbours.of(wanted)
        reads = np.r_[np.setdiff1d(own[own >= 0], reads), reads]  # among many at one place
        order = np.argsort(reads)
        among_known = np.where(own < 0, -1, order[np.searchsorted(reads, own, sorter=order)])
        known, gaps = rows_of(self._recorded.places, reads), self._gaps(rows_of(wanted, own < 0))
        away, shot = self._ends[0].query(joined([known, wanted]).source)
        strength, period = np.where(away > 0, 1, self._strengths[shot]), self._recorded.period
        return Task(reads, Tile(known, wanted, among_known, gaps, strength, period, velocity))

    def _gaps(self, missing: Places) -> Gaps:
        to_shot, to_station = (tree.query(end)[0] for tree, end in zip(self._ends, missing))
        wide = self._neighbours.distance(missing) > WIDE_GAP / 2 * self._neighbours.spacing
        return Gaps(to_shot, to_station, wide)


def _shot_strengths(recorded: Recorded) -> Array:
    """Beside other shots at the same offsets, or a strong shot would pass for erratic noise."""
    level, offset = np.log(recorded.size), recorded.places.offset
    band = labels(np.searchsorted(np.quantile(offset, np.linspace(0, 1, OFFSET_BANDS)), offset))
    excess = level - medians_by(band, level)[band]
    return np.exp(medians_by(labels(*recorded.places.source.T), excess))


def medians_by(label: Array, values: Array) -> Array:
    """Under each label from 0, all of which must occur."""
    return np.array([np.median(values[rows]) for rows in groups(label)])
