"""Sonic and density logs from LAS, as log impedance against two-way time."""

import logging
import re
from collections.abc import Mapping
from io import StringIO
from typing import Any

import lasio
import numpy as np
from scipy import ndimage

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.geometry import FOOT
from seisproc.io.series import read_checkshots

log = logging.getLogger(__name__)
logging.getLogger("lasio").addHandler(logging.NullHandler())

_UNITS = {  # to metres, seconds a metre, and kilograms a cubic metre
    "depth": {"M|METERS?|METRES?": 1.0, "F|FT|FEET|FOOT": FOOT},
    "sonic": {"U(S|SEC)?/?(F|FT|FOOT)": 1e-6 / FOOT, "U(S|SEC)?/?M": 1e-6},
    "density": {"(G|GM|GR)/?(CC|C3|CM3)": 1e3, "KG?/?M3": 1.0},
}
_CURVES = {"sonic": ("DT", "DTC", "DTCO", "AC", "DT4P", "SONIC"), "density": ("RHOB", "RHOZ", "DEN", "ZDEN", "DENS")}
_IN_ROCK = {"sonic": (1 / 8500, 1 / 1000), "density": (1000, 3500)}
WATER, SEDIMENT = 1480.0, 1600.0  # m/s above the log, where nothing better is given


def read_las(path: str, text: str, given: Mapping[str, str]) -> tuple[Array, Array]:
    """`given` may hold start, checkshots, sonic, density, and depth-, sonic- or density-unit."""
    try:
        las = lasio.read(StringIO(text))
        depth = np.asarray(las.index, float)
    except Exception as error:  # lasio raises many kinds
        raise InputError(f"{path}: not a readable LAS file: {str(error).strip().splitlines()[-1:]}") from None
    metre = _unit(path, "depth", las.curves[0].unit, given)
    slowness, density = (_curve(path, las, kind, given) for kind in _CURVES)
    order = np.flatnonzero(np.isfinite(slowness) & np.isfinite(depth))
    order = order[np.unique(depth[order], return_index=True)[1]]
    if len(order) < 10:
        raise InputError(f"{path}: no usable sonic log among {', '.join(las.keys())}; name one with sonic=CURVE")
    depth, slowness, density = depth[order] * metre, _despiked(slowness[order]), density[order]
    times = np.r_[0, np.cumsum(np.diff(depth) * (slowness[1:] + slowness[:-1]))]
    if "checkshots" in given:
        times += _drift(given["checkshots"], depth, times)
    else:
        times += float(given["start"]) / 1e3 if "start" in given else _guess_start(path, las, depth[0], metre)
    return times, np.log(_despiked(_with_gardner(path, density, slowness)) / slowness)


def _unit(path: str, kind: str, stated: str, given: Mapping[str, str]) -> float:
    name = given.get(f"{kind}-unit", stated)
    for pattern, factor in _UNITS[kind].items():
        if re.fullmatch(pattern, re.sub("[ .^*]", "", name.replace("\N{GREEK SMALL LETTER MU}", "u").upper())):
            return factor
    raise InputError(f"{path}: unknown {kind} unit {name!r}; add {kind}-unit=UNIT to --well")


def _curve(path: str, las: Any, kind: str, given: Mapping[str, str]) -> Array:
    names = (given[kind].upper(),) if kind in given else _CURVES[kind]
    curve = next((c for name in names for c in las.curves if c.original_mnemonic.upper() == name), None)
    if curve is None and kind in given:
        raise InputError(f"{path}: no curve {given[kind]}; there are {', '.join(las.keys())}")
    if curve is None:
        return np.full(len(las.index), np.nan)
    if curve.data.dtype.kind not in "fi":
        raise InputError(f"{path}: the curve {curve.mnemonic} holds text")
    values = curve.data * _unit(path, kind, curve.unit, given)
    impossible = (values < _IN_ROCK[kind][0]) | (values > _IN_ROCK[kind][1])
    if impossible.any():
        log.warning(f"{path}: {impossible.sum()} {kind} values that no rock has are dropped")
    return np.where(impossible, np.nan, values)


def _despiked(values: Array) -> Array:
    median = ndimage.median_filter(values, 11, mode="nearest")
    return np.where(np.abs(values - median) > 0.25 * median, median, values)


def _with_gardner(path: str, density: Array, slowness: Array) -> Array:
    """Gardner's relation fills the gaps, levelled to the nearby log so that the join is no reflector."""
    gardner, known = 310 * slowness**-0.25, np.flatnonzero(np.isfinite(density))
    if len(known) < len(density):
        log.info(f"{path}: density follows Gardner's relation over {1 - len(known) / len(density):.0%} of the log")
    if not len(known):
        return gardner
    level = ndimage.uniform_filter1d(density[known] / gardner[known], 101)
    return np.where(np.isfinite(density), density, gardner * np.interp(np.arange(len(density)), known, level))


def _drift(path: str, depth: Array, times: Array) -> Array:
    """What to add to the integrated sonic so that it passes through the checkshots."""
    shot_depth, shot_time = read_checkshots(path)
    if shot_depth[-1] < depth[0] or shot_depth[0] > depth[-1]:
        raise InputError(f"{path}: the checkshots do not reach the logged depths")
    places = np.unique(np.clip(shot_depth, depth[0], depth[-1]))
    return np.interp(depth, places, np.interp(places, shot_depth, shot_time) - np.interp(places, depth, times))


def _guess_start(path: str, las: Any, top: float, metre: float) -> float:
    """From the kelly bushing and ground level, with the seismic datum at sea level offshore and the ground on land."""
    stated = {item.mnemonic.upper(): item.value for section in (las.params, las.well) for item in section}
    try:
        bushing, ground = (
            metre * float(stated[name] if name in stated else stated["E" + name]) for name in ("KB", "GL")
        )
    except (KeyError, ValueError):
        raise InputError(
            f"{path}: the log's start time is unknown; add start=MS or checkshots=FILE to --well"
        ) from None
    start = 2 * (max(-ground, 0) / WATER + (top - bushing + ground) / SEDIMENT)
    log.warning(f"{path}: the sonic is taken to start at {1e3 * start:.0f} ms, from KB and GL; start=MS overrides it")
    return start
