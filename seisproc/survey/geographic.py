"""Longitudes and latitudes as metres on a local plane."""

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError

ARC_SECONDS, DEGREES, PACKED = CODES = 2, 3, 4  # at bytes 89-90; packed is DDDMMSS
_EQUATORIAL_RADIUS, _SQUARED_ECCENTRICITY = 6378137, 6.69437999e-3  # WGS 84


def degrees(angle: Array, code: Array) -> Array:
    whole, rest = np.divmod(np.abs(angle), 1e4)
    unpacked = np.sign(angle) * (whole + rest // 100 / 60 + rest % 100 / 3600)
    return np.select([code == ARC_SECONDS, code == PACKED], [angle / 3600, unpacked], angle)


def local_metres(longitude: Array, latitude: Array) -> tuple[Array, Array]:
    """Metres east and north of the middle, on the plane that touches the ellipsoid there."""
    if np.abs(latitude).max() > 90 or np.abs(longitude).max() > 360:
        raise InputError(
            "bytes 89-90 call the coordinates geographic, but they are too large; give --geometry"
        )
    lon, lat = np.radians(longitude), np.radians(latitude)
    middle_lon = np.sort(lon, axis=None)[lon.size // 2]  # a mean would fail at the date line
    middle_lat = np.median(lat)
    normal = _EQUATORIAL_RADIUS / np.sqrt(1 - _SQUARED_ECCENTRICITY * np.sin(lat) ** 2)
    outward = normal * np.cos(lat)
    up = normal * (1 - _SQUARED_ECCENTRICITY) * np.sin(lat)
    north = up * np.cos(middle_lat) - outward * np.cos(lon - middle_lon) * np.sin(middle_lat)
    return outward * np.sin(lon - middle_lon), north - np.median(north)
