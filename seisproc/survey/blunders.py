"""Mistakes in picks and positions that the times give away, before any model is fitted."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, groups, labels, rows_of, spaced
from seisproc.survey.positions import NULLS
from seisproc.survey.stations import principal_axes

CURVE_BINS, FEWEST_A_BIN, CURVE_PICKS = 30, 8, 50_000
FEWEST_CHECKED = 3 * FEWEST_A_BIN  # picks
FAR_OFF = 3.0  # times the usual time at that distance, or as much less; no earth varies so
TOO_FAR = 10  # times the spread's reach; a station so far from all the others is not there
CLIFF = 100  # metres from every other station's height
SUSPECT = 3.0  # times the usual shot's misfit, from which other places are tried
CONVINCING = 0.4  # of its misfit where it is booked, that a shot may keep at a better place
FEWEST_PICKS = 8  # of a shot, for it to be located
PLACES_TRIED, LEAST_MOVE = 81, 0.75  # along each axis; and in station spacings
FEWEST_REVERSED = 4  # steps between receivers, over which times fall with offset


class Blunder(NamedTuple):
    kind: str
    rows: Array  # of the picks
    position: Array  # as it is booked
    suggested: Array | None = None  # where the times put it


class Picked(NamedTuple):
    """Metres and seconds, for the picks that have a time."""

    rows: Array
    source: Array  # (pick, 3)
    receiver: Array
    shot: Array
    time: Array

    @property
    def distance(self) -> Array:
        return np.asarray(np.linalg.norm(self.receiver - self.source, axis=1))


NULL_TIME, POSITION, ELEVATION = "null time", "position", "elevation"
MOVED_SHOT, BACK_TO_FRONT, CABLE = "misplaced shot", "spread back to front", "reversed cable"


def blunders(source: Array, receiver: Array, shot: Array, time: Array) -> list[Blunder]:
    """Each kind is sought without the picks that the kinds before it have explained."""
    picked, found = _timed(source, receiver, shot, time), []
    for search in (_null_heights, _stray_stations, _null_times, _reversed_cables, _misplaced_shots):
        if len(picked.rows) >= FEWEST_CHECKED:
            found += (new := list(search(picked)))
            if new:
                explained = np.concatenate([one.rows for one in new])
                picked = rows_of(picked, ~np.isin(picked.rows, explained))
    return found


def _timed(source: Array, receiver: Array, shot: Array, time: Array) -> Picked:
    rows = np.flatnonzero((time > 0) & (source != receiver).any(axis=1))
    return Picked(rows, source[rows], receiver[rows], shot[rows], time[rows])


class _Curve:
    """Median time against distance, in bins of equal count."""

    def __init__(self, distance: Array, time: Array) -> None:
        some = spaced(len(time), CURVE_PICKS)
        order = some[np.argsort(distance[some], kind="stable")]
        bins = np.array_split(order, min(max(len(order) // FEWEST_A_BIN, 2), CURVE_BINS))
        x, t = (np.r_[0, [np.median(values[own]) for own in bins]] for values in (distance, time))
        self.x, self.t = x, np.minimum.accumulate(t[::-1])[::-1]
        far = min(np.searchsorted(x, x[-1] / 2), len(x) - 2)
        self.slope = (self.t[-1] - self.t[far]) / max(x[-1] - x[far], 1e-9)

    def __call__(self, distance: Array) -> Array:
        return np.interp(distance, self.x, self.t) + self.slope * (distance - self.x[-1]).clip(0)


def _stations(places: Array) -> list[Array]:
    return groups(labels(*places.T))


def _null_heights(picked: Picked) -> Iterator[Blunder]:
    """Those at a height that means none, unless other stations lie near it, as on the sea floor."""
    heights = np.unique(np.r_[picked.source[:, 2], picked.receiver[:, 2]])
    null = np.isclose(heights[:, None], NULLS, rtol=0, atol=0.01).any(axis=1)
    for height in heights[null]:
        if np.abs(heights[~null] - height).min(initial=np.inf) > CLIFF:
            for places in (one for one in (picked.receiver, picked.source) if height in one[:, 2]):
                rows = np.flatnonzero(places[:, 2] == height)
                for own in _stations(places[rows]):
                    yield Blunder(ELEVATION, picked.rows[rows[own]], places[rows[own[0]]])


def _stray_stations(picked: Picked) -> Iterator[Blunder]:
    """Those whose times are far too early for their distances. Its height alone may be at fault."""
    distance = picked.distance
    usual = distance < TOO_FAR * np.median(distance)
    curve = _Curve(distance[usual], picked.time[usual])
    slowest = np.maximum(curve(distance), ~usual * distance * curve.t[-1] / curve.x[-1] / TOO_FAR)
    early = slowest > FAR_OFF * picked.time + curve.t[-1]
    offset = np.hypot(*(picked.receiver - picked.source)[:, :2].T)
    for places in (picked.receiver, picked.source) if early.any() else ():
        for own in (own for own in _stations(places) if early[own].mean() > 0.5):
            level = np.median(offset[own] / distance[own]) > 0.5
            yield Blunder(POSITION if level else ELEVATION, picked.rows[own], places[own[0]])


def _null_times(picked: Picked) -> Iterator[Blunder]:
    distance = picked.distance
    curve = _Curve(distance, picked.time)
    late = np.flatnonzero(picked.time > FAR_OFF * (curve(distance) + curve.t[-1]))
    if len(late):
        yield Blunder(NULL_TIME, picked.rows[late], picked.receiver[late[0]])


def _along(picked: Picked) -> Array:
    """The unit vector along which the receivers mostly lie."""
    return principal_axes(picked.receiver[spaced(len(picked.rows), CURVE_PICKS), :2])[:, 0]


def _reversed_cables(picked: Picked) -> Iterator[Blunder]:
    """Runs of receivers on which times fall with offset. A dip does so from one side only."""
    places = picked.receiver[:, :2]
    station = labels(np.round(places @ _along(picked), 2))
    order = np.lexsort((station, picked.shot))
    a, b = order[:-1], order[1:]
    adjacent = (picked.shot[a] == picked.shot[b]) & (station[b] == station[a] + 1)
    a, b, distance = a[adjacent], b[adjacent], picked.distance
    farther = np.sign(distance[b] - distance[a])
    rising = farther * np.sign(picked.time[b] - picked.time[a])
    by_side = [np.bincount(station[a], rising * (farther == way), station.max()) for way in (1, -1)]
    falling = np.flatnonzero((np.add(*by_side) < -1) & (np.maximum(*by_side) <= 1))
    for run in np.split(falling, np.flatnonzero(np.diff(falling) > 2) + 1):
        own = _better_reversed(picked, station, run) if len(run) >= FEWEST_REVERSED else None
        if own is not None:
            ends = picked.receiver[own[[station[own].argmin(), station[own].argmax()]]]
            yield Blunder(CABLE, picked.rows[own], ends[0], ends[1])


def _better_reversed(picked: Picked, station: Array, run: Array) -> Array | None:
    """The picks on the stations near that run whose reversal fits best, if that fits far better."""
    places = np.empty((station.max() + 1, 3))
    places[station] = picked.receiver
    near = np.flatnonzero(np.abs(station - run.mean()) < 2 * len(run) + FEWEST_PICKS)

    def misfit(first: int, last: int) -> float:
        own = station[near]
        turned = np.where((own >= first) & (own <= last), first + last - own, own)
        distance = np.linalg.norm(places[turned] - picked.source[near], axis=1)
        missed = np.abs(picked.time[near] - _Curve(distance, picked.time[near])(distance))
        return float(np.mean(np.sqrt(missed)) ** 2)  # wrong positions cause some wild picks

    firsts = range(max(run[0] - 3, 0), run[0] + 2)
    lasts = range(run[-1], min(run[-1] + 5, len(places)))
    least, first, last = min((misfit(a, b), a, b) for a in firsts for b in lasts)
    own = np.flatnonzero((station >= first) & (station <= last))
    return own if least < CONVINCING * misfit(0, 0) else None


def _suspects(picked: Picked, curve: _Curve) -> list[tuple[Array, float]]:
    """The picks and the misfit of each shot that fits the curve far worse than is usual."""
    residual = picked.time - curve(picked.distance)
    shots = [own for own in groups(picked.shot) if len(own) >= FEWEST_PICKS]
    misfits = [float(_scatter(residual[own])) for own in shots]
    usual = np.median(misfits) if len(shots) > 2 else np.inf
    return [(own, misfit) for own, misfit in zip(shots, misfits) if misfit > SUSPECT * usual]


def _misplaced_shots(picked: Picked) -> Iterator[Blunder]:
    """Those whose times, less any error of the trigger, fit far better from another place."""
    curve = _Curve(picked.distance, picked.time)
    for rows, misfit in _suspects(picked, curve):
        own, booked = rows_of(picked, rows), picked.source[rows[0]]
        places, spacing = _candidates(own)
        distance = np.linalg.norm(own.receiver - places[:, None], axis=2)
        fits = _scatter(own.time - curve(distance))
        best = places[fits.argmin()]
        moved = np.hypot(*(best - booked)[:2]) > LEAST_MOVE * spacing
        if moved and fits.min() < CONVINCING * misfit:
            mirrored = own.receiver.min(axis=0) + own.receiver.max(axis=0) - booked
            turned = np.hypot(*(best - mirrored)[:2]) < spacing
            yield Blunder(BACK_TO_FRONT if turned else MOVED_SHOT, own.rows, booked, best)


def _scatter(residual: Array) -> Array:
    return np.asarray(np.abs(residual - np.median(residual, axis=-1, keepdims=True)).mean(axis=-1))


def _candidates(shot: Picked) -> tuple[Array, float]:
    """Places round the shot's earliest receivers, at its booked height; and their spacing."""
    plan = shot.receiver[:, :2]
    earliest = np.median(plan[np.argsort(shot.time, kind="stable")[:3]], axis=0)
    along, gaps = _along(shot), np.sort(np.hypot(*(plan[:, None] - plan[spaced(len(plan), 20)]).T))
    spacing = float(np.median(gaps[:, 1]))
    across = along[::-1] * [-1, 1]
    steps = spacing * np.linspace(-4, 4, PLACES_TRIED)
    is_areal = np.ptp(plan @ across) > np.ptp(plan @ along) / 4
    sideways = steps[::4] if is_areal else [(shot.source[0, :2] - earliest) @ across]
    places = earliest + np.array([a * along + b * across for a in steps for b in sideways])
    return np.c_[places, np.full(len(places), shot.source[0, 2])], spacing
