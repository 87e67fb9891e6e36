"""Where shots and receivers stand: stations, receiver lines, and the two sides of each shot."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisproc.arrays import Array, groups, labels
from seisproc.survey import neighbours, stations

BIN_EDGE = 0.71  # stations; offsets often lie on wholes and simple fractions, so edges must not
# Offset bins are a station wide this many stations out, and then widen in proportion.
EVEN_BINS = 20
# A bin needs enough traces for a median. The curve bends near the source, so fewer do there.
NEAR_STATIONS, NEAR_FOLD, FAR_FOLD = 6, 4, 16


@dataclass(frozen=True)
class Spread:
    shot: Array  # each trace's record, numbered from 0
    source: Array  # (trace, 2) metres
    receiver: Array
    located: bool = True  # false if positions hold within each record only
    in_metres: bool = True  # false if they only count channels
    rise: Array | float = 0.0  # of each receiver above its source

    def take(self, rows: Array) -> "Spread":
        rise = self.rise[rows] if isinstance(self.rise, np.ndarray) else self.rise
        ends = self.source[rows], self.receiver[rows]
        return Spread(labels(self.shot[rows]), *ends, self.located, self.in_metres, rise)

    @cached_property
    def offset(self) -> Array:
        """The straight distance from source to receiver, height included."""
        distance = np.hypot(np.hypot(*(self.receiver - self.source).T), self.rise)
        return np.round(distance, 6)  # so that equal offsets stay equal on a turned map

    @cached_property
    def _steps(self) -> Array:
        return stations.nearest_steps(self.shot, self.receiver)

    @cached_property
    def spacing(self) -> float:
        """The usual distance between receivers, in metres."""
        return float(np.median(np.hypot(*self._steps.T))) if len(self._steps) else 1.0

    @cached_property
    def direction(self) -> Array:
        """Unit vector along the receiver lines."""
        return stations.commonest_direction(self._steps)

    @property
    def sideways(self) -> Array:
        """Unit vector across the receiver lines."""
        return self.direction[::-1] * [-1, 1]

    def along(self, places: Array) -> Array:
        """Metres along the line from its first receiver."""
        return places[:, :2] @ self.direction - (self.receiver @ self.direction).min()

    @cached_property
    def _receiver_lines(self) -> Array | None:
        """None for nodes, which stand on no lines."""
        along, across = self.receiver @ self.direction, self.receiver @ self.sideways
        rows = max(groups(self.shot), key=len)
        if not stations.is_areal(along[rows], across[rows], self.spacing):
            return np.zeros(len(along), np.int32)
        line = stations.clusters(across, stations.BETWEEN_LINES * self.spacing)
        width = np.average([np.ptp(across[own]) for own in groups(line)], weights=np.bincount(line))
        return line if width < stations.WIDEST_LINE * self.spacing else None

    @cached_property
    def line(self) -> Array:
        """Receiver lines, numbered from 0: just one for a 2-D survey, however crooked.

        Among nodes, a pair of opposite quadrants round each shot stands for a line.
        """
        if self._receiver_lines is not None:
            return self._receiver_lines
        left = (self.receiver - self.source) @ self.sideways >= 0
        return (left == self.forward).astype(np.int32)

    @cached_property
    def station(self) -> Array:
        """Receiver stations, numbered from 0 along the line. Each node is one."""
        if not self.located:
            return np.arange(len(self.shot))
        if self._receiver_lines is None:
            return labels(*self.receiver.T)
        gap, widest = stations.SAME_PLACE * self.spacing, stations.WIDEST_STATION * self.spacing
        return labels(self.line, stations.clusters(self.receiver @ self.direction, gap, widest))

    @cached_property
    def forward(self) -> Array:
        """Whether each receiver lies ahead of its source along the line."""
        return (self.receiver - self.source) @ self.direction >= 0

    @cached_property
    def branch(self) -> Array:
        """One side of one shot on one receiver line: along it, arrivals come later with offset."""
        return labels(self.shot, self.line, self.forward)

    @cached_property
    def records(self) -> list[Array]:
        """The rows of each record, branch by branch and outward from the source."""
        return np.split(self.shot_order, np.cumsum(np.bincount(self.shot))[:-1])

    @cached_property
    def shot_order(self) -> Array:
        return np.lexsort((*self.receiver.T, self.offset, self.branch)).astype(np.int32)

    @cached_property
    def along_shot(self) -> neighbours.Matrix:
        """Sums the traces beside each, on its side of its shot. Among nodes, the nearest."""
        if self._receiver_lines is None:
            return neighbours.under_nearby(self.station, self.station_places, self.shot)
        return neighbours.in_order(self.shot_order, self.branch)

    @cached_property
    def along_receiver(self) -> neighbours.Matrix:
        """Sums the same receiver's traces under the nearest other shots on that side of it."""
        side = 2 * self.station + self.forward * (self._receiver_lines is not None)
        return neighbours.under_nearby(self.shot, self.shot_places, side)

    @cached_property
    def shot_places(self) -> Array:
        return self.source[[rows[0] for rows in self.records]]

    @cached_property
    def station_places(self) -> Array:
        sums = np.column_stack([np.bincount(self.station, axis) for axis in self.receiver.T])
        return np.asarray(sums / np.bincount(self.station)[:, None])

    @cached_property
    def around_station(self) -> neighbours.Matrix:
        """Sums the stations round each station."""
        return neighbours.inverse_distance(self.station_places, self.station_places, self.spacing)

    @cached_property
    def around_shot(self) -> neighbours.Matrix:
        """Sums the stations round each shot."""
        return neighbours.inverse_distance(self.shot_places, self.station_places, self.spacing)

    def order_on_ground(self, rows: Array) -> Array:
        """The order that puts `rows` line by line, and each line from one end to the other."""
        return np.lexsort((self.receiver[rows] @ self.direction, self.line[rows]))

    @cached_property
    def offset_bin(self) -> Array:
        """Bins that are narrow near the source, wider far out, and never nearly empty."""
        steps = self.offset / self.spacing
        widening = EVEN_BINS + EVEN_BINS * np.log(np.maximum(steps, EVEN_BINS) / EVEN_BINS)
        fine = labels(np.floor(np.where(steps < EVEN_BINS, steps, widening) - BIN_EDGE))
        filling = np.bincount(fine, np.where(steps < NEAR_STATIONS, 1 / NEAR_FOLD, 1 / FAR_FOLD))
        return labels(np.floor(np.cumsum(filling) - filling))[fine]

    def _shot_stations(self) -> Array:
        """The receiver station at which each shot stands; -1 where there is none."""
        places = self.station_places
        along, near = places @ self.direction, stations.SAME_PLACE * self.spacing
        found = np.full(len(self.records), -1)
        for shot, rows in enumerate(self.records):
            source = self.source[rows[0]]
            abreast = np.flatnonzero(np.abs(along - source @ self.direction) < near)
            distance = np.hypot(*(places[abreast] - source).T)
            if (distance < near).any():
                found[shot] = abreast[distance.argmin()]
        return found

    @cached_property
    def reciprocal(self) -> Array:
        """The trace with source and receiver exchanged; -1 where there is none."""
        if not self.located:
            return np.full(len(self.shot), -1)
        fired_at, count = self._shot_stations()[self.shot], int(self.station.max()) + 1
        pair = fired_at * count + self.station
        exchanged = self.station.astype(np.int64) * count + fired_at
        order = np.argsort(pair, kind="stable")
        other = order[np.searchsorted(pair[order], exchanged).clip(max=len(pair) - 1)]
        exists = (fired_at >= 0) & (fired_at != self.station) & (pair[other] == exchanged)
        return np.where(exists, other, -1).astype(np.int32)
