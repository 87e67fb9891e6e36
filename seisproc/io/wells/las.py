"""Sonic and density logs from LAS, as log impedance against two-way time."""

import logging
import re
from io import StringIO

import lasio
import numpy as np
from scipy import ndimage

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.series import read_checkshots
from seisproc.survey.positions import FOOT

log = logging.getLogger(__name__)
logging.getLogger("lasio").addHandler(logging.NullHandler())

_UNITS = {  # to metres, seconds a metre, and kilograms a cubic metre
    "depth": {"M|METERS?|METRES?": 1.0, "F|FT|FEET|FOOT": FOOT},
    "sonic": {"U(S|SEC)?/?(F|FT|FOOT)": 1e-6 / FOOT, "U(S|SEC)?/?M": 1e-6},
    "density": {"(G|GM|GR)/?(CC|C3|CM3)": 1e3, "KG?/?M3": 1.0},
}
_CURVES = {
    "sonic": ("DT", "DTC", "DTCO", "AC", "DT4P", "SONIC"),
    "density": ("RHOB", "RHOZ", "DEN", "ZDEN", "DENS"),
}
_IN_ROCK = {"sonic": (1 / 8500, 1 / 1000), "density": (1000, 3500)}
WATER, SEDIMENT = 1480.0, 1600.0  # m/s above the log, where nothing better is given

FEWEST_SAMPLES = 10
SPIKE_SAMPLES, SPIKE = 11, 0.25  # a value this share away from its running median is a spike
GARDNER_FACTOR, GARDNER_POWER = 310, 0.25  # density in kg/m3 from velocity in m/s
LEVEL_SAMPLES = 101  # over which Gardner's relation is levelled to the log


def read_las(text: str, well: GivenWell) -> tuple[Array, Array]:
    """Two-way seconds, and the natural logarithm of impedance in kg/m2/s."""
    las, depth = _parse(well.path, text)
    metre = _unit(well, "depth", las.curves[0].unit)
    slowness, density = _curve(well, las, "sonic"), _curve(well, las, "density")
    logged = np.flatnonzero(np.isfinite(slowness) & np.isfinite(depth))
    downward = logged[np.unique(depth[logged], return_index=True)[1]]
    if len(downward) < FEWEST_SAMPLES:
        curves = ", ".join(las.keys())
        raise InputError(
            f"{well.path}: no usable sonic log among {curves}; name one with sonic=CURVE"
        )
    depth, slowness = depth[downward] * metre, _despiked(slowness[downward])
    times = np.r_[0, np.cumsum(np.diff(depth) * (slowness[1:] + slowness[:-1]))]
    if well.checkshots:
        times += _drift(well.checkshots, depth, times)
    else:
        times += _guess_start(well.path, las, depth[0], metre) if well.start is None else well.start
    density = _despiked(_with_gardner(well.path, density[downward], slowness))
    return times, np.log(density / slowness)


def _parse(path: str, text: str) -> tuple[lasio.LASFile, Array]:
    try:
        las = lasio.read(StringIO(text))
        return las, np.asarray(las.index, float)
    except Exception as error:  # lasio raises many kinds
        cause = str(error).strip().splitlines()[-1:]
        raise InputError(f"{path}: not a readable LAS file: {cause}") from None


def _unit(well: GivenWell, kind: str, stated: str) -> float:
    name = well.units.get(kind, stated)
    plain = re.sub("[ .^*]", "", name.replace("\N{GREEK SMALL LETTER MU}", "u").upper())
    for pattern, factor in _UNITS[kind].items():
        if re.fullmatch(pattern, plain):
            return factor
    raise InputError(f"{well.path}: unknown {kind} unit {name!r}; add {kind}-unit=UNIT to --well")


def _curve(well: GivenWell, las: lasio.LASFile, kind: str) -> Array:
    """The sonic or the density in SI units, with NaN where it is missing or impossible."""
    chosen = well.curves.get(kind)
    names = (chosen.upper(),) if chosen else _CURVES[kind]
    found = [one for name in names for one in las.curves if one.original_mnemonic.upper() == name]
    if not found and chosen:
        raise InputError(f"{well.path}: no curve {chosen}; there are {', '.join(las.keys())}")
    if not found:
        return np.full(len(las.index), np.nan)
    if found[0].data.dtype.kind not in "fi":
        raise InputError(f"{well.path}: the curve {found[0].mnemonic} holds text")
    values = found[0].data * _unit(well, kind, found[0].unit)
    impossible = (values < _IN_ROCK[kind][0]) | (values > _IN_ROCK[kind][1])
    if impossible.any():
        log.warning(f"{well.path}: {impossible.sum()} {kind} values that no rock has are dropped")
    return np.where(impossible, np.nan, values)


def _despiked(values: Array) -> Array:
    median = ndimage.median_filter(values, SPIKE_SAMPLES, mode="nearest")
    return np.where(np.abs(values - median) > SPIKE * median, median, values)


def _with_gardner(path: str, density: Array, slowness: Array) -> Array:
    """Gardner's relation fills the gaps, levelled to the log so that the join is no reflector."""
    gardner = GARDNER_FACTOR * slowness**-GARDNER_POWER
    known = np.flatnonzero(np.isfinite(density))
    if share := 1 - len(known) / len(density):
        log.info(f"{path}: density follows Gardner's relation over {share:.0%} of the log")
    if not len(known):
        return gardner
    level = ndimage.uniform_filter1d(density[known] / gardner[known], LEVEL_SAMPLES)
    levelled = gardner * np.interp(np.arange(len(density)), known, level)
    return np.where(np.isfinite(density), density, levelled)


def _drift(path: str, depth: Array, times: Array) -> Array:
    """What to add to the integrated sonic so that it passes through the checkshots."""
    shot_depth, shot_time = read_checkshots(path)
    if shot_depth[-1] < depth[0] or shot_depth[0] > depth[-1]:
        raise InputError(f"{path}: the checkshots do not reach the logged depths")
    places = np.unique(np.clip(shot_depth, depth[0], depth[-1]))
    drift = np.interp(places, shot_depth, shot_time) - np.interp(places, depth, times)
    return np.interp(depth, places, drift)


def _guess_start(path: str, las: lasio.LASFile, top: float, metre: float) -> float:
    """From kelly bushing and ground level; the datum is the sea offshore and the ground on land."""
    stated = {item.mnemonic.upper(): item.value for item in [*las.params, *las.well]}
    try:
        bushing = metre * float(stated.get("KB", stated.get("EKB", "")))
        ground = metre * float(stated.get("GL", stated.get("EGL", "")))
    except ValueError:
        raise InputError(
            f"{path}: the log's start time is unknown; add start=MS or checkshots=FILE to --well"
        ) from None
    start = 2 * (max(-ground, 0) / WATER + (top - bushing + ground) / SEDIMENT)
    log.warning(
        f"{path}: the sonic is taken to start at {1e3 * start:.0f} ms, from KB and GL;"
        " start=MS overrides it"
    )
    return start
