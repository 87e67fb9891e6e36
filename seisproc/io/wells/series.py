"""Series in time as tables: wavelets, wells in time, and times against depth."""

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.csvwriter import csv_chunks
from seisproc.io.tables import Table, read_table
from seisproc.messages import log

_TIMES = {"time_ms": 1e-3, "twt_ms": 1e-3, "time_s": 1.0, "twt_s": 1.0}

MIDDLE = 0.15  # share of a wavelet's length, either side of its middle


def _scaled(table: Table, units: dict[str, float]) -> Array:
    """The first of those columns that the table has, times its unit."""
    index = table.require(*units)
    name = next(name for name in units if table.find(name) == index)
    return table.numbers(index) * units[name]


def _in_order(path: str, places: Array, values: Array) -> tuple[Array, Array]:
    known = np.isfinite(values)
    order = np.argsort(places[known], kind="stable")
    places, values = places[known][order], values[known][order]
    if len(places) < 2:
        raise InputError(f"{path}: fewer than two rows with values")
    if (repeats := places[1:][np.diff(places) == 0]).size:
        raise InputError(f"{path}: the time {repeats[0]:g} s comes twice")
    return places, values


def read_wavelet(path: str) -> tuple[Array, Array]:
    """Seconds from the reflector, and amplitudes."""
    table = read_table(path)
    times, amplitudes = _scaled(table, _TIMES), table.numbers(table.require("amplitude"))
    if not amplitudes.any():
        raise InputError(f"{path}: the wavelet is all zeros")
    times, amplitudes = _in_order(path, times, amplitudes)
    peak, middle = times[np.abs(amplitudes).argmax()], (times[0] + times[-1]) / 2
    if times[0] >= 0 and abs(peak - middle) <= MIDDLE * np.ptp(times):
        log.warning(
            f"{path}: the wavelet has no negative times and peaks in its middle, so it is centred"
            f" on that peak at {1e3 * peak:g} ms"
        )
        return times - peak, amplitudes
    if times[0] > np.ptp(times) * MIDDLE or times[-1] < 0:
        log.warning(f"{path}: the wavelet peaks at {1e3 * peak:g} ms, and holds no time 0")
    return times, amplitudes


def wavelet_text(times: Array, amplitudes: Array) -> bytes:
    rows = (f"{1e3 * time:.6g},{amplitude:.6g}\n" for time, amplitude in zip(times, amplitudes))
    return ("time_ms,amplitude\n" + "".join(rows)).encode()


def time_depth_text(depths: Array, times: Array) -> bytes:
    """Measured depth against two-way time: the log's ends, and a row for each millisecond."""
    rows = np.union1d(np.unique(np.floor(1e3 * times), return_index=True)[1], [len(times) - 1])
    return b"".join(csv_chunks({"md_m": depths[rows], "twt_ms": 1e3 * times[rows]}))


def well_in_time(table: Table) -> tuple[Array, Array]:
    """Seconds and log impedance. Reflectivity is integrated from an impedance of 1."""
    column = table.require("impedance", "reflectivity")
    times, values = _scaled(table, _TIMES), table.numbers(column, blanks=True)
    times, values = _in_order(table.path, times, values)
    if table.names[column] == "reflectivity":
        if np.abs(values).max() >= 1:
            raise InputError(f"{table.path}: reflectivity must lie between -1 and 1")
        return times, 2 * np.cumsum(values)
    if values.min() <= 0:
        cause = f"impedance {values.min():g} is not positive"
        raise InputError(f"{table.path}: {cause}; leave unknown cells empty")
    return times, np.log(values)
