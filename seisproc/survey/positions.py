"""Where each trace is: from header words to metres, and back."""

import numpy as np

from seisproc.arrays import Array
from seisproc.survey import geographic, headers
from seisproc.survey.headers import Table

FOOT, US_FOOT = 0.3048, 1200 / 3937  # they differ by 1.2 m at 600 km
SOURCES, RECEIVERS = "sources", "receivers"
END_WORDS = {SOURCES: ("sx", "sy", "selev"), RECEIVERS: ("gx", "gy", "gelev")}
WORDS = (
    "offset",
    "scalco",
    "scalel",
    "counit",
    "sdepth",
    *END_WORDS[SOURCES],
    *END_WORDS[RECEIVERS],
)
_PER_SECOND = ("wevel", "swevel")  # velocities, in the unit of the lengths

NULLS = (-999, -999.25, -9999, -99999, -32768, 9999, 99999)  # that programs write for no value


def length(table: Table, name: str) -> Array:
    """A coordinate or elevation with its scalar applied, in the file's unit."""
    return headers.scaled(table[name].astype(float), table[headers.scalar_of(name)])


def source_depths(table: Table, in_feet: bool) -> Array:
    """Metres below the surface."""
    return length(table, "sdepth") * metres_per_unit(in_feet)


def metres_per_unit(in_feet: bool) -> float:
    return FOOT if in_feet else 1.0


def ends(table: Table, in_feet: bool) -> tuple[Array, Array]:
    """Source and receiver x, y and z in metres, each (trace, 3). A shot in a hole is down there."""
    places = np.empty((2, len(table["sx"]), 3))
    for end, names in enumerate(END_WORDS.values()):
        for axis, name in enumerate(names):
            places[end, :, axis] = length(table, name)
    places[0, :, 2] -= length(table, "sdepth")
    angular = np.isin(table["counit"], geographic.CODES)
    angles = places[:, angular, :2]
    places *= metres_per_unit(in_feet)
    if angular.any():
        degrees = geographic.degrees(angles, table["counit"][angular, None])
        east, north = geographic.local_metres(degrees[..., 0], degrees[..., 1])
        places[:, angular, 0], places[:, angular, 1] = east, north
    return places[0], places[1]


class Ends:
    """The `ends` of any rows, worked out when asked for, since a table of them all is large."""

    def __init__(self, table: Table, in_feet: bool) -> None:
        self._table, self._in_feet = table, in_feet
        # Degrees become metres about the middle of all the rows.
        angular = np.isin(table["counit"], geographic.CODES).any()
        self._all = ends(table, in_feet) if angular else None

    def __call__(self, rows: Array) -> tuple[Array, Array]:
        if self._all:
            return self._all[0][rows], self._all[1][rows]
        return ends({name: self._table[name][rows] for name in WORDS}, self._in_feet)


def has_coordinates(table: Table) -> bool:
    """Whether both ends have positions: stacked data repeat one point, or leave one end at 0."""
    apart = (table["sx"] != table["gx"]) | (table["sy"] != table["gy"])
    sources_set = table["sx"].any() or table["sy"].any() or np.ptp(table["fldr"]) == 0
    receivers_set = table["gx"].any() or table["gy"].any()
    return bool(apart.any() and sources_set and receivers_set)


def offsets(source: Array, receiver: Array) -> Array:
    """Horizontal distances."""
    return np.hypot(*(receiver - source)[:, :2].T)


def stated_offsets(table: Table, in_feet: bool) -> Array:
    """The offset word in metres, with its sign."""
    return table["offset"] * metres_per_unit(in_feet)


def midpoints(table: Table) -> Array:
    """Where stacked traces stand, (trace, 2), in the file's unit. It needs cdpx and cdpy."""
    names = headers.MIDPOINT if table["cdpx"].any() else ("sx", "sy")
    return np.column_stack([length(table, name) for name in names])


def put_end(raw: Array, end: str, metres: Array, in_feet: bool, revision: int) -> None:
    """Write (trace, 4) x, y, surface elevation and depth. The headers keep what is NaN there."""
    x, y, surface, depth = metres.T / metres_per_unit(in_feet)
    x_word, y_word, z_word = END_WORDS[end]
    headers.put_lengths(raw, "scalco", {x_word: x, y_word: np.nan_to_num(y)}, revision)
    surface = np.where(np.isnan(surface), headers.get_length(raw, z_word), surface)
    if end == RECEIVERS:  # whose elevation is the sensor's own
        heights = {z_word: surface - np.nan_to_num(depth)}
    else:
        depth = np.where(np.isnan(depth), headers.get_length(raw, "sdepth"), depth)
        heights = {z_word: surface, "sdepth": depth}
    headers.put_lengths(raw, "scalel", heights)


def feet_to_metres(raw: Array, revision: int) -> None:
    """Rewrite every length in these headers; coordinates that are angles stay."""
    plane = ~np.isin(headers.get(raw, "counit"), geographic.CODES)
    for scalar, rows in (("scalco", plane), ("scalel", slice(None))):
        part = raw[rows]
        vendors = () if revision else headers.MIDPOINT
        names = [name for name in headers.SCALARS[scalar] if name not in vendors]
        metres = {name: FOOT * headers.get_length(part, name) for name in names}
        headers.put_lengths(part, scalar, metres, revision)
        raw[rows] = part
    for name in ("offset", *_PER_SECOND):
        headers.put(raw, name, FOOT * headers.get(raw, name))


def put_offsets(raw: Array) -> None:
    """Make the offset word agree with coordinates that are lengths."""
    sx, sy, gx, gy = (headers.get_length(raw, name) for name in ("sx", "sy", "gx", "gy"))
    side = np.where(gx < sx, -1, 1)
    headers.put(raw, "offset", np.hypot(gx - sx, gy - sy) * side)
    headers.put(raw, "counit", 1)
