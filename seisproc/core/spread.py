"""Where shots and receivers stand: stations, receiver lines, and the two sides of each shot."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisproc.arrays import Array, groups, labels, spaced


@dataclass(frozen=True)
class Spread:
    shot: Array  # each trace's record, numbered from 0
    source: Array  # (trace, 2) metres
    receiver: Array
    located: bool = True  # false if positions hold within each record only, so that stations cannot be matched

    @cached_property
    def offset(self) -> Array:
        return np.hypot(*(self.receiver - self.source).T)

    @cached_property
    def records(self) -> list[Array]:
        """The rows of each record, branch by branch and outward from the source."""
        return np.split(self.shot_order, np.cumsum(np.bincount(self.shot))[:-1])

    @cached_property
    def shot_order(self) -> Array:
        return np.lexsort((*self.receiver.T, self.offset, self.branch)).astype(np.int32)

    @cached_property
    def receiver_order(self) -> Array:
        """Station by station, each side's shots outward from the receiver."""
        return np.lexsort((self.shot, self.offset, 2 * self.station + self.forward)).astype(np.int32)

    @cached_property
    def offset_bin(self) -> Array:
        """Bins a station wide near the source, where the curve bends, wider far out, and never nearly empty."""
        stations = self.offset / self.spacing
        fine = labels(np.rint(np.where(stations < 20, stations, 20 + 20 * np.log(np.maximum(stations, 20) / 20))))
        filling = np.bincount(fine, np.where(stations < 6, 1 / 4, 1 / 16))
        return labels(np.floor(np.cumsum(filling) - filling))[fine]

    @cached_property
    def reciprocal(self) -> Array:
        """The trace with source and receiver exchanged; -1 where there is none."""
        if not self.located:
            return np.full(len(self.shot), -1)
        places, shot_station = np.empty((self.station.max() + 1, 2)), np.full(len(self.records), -1)
        places[self.station] = self.receiver
        along, near = places @ self.direction, self.spacing / 4
        for shot, rows in enumerate(self.records):
            source = self.source[rows[0]]
            abreast = np.flatnonzero(np.abs(along - source @ self.direction) < near)
            distance = np.hypot(*(places[abreast] - source).T)
            shot_station[shot] = abreast[distance.argmin()] if (distance < near).any() else -1
        at = shot_station[self.shot]
        key, wanted = at * len(places) + self.station, self.station.astype(np.int64) * len(places) + at
        order = np.argsort(key, kind="stable")
        other = order[np.searchsorted(key[order], wanted).clip(max=len(key) - 1)]
        return np.where((at >= 0) & (at != self.station) & (key[other] == wanted), other, -1).astype(np.int32)

    @cached_property
    def _steps(self) -> Array:
        """The vector from some receivers to the nearest other one of the same record."""
        records, steps = groups(self.shot), [np.zeros((0, 2))]
        for n in spaced(len(records), 8):
            places = np.unique(self.receiver[records[n]], axis=0)
            apart = places[spaced(len(places), 200), None] - places
            distance = np.hypot(apart[..., 0], apart[..., 1])
            nearest = np.where(distance > 0, distance, np.inf).argmin(axis=1)
            steps.append(apart[np.arange(len(apart)), nearest][: len(places) - 1])
        return np.concatenate(steps)

    @cached_property
    def spacing(self) -> float:
        return float(np.median(np.hypot(*self._steps.T))) if len(self._steps) else 1.0

    @cached_property
    def direction(self) -> Array:
        """Unit vector along the receiver lines. Angles are doubled so that opposite steps agree."""
        angles = np.arctan2(self._steps[:, 1], self._steps[:, 0])
        if not len(angles):
            return np.array([1.0, 0.0])
        turns = np.exp(2j * angles)
        tried = turns[spaced(len(turns), 100)]
        commonest = tried[np.argmax((np.abs(tried[:, None] - turns) < 0.7).sum(axis=1))]
        angle = np.angle(turns[np.abs(turns - commonest) < 1.5].sum()) / 2
        return np.array([np.cos(angle), np.sin(angle)])

    @cached_property
    def station(self) -> Array:
        """Receiver stations, numbered from 0 along the line. Positions may wander a little between shots."""
        if not self.located:
            return np.arange(len(self.shot))
        along = _clusters(self.receiver @ self.direction, self.spacing / 4, self.spacing * 0.8)
        return labels(self.line, along)

    @cached_property
    def line(self) -> Array:
        """Receiver lines, numbered from 0: just one for a 2-D survey, however crooked."""
        along, across = self.receiver @ self.direction, self.receiver @ (self.direction[::-1] * [-1, 1])
        rows = max(groups(self.shot), key=len)
        sideways = np.abs(np.diff(across[rows][np.lexsort((across[rows], np.round(along[rows] / self.spacing / 2)))]))
        areal = len(rows) > 3 and np.ptp(along[rows]) + np.ptp(across[rows]) < 0.9 * self.spacing * (len(rows) - 1)
        if areal and np.mean(sideways > 0.9 * self.spacing) > 0.1:
            return _clusters(across, 0.6 * self.spacing, np.inf)
        return np.zeros(len(along), np.int32)

    @cached_property
    def forward(self) -> Array:
        """Whether each receiver lies ahead of its source along the line."""
        return (self.receiver - self.source) @ self.direction >= 0

    @cached_property
    def branch(self) -> Array:
        """One side of one shot on one receiver line: along it, first arrivals come later with offset."""
        return labels(self.shot, self.line, self.forward)

    def take(self, rows: Array) -> "Spread":
        return Spread(labels(self.shot[rows]), self.source[rows], self.receiver[rows], self.located)


def _clusters(values: Array, gap: float, widest: float) -> Array:
    """Number values that lie within `gap` of the next, in clusters no wider than `widest`."""
    distinct, rank = np.unique(values, return_inverse=True)
    begins = np.diff(distinct, prepend=-np.inf) > gap
    cluster = np.cumsum(begins) - 1
    return labels(cluster, (distinct - distinct[begins][cluster]) // widest)[rank]
