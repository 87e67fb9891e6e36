"""A table of statics, looked up by position."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io import pickcolumns
from seisproc.io.geometry.columns import ELEVATION, X, Y
from seisproc.io.tables import Table, read_table

KINDS = {"source": ("source", "shot", "s"), "receiver": ("receiver", "geophone", "r", "g")}
NEAR = 0.15  # of the distance between stations: how far a trace may stand from its own
ALONE = 0.5  # metres, where there is one station only
HEIGHT_COUNTS = 1e-6  # so little, that it only chooses among stations in one hole


@dataclass(frozen=True)
class StationStatics:
    path: str
    trees: dict[str, KDTree]  # by kind
    static_ms: dict[str, Array]
    tolerance: float  # metres
    datum: float | None

    def at(self, kind: str, places: Array) -> Array:
        """Milliseconds for (trace, 3) metres; NaN where there is no station."""
        tree = self.trees[kind]
        nearest = tree.query(_scaled(places), distance_upper_bound=self.tolerance)[1]
        return np.append(self.static_ms[kind], np.nan)[nearest]


def _scaled(places: Array) -> Array:
    return places.round(3) * [1, 1, HEIGHT_COUNTS]


def read_statics(path: str) -> StationStatics:
    table = read_table(path)
    kinds, places = _kinds(table), _scaled(_places(table))
    if (static := pickcolumns.seconds(table, "static")) is None:
        raise InputError(f"{path}: no column static_ms; {table.columns}")
    trees, static_ms = {}, {}
    for kind in KINDS:
        if not len(rows := np.flatnonzero((kinds == kind) & np.isfinite(static))):
            raise InputError(f"{path}: no row gives a {kind}'s static")
        trees[kind], static_ms[kind] = KDTree(places[rows]), 1e3 * static[rows]
        if len(clash := rows[static[rows[trees[kind].query(places[rows])[1]]] != static[rows]]):
            line = table.rows[clash[0]][0]
            raise InputError(f"{path}, line {line}: this {kind} has two different statics")
    tolerance = _tolerance(places[kinds == "receiver", :2])
    return StationStatics(path, trees, static_ms, tolerance, _datum(table))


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


def _tolerance(plan: Array) -> float:
    plan = np.unique(plan, axis=0)
    return NEAR * float(np.median(KDTree(plan).query(plan, 2)[0][:, 1])) if plan[1:].size else ALONE


def _datum(table: Table) -> float | None:
    if (column := table.find("datum_m", "datum")) is None:
        return None
    datum, *others = np.unique(table.numbers(column))
    if others:
        raise InputError(f"{table.path}: it has more than one datum, {datum:g} and {others[0]:g} m")
    return float(datum)
