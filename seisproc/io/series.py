"""Series in time or depth from tables: wavelets, wells in time, and checkshots."""

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.geometry import FOOT
from seisproc.io.tables import Table, read_table

_TIMES = {"time_ms": 1e-3, "twt_ms": 1e-3, "time_s": 1.0, "twt_s": 1.0}
_DEPTHS = {"depth_m": 1.0, "md_m": 1.0, "depth_ft": FOOT, "md_ft": FOOT}


def _scaled(table: Table, units: dict[str, float]) -> Array:
    index = table.require(*units)
    return table.numbers(index) * next(unit for name, unit in units.items() if table.find(name) == index)


def _in_order(path: str, what: str, places: Array, values: Array) -> tuple[Array, Array]:
    known = np.isfinite(values)
    order = np.argsort(places[known], kind="stable")
    places, values = places[known][order], values[known][order]
    if len(places) < 2:
        raise InputError(f"{path}: fewer than two rows with values")
    if (repeats := places[1:][np.diff(places) == 0]).size:
        raise InputError(f"{path}: the {what} {repeats[0]:g} {'s' if what == 'time' else 'm'} comes twice")
    return places, values


def read_wavelet(path: str) -> tuple[Array, Array]:
    table = read_table(path)
    times, amplitudes = _in_order(path, "time", _scaled(table, _TIMES), table.numbers(table.require("amplitude")))
    if not amplitudes.any():
        raise InputError(f"{path}: the wavelet is all zeros")
    return times, amplitudes


def well_in_time(table: Table) -> tuple[Array, Array]:
    """Seconds and log impedance. Reflectivity is integrated from an impedance of 1."""
    column = table.require("impedance", "reflectivity")
    times, values = _in_order(table.path, "time", _scaled(table, _TIMES), table.numbers(column, blanks=True))
    if table.names[column] == "reflectivity":
        if np.abs(values).max() >= 1:
            raise InputError(f"{table.path}: reflectivity must lie between -1 and 1")
        return times, 2 * np.cumsum(values)
    if values.min() <= 0:
        raise InputError(f"{table.path}: impedance {values.min():g} is not positive; leave unknown cells empty")
    return times, np.log(values)


def read_checkshots(path: str) -> tuple[Array, Array]:
    """Depths in metres and two-way times in seconds."""
    table = read_table(path)
    depths, times = _in_order(path, "depth", _scaled(table, _DEPTHS), _scaled(table, _TIMES | {"owt_ms": 2e-3}))
    if (np.diff(times) <= 0).any():
        raise InputError(f"{path}: times must grow with depth")
    return depths, times
