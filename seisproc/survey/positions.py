"""Where each trace is: from header words to metres, and back."""

import numpy as np

from seisproc.arrays import Array
from seisproc.survey import geographic, headers
from seisproc.survey.headers import Table

FOOT = 0.3048
SOURCES, RECEIVERS = "sources", "receivers"
END_WORDS = {SOURCES: ("sx", "sy", "selev"), RECEIVERS: ("gx", "gy", "gelev")}
WORDS = ("offset", "scalco", "scalel", "counit", *END_WORDS[SOURCES], *END_WORDS[RECEIVERS])


def metres_per_unit(in_feet: bool) -> float:
    return FOOT if in_feet else 1.0


def ends(table: Table, in_feet: bool) -> tuple[Array, Array]:
    """Source and receiver x, y and z in metres, each (trace, 3)."""
    places = np.empty((2, len(table["sx"]), 3))
    for end, names in enumerate(END_WORDS.values()):
        for axis, (name, scalar) in enumerate(zip(names, ("scalco", "scalco", "scalel"))):
            places[end, :, axis] = headers.scaled(table[name].astype(float), table[scalar])
    angular = np.isin(table["counit"], geographic.CODES)
    angles = places[:, angular, :2]
    places *= metres_per_unit(in_feet)
    if angular.any():
        degrees = geographic.degrees(angles, table["counit"][angular, None])
        east, north = geographic.local_metres(degrees[..., 0], degrees[..., 1])
        places[:, angular, 0], places[:, angular, 1] = east, north
    return places[0], places[1]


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
    names = ("cdpx", "cdpy") if table["cdpx"].any() else ("sx", "sy")
    axes = [headers.scaled(table[name].astype(float), table["scalco"]) for name in names]
    return np.column_stack(axes)


def put_end(raw: Array, end: str, metres: Array, in_feet: bool) -> None:
    """Write the sources' or the receivers' x, y and z into trace headers."""
    x, y, z = metres.T / metres_per_unit(in_feet)
    x_word, y_word, z_word = END_WORDS[end]
    headers.put_lengths(raw, "scalco", {x_word: x, y_word: y})
    headers.put_lengths(raw, "scalel", {z_word: z})


def put_offsets(raw: Array) -> None:
    """Make the offset word agree with coordinates that are lengths."""
    sx, sy, gx, gy = (headers.get_length(raw, name) for name in ("sx", "sy", "gx", "gy"))
    side = np.where(gx < sx, -1, 1)
    headers.put(raw, "offset", np.hypot(gx - sx, gy - sy) * side)
    headers.put(raw, "counit", 1)
