"""The path of a well: from a deviation survey, or from a track of positions."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.wells.listings import Listing, read_listing
from seisproc.messages import log
from seisproc.survey.positions import FOOT

MEASURED, VERTICAL = "^(md|measured|dept|ahd)(?!.*(tvd|vert|subsea))", "tvd|vertical|^z"
_ANGLES = "^(inc|dev|angle|drift)", "^az"
_TRACK = "^(x|east|dx|ew)", "^(y|north|dy|ns)", VERTICAL
TRUE_LENGTH = 0.1  # share by which a track's length may differ from its measured depths


class Path(NamedTuple):
    """Metres at each station: along the hole, and down, east and north from the well's head."""

    measured: Array
    vertical: Array
    east: Array
    north: Array

    def at(self, depth: Array) -> "Path":
        """At other measured depths. Beyond the last station the hole goes straight on."""
        beyond = np.maximum(depth - self.measured[-1], 0) / np.diff(self.measured)[-1]
        return Path(*(np.interp(depth, self.measured, x) + beyond * (x[-1] - x[-2]) for x in self))


def straight_down(depth: Array, vertical: Array | None = None) -> Path:
    return Path(depth, depth if vertical is None else vertical, 0 * depth, 0 * depth)


def unit_of(name: str) -> float | None:
    """Metres in the unit that a plain title ends with."""
    if name.endswith(("ft", "feet")):
        return FOOT
    return 1.0 if name.endswith(("m", "metres", "meters")) else None


def read_deviation(path: str, metre: float) -> Path:
    """`metre` is the unit of the log's depths, for a table that names none."""
    listing = read_listing(path)
    measured, others = _columns(listing)
    stated = unit_of(listing.names[measured]) if listing.names else None
    values = np.array([listing.columns[n] for n in (measured, *others)])
    values = values[:, np.isfinite(values).all(axis=0)]
    depth, *rest = values[:, np.unique(values[0], return_index=True)[1]]
    if len(depth) < 2:
        raise InputError(f"{path}: a well's path needs two stations or more")
    unit = stated or metre
    if not (stated or unit == 1):
        log.warning(f"{path}: its lengths are taken to be in the unit of the log's depths")
    if len(rest) == 2:
        return _from_angles(path, depth * unit, *rest)
    east, north, down = (unit * (axis - axis[0]) for axis in rest)
    return _from_track(path, Path(depth * unit, down * np.sign(down[-1]), east, north))


def _columns(listing: Listing) -> tuple[int, list[int]]:
    """Measured depth; then inclination and azimuth, or east, north and vertical depth."""
    count, measured = len(listing.columns), listing.find(MEASURED)
    if not listing.names and count in (3, 4):
        order = "depth, inclination, azimuth" if count == 3 else "x, y, z, measured depth"
        log.info(f"{listing.path}: with no header, its columns are taken as {order}")
        return (0, [1, 2]) if count == 3 else (3, [0, 1, 2])
    for patterns in (_ANGLES, _TRACK):
        found = [n for n in map(listing.find, patterns) if n is not None]
        if measured is not None and len(found) == len(patterns):
            return measured, found
    raise InputError(f"{listing.path}: needs columns md, inclination and azimuth; or md, x, y, tvd")


def _from_angles(path: str, depth: Array, inclination: Array, azimuth: Array) -> Path:
    """By minimum curvature. The hole is vertical down to its first station."""
    if inclination.min() < 0 or inclination.max() > 180 or np.abs(azimuth).max() > 360:
        raise InputError(f"{path}: inclinations must lie within 0-180 degrees, and azimuths 360")
    tilt, bearing = np.radians(inclination), np.radians(azimuth)
    heading = np.vstack([np.cos(tilt), np.sin(tilt) * [np.sin(bearing), np.cos(bearing)]])
    half_bend = np.arccos(np.sum(heading[:, 1:] * heading[:, :-1], axis=0).clip(-1, 1)) / 2 + 1e-9
    steps = np.diff(depth) * np.tan(half_bend) / half_bend * (heading[:, 1:] + heading[:, :-1]) / 2
    down, east, north = np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1)
    return _from_surface(Path(depth, down, east, north))


def _from_track(path: str, track: Path) -> Path:
    length = np.linalg.norm(np.diff(track[1:]), axis=0).sum()
    if abs(length / np.ptp(track.measured) - 1) > TRUE_LENGTH:
        raise InputError(f"{path}: the track's length is not that of its measured depths")
    return _from_surface(track)


def _from_surface(path: Path) -> Path:
    """`path` counts from its first station, which lies straight under the head."""
    path = path._replace(vertical=path.vertical + path.measured[0])
    return Path(*(np.r_[0, values] for values in path)) if path.measured[0] > 0 else path
