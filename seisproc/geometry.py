"""Positions, shots and components, from a table of header words."""

import logging
from collections.abc import Mapping

import numpy as np

from seisproc import headers
from seisproc.arrays import Array, labels, occurrence
from seisproc.errors import InputError

log = logging.getLogger(__name__)

FOOT = 0.3048
WORDS = (
    "fldr", "tracf", "trid", "cdp", "iline", "xline", "offset",
    "scalco", "scalel", "counit", "sx", "sy", "gx", "gy", "selev", "gelev",
)  # fmt: skip
_AUXILIARY, _SENSORS = range(4, 11), range(11, 18)
_VERTICAL, _PRESSURE = 12, 11
Table = Mapping[str, Array]


def positions(table: Table, in_feet: bool) -> tuple[Array, Array]:
    """Source and receiver x, y and z in metres, each (trace, 3)."""
    unit, places = FOOT if in_feet else 1.0, np.empty((2, len(table["sx"]), 3))
    for end, names in enumerate((("sx", "sy", "selev"), ("gx", "gy", "gelev"))):
        for axis, (name, scalar) in enumerate(zip(names, ("scalco", "scalco", "scalel"))):
            places[end, :, axis] = headers.scaled(table[name].astype(float), table[scalar])
    geographic = np.isin(table["counit"], (2, 3, 4))
    angles = (_degrees(places[:, geographic, axis], table["counit"][geographic]) for axis in (0, 1))
    metres = np.stack(_local_metres(*angles), axis=-1) if geographic.any() else 0
    places *= unit
    places[:, geographic, :2] = metres
    return places[0], places[1]


def _degrees(angle: Array, kind: Array) -> Array:
    whole, rest = np.divmod(np.abs(angle), 1e4)
    unpacked = np.sign(angle) * (whole + rest // 100 / 60 + rest % 100 / 3600)
    return np.select([kind == 2, kind == 4], [angle / 3600, unpacked], angle)


def _local_metres(longitude: Array, latitude: Array) -> tuple[Array, Array]:
    """Metres east and north of the survey's middle, on the plane that touches the WGS 84 ellipsoid there."""
    if np.abs(latitude).max() > 90 or np.abs(longitude).max() > 360:
        raise InputError("bytes 89-90 call the coordinates geographic, but they are too large; give --geometry")
    lon, lat = np.radians(longitude), np.radians(latitude)
    lon0, lat0 = np.sort(lon, axis=None)[lon.size // 2], np.median(lat)
    squared_eccentricity = 6.69437999e-3
    normal = 6378137 / np.sqrt(1 - squared_eccentricity * np.sin(lat) ** 2)
    outward, up = normal * np.cos(lat), normal * (1 - squared_eccentricity) * np.sin(lat)
    north = up * np.cos(lat0) - outward * np.cos(lon - lon0) * np.sin(lat0)
    return outward * np.sin(lon - lon0), north - np.median(north)


def has_coordinates(table: Table) -> bool:
    """Whether sources and receivers both have positions: stacked data repeat one point or leave one end at 0."""
    apart = (table["sx"] != table["gx"]) | (table["sy"] != table["gy"])
    receivers_move = np.ptp(table["gx"]) > 0 or np.ptp(table["gy"]) > 0
    sources_set = table["sx"].any() or table["sy"].any() or np.ptp(table["fldr"]) == 0
    return bool(apart.any() and sources_set and (receivers_move or table["gx"].any() or table["gy"].any()))


def components(table: Table) -> Array:
    """Each trace's sensor code: 1 for ordinary seismic traces, and 0 for auxiliary channels."""
    code = table["trid"]
    component = np.select([np.isin(code, _AUXILIARY), np.isin(code, _SENSORS)], [0, code], 1)
    sensors = np.unique(component[component > 1])
    # A dead trace has lost its code; it can only belong to the one sensor there is.
    return np.where(component == 1, sensors[0], component) if len(sensors) == 1 and 1 not in code else component


def chosen_component(table: Table, wanted: int | None) -> Array:
    """The traces to pick or enhance: one component, and no auxiliary channel."""
    component = components(table)
    present = np.unique(component[component > 0]).tolist()
    if not present or (wanted and wanted not in present):
        raise InputError(
            f"no traces of component {wanted or 1}; the identification codes are {np.unique(table['trid'])}"
        )
    chosen = wanted or next((code for code in (_VERTICAL, _PRESSURE) if code in present), present[0])
    if len(present) > 1 and not wanted:
        log.warning(f"there are components {present}; only {chosen} is used (--component chooses another)")
    return component == chosen


def shot_records(table: Table, key: str | None = None) -> Array:
    """Number the shot records from 0. Repeats of a shot, or unlabelled components, become records of their own."""
    record = labels(table[key]) if key else labels(table["fldr"], table["sx"], table["sy"])
    places = (table["gx"], table["gy"], table["gelev"]) if has_coordinates(table) else (table["offset"], table["tracf"])
    if not any(np.ptp(place) for place in places):
        return record
    repeat = occurrence(labels(record, components(table), *places)) * (components(table) > 0)
    if repeat.any():
        log.warning(
            f"{np.count_nonzero(repeat)} traces repeat the shot and receiver of an earlier one, as repeated shots or"
            " unlabelled components do; each repeat is treated as a record of its own"
        )
    return labels(record, repeat)
