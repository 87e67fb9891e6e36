"""A table of statics, looked up by position."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io import pickcolumns
from seisproc.io.geometry.columns import ELEVATION, X, Y
from seisproc.io.tables import Table
from seisproc.messages import log

NULLS = (-999.25, -999, 999, -9999, 9999, -99999, 99999)
KINDS = {"source": ("source", "shot", "s"), "receiver": ("receiver", "geophone", "r", "g")}
NEAR = 0.15  # of the distance between stations: how far a trace may stand from its own
ALONE = 0.5  # metres, where there is one station only
HEIGHT_COUNTS = 1e-6  # so little, that it only chooses among stations in one hole


class Stations:
    """Those of one kind."""

    def __init__(self, places: Array, static_ms: Array) -> None:
        order = np.argsort(_keys(places))
        self.places, self.static_ms = places[order], static_ms[order]

    def exactly_at(self, places: Array) -> Array:
        known, wanted = _keys(self.places), _keys(places)
        found = np.searchsorted(known, wanted).clip(max=len(known) - 1)
        return np.where((self.places[found] == places).all(axis=1), self.static_ms[found], np.nan)

    def nearest_to(self, places: Array, tolerance: float) -> Array:
        nearest = self._tree.query(places, distance_upper_bound=tolerance)[1]
        return np.append(self.static_ms, np.nan)[nearest]

    @cached_property
    def _tree(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(self.places)


@dataclass(frozen=True)
class StationStatics:
    path: str
    stations: dict[str, Stations]  # by kind
    datum: float | None

    @property
    def largest_ms(self) -> float:
        """That any trace can be moved by."""
        return sum(np.nanmax(np.abs(one.static_ms), initial=0) for one in self.stations.values())

    def at(self, kind: str, places: Array) -> Array:
        """Milliseconds for (trace, 3) metres; NaN where there is no station."""
        stations, places = self.stations[kind], _scaled(places)
        static = stations.exactly_at(places)  # as a rule, which spares loading SciPy
        if (astray := np.isnan(static)).any():
            static[astray] = stations.nearest_to(places[astray], self._tolerance)
        return static

    @cached_property
    def _tolerance(self) -> float:
        """In metres."""
        plan = np.unique(self.stations["receiver"].places[:, :2], axis=0)
        if len(plan) == 1:
            return ALONE
        return NEAR * float(np.median(scipy.spatial.KDTree(plan).query(plan, 2)[0][:, 1]))


def _keys(places: Array) -> Array:
    """Each row's bytes as one item, to be searched for."""
    return np.ascontiguousarray(places + 0.0).view("V24").ravel()  # adding 0 makes -0 into 0


def _scaled(places: Array) -> Array:
    return places.round(3) * [1, 1, HEIGHT_COUNTS]


def statics_in(table: Table) -> StationStatics:
    path, kinds, places = table.path, _kinds(table), _scaled(_places(table))
    if (static := pickcolumns.seconds(table, "static")) is None:
        raise InputError(f"{path}: no column static_ms; {table.columns}")
    stations, static_ms = {}, 1e3 * static
    for (line, _), ms in zip(table.rows, static_ms):
        if round(ms, 2) in NULLS:
            raise InputError(
                f"{path}, line {line}: a static of {ms:g} ms is a null; leave it blank"
            )
        if np.isnan(ms):
            log.warning(f"{path}, line {line}: it has no static, and is left out")
    for kind in KINDS:
        if not len(rows := np.flatnonzero((kinds == kind) & np.isfinite(static))):
            raise InputError(f"{path}: no row gives a {kind}'s static")
        stations[kind] = Stations(places[rows], static_ms[rows])
        if len(clash := rows[stations[kind].exactly_at(places[rows]) != static_ms[rows]]):
            line = table.rows[clash[0]][0]
            raise InputError(f"{path}, line {line}: this {kind} has two different statics")
    return StationStatics(path, stations, _datum(table))


def _kinds(table: Table) -> Array:
    meaning = {word: kind for kind, words in KINDS.items() for word in words}
    words = table.text(table.require("kind"))
    for (line, _), word in zip(table.rows, words):
        if word.lower() not in meaning:
            raise InputError(f"{table.path}, line {line}: {word!r} is not source or receiver")
    return np.array([meaning[word.lower()] for word in words])


def _places(table: Table) -> Array:
    columns = [pickcolumns.metres(table, "", axis) for axis in (X, Y, ELEVATION)]
    if columns[0] is None:
        raise InputError(f"{table.path}: no column x; {table.columns}")
    return np.column_stack([0 * columns[0] if one is None else one for one in columns])


def _datum(table: Table) -> float | None:
    if (column := table.find("datum_m", "datum")) is None:
        return None
    stated = table.numbers(column, blanks=True)
    if np.isnan(stated).all():
        return None
    datum, *others = np.unique(stated[np.isfinite(stated)])
    if others:
        raise InputError(f"{table.path}: it has more than one datum, {datum:g} and {others[0]:g} m")
    return float(datum)
