"""Picks as times between sites, which are the distinct places of sources and receivers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.spatial import KDTree

from seisproc.arrays import Array, joined, labels, rows_of, spaced
from seisproc.errors import InputError

SHOTS_MEASURED = 8  # enough for a median spacing
SAME_SITE = 0.1  # station spacings: how far a surveyed position may wander between shots
STEEP = 0.3  # a shot lower than its nearest receivers by such a slope is down a hole
WEIGHT_RANGE = 3.0  # no pick counts as more than this many times surer, or less sure, than usual
ROWS_AT_ONCE = 50_000
SLOPE_SITES, NARROW = 15, 0.2  # give the ground's slope; a spread so narrow gives none across it
FEWEST_PICKS = 12  # two velocities and some delays, with a pick or two to withhold


class GivenPicks(NamedTuple):
    """One row for each trace, in metres and seconds. What is not known is NaN."""

    source: Array  # (row, 3); a shot in a hole is down there
    receiver: Array
    time: Array
    uncertainty: Array
    shot: Array
    depth: Array  # of the source below the ground
    uphole: Array


@dataclass(frozen=True)
class Traveltimes:
    sites: Array  # (site, 3) metres
    depth: Array  # of each site below the ground
    spacing: float  # metres between receivers
    shots: int
    source: Array  # for each row, its sites and its shot, numbered from 0
    receiver: Array
    shot: Array
    time: Array  # seconds, or NaN
    doubt: Array  # uncertainty over the usual one

    def __len__(self) -> int:
        return len(self.time)

    def take(self, rows: Array | slice) -> Self:
        names = ("source", "receiver", "shot", "time", "doubt")
        return replace(self, **{name: getattr(self, name)[rows] for name in names})

    def pieces(self) -> Iterator[Self]:
        return (self.take(slice(n, n + ROWS_AT_ONCE)) for n in range(0, len(self), ROWS_AT_ONCE))

    @cached_property
    def offset(self) -> Array:
        x, y, _ = self.sites.T
        return np.hypot(x[self.receiver] - x[self.source], y[self.receiver] - y[self.source])

    @cached_property
    def distance(self) -> Array:
        return np.hypot(self.offset, self.sites[self.receiver, 2] - self.sites[self.source, 2])

    @property
    def stations(self) -> Array:
        """The sites of the sources, and then those of the receivers."""
        return np.r_[np.unique(self.source), np.unique(self.receiver)]

    @property
    def ground(self) -> Array:
        """The elevation of the surface at each site."""
        return self.sites[:, 2] + self.depth

    @cached_property
    def steepness(self) -> Array:
        """At each site, the vertical thickness of a layer that is 1 thick square to the ground."""
        plan = self.sites[:, :2]
        near = KDTree(plan).query(plan, min(SLOPE_SITES, len(plan)))[1]
        apart, rise = (
            one[near] - one[near].mean(axis=1, keepdims=True) for one in (plan, self.ground)
        )
        slope = np.linalg.pinv(apart, rcond=NARROW) @ rise[..., None]
        return np.asarray(np.sqrt(1 + np.sum(slope**2, axis=(1, 2)).clip(0, 1)))

    def by_site(self, values: Array | None = None) -> Array:
        """The sum of the rows' values at each site, or else the count of its rows."""
        ends = self.source, self.receiver
        return np.add(*(np.bincount(end, values, len(self.sites)) for end in ends))


def between_sites(given: GivenPicks) -> tuple[Traveltimes, Array]:
    """The times, and which given rows they begin with. Uphole times follow as picks of their own.

    Rows far outside the picked area are left out, such as auxiliary channels at the origin.
    """
    rows = np.flatnonzero(_within_reach(given))
    if len(rows) < len(given.time):
        given = rows_of(given, rows)
    shot = labels(np.nan_to_num(given.shot), *given.source.T)
    spacing = _spacing(shot, given.receiver)
    given, shot = _with_upholes(given, shot)
    sites, source, receiver = _sites(given.source, given.receiver, SAME_SITE * spacing)
    depth = _depths(sites, source, np.unique(receiver), given.depth, spacing)
    ends = source, receiver, shot
    doubt = _doubt(given.uncertainty)
    return Traveltimes(sites, depth, spacing, shot.max() + 1, *ends, given.time, doubt), rows


def _within_reach(given: GivenPicks) -> Array:
    distance = np.linalg.norm(given.receiver - given.source, axis=1)
    if not (distance > 0).any():
        raise InputError("the picks have no coordinates; give them to `pick` with --geometry")
    picked = (given.time > 0) & (distance > 0)
    if (count := np.count_nonzero(picked)) < FEWEST_PICKS:
        cause = f"{count} usable picks are too few, as a model needs {FEWEST_PICKS}"
        raise InputError(f"{cause}; run `svi` first, or give `pick` a --guide or --edits")
    reach, inside = distance[picked].max(), np.isfinite(distance)
    for axis in range(2):
        ends = given.source[:, axis], given.receiver[:, axis]
        low, high = min(end[picked].min() for end in ends), max(end[picked].max() for end in ends)
        for end in ends:
            inside &= (end >= low - reach) & (end <= high + reach)
    return inside


def _spacing(shot: Array, receiver: Array) -> float:
    """Within shots, where positions that wander between them cannot pass for neighbours."""
    some = [receiver[shot == n] for n in spaced(shot.max() + 1, SHOTS_MEASURED)]
    for spreads in (some, [receiver]):
        distinct = [np.unique(places, axis=0) for places in spreads]
        steps = [KDTree(one).query(one, 2)[0][:, 1] for one in distinct if len(one) > 1]
        if steps:
            return float(np.median(np.concatenate(steps)))
    raise InputError("all the picks are at one receiver; give its coordinates with --geometry")


def _with_upholes(given: GivenPicks, shot: Array) -> tuple[GivenPicks, Array]:
    timed = np.flatnonzero((given.uphole > 0) & (given.depth > 0))
    if not len(timed):
        return given, shot
    rows = timed[np.unique(shot[timed], return_index=True)[1]]
    holes = rows_of(given, rows)
    heads = holes.source + np.outer(holes.depth, [0, 0, 1])
    holes = holes._replace(receiver=heads, time=holes.uphole, uncertainty=np.nan * holes.time)
    return joined([given, holes]), np.r_[shot, shot[rows]]


def _sites(source: Array, receiver: Array, radius: float) -> tuple[Array, Array, Array]:
    """Places within `radius` of one another are one site, which a receiver's place stands for."""
    (receivers, receiver), (sources, source) = _distinct(receiver), _distinct(source)
    places = np.vstack([receivers, sources])
    tree, leader = KDTree(places), np.arange(len(places))
    free = tree.query(places, 2)[0][:, 1] <= radius
    for n in np.flatnonzero(free):
        if free[n]:
            near = np.array(tree.query_ball_point(places[n], radius))
            leader[near[free[near]]], free[near] = n, False
    site = labels(leader)
    return places[np.unique(leader)], site[len(receivers) + source], site[receiver]


def _distinct(places: Array) -> tuple[Array, Array]:
    label = labels(*places.T)
    distinct = np.empty((label.max() + 1, 3))
    distinct[label] = places
    return distinct, label


def _depths(sites: Array, source: Array, receivers: Array, stated: Array, spacing: float) -> Array:
    """As stated. Or else below the top of the same hole, or below the receivers round about."""
    z = sites[:, 2]
    hole = labels(*np.round(sites[:, :2] / (SAME_SITE * spacing)).T)
    top = np.full(hole.max() + 1, -np.inf)
    np.maximum.at(top, hole, z)
    away, nearest = KDTree(sites[receivers, :2]).query(sites[:, :2], 2)
    beside = top[hole][receivers[nearest]]
    slope_allows = STEEP * away[:, 0] + np.ptp(beside, axis=1)
    sunk = (away[:, 0] <= spacing) & (beside.min(axis=1) - z > slope_allows)
    depth = np.where(sunk, beside.mean(axis=1), top[hole]) - z
    known = np.isfinite(stated) & (stated > 0)
    depth[source[known]] = stated[known]
    return depth


def _doubt(uncertainty: Array) -> Array:
    stated = uncertainty > 0
    usual = np.median(uncertainty[stated]) if stated.any() else 1
    doubt = np.where(stated, uncertainty / usual, 1).astype(np.float32)
    return doubt.clip(1 / WEIGHT_RANGE, WEIGHT_RANGE)
