"""Sonic and density logs from LAS, as log impedance against two-way time."""

import logging

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.wells import units
from seisproc.io.wells.curves import joined
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.lasfile import LasFile, parse_las
from seisproc.io.wells.series import read_checkshots

log = logging.getLogger(__name__)

WATER, SEDIMENT = 1480.0, 1600.0  # m/s above the log, where nothing better is given

FEWEST_SAMPLES = 10
SPIKE_SAMPLES, SPIKE = 11, 0.25  # a value this share away from its running median is a spike
GARDNER_FACTOR, GARDNER_POWER = 310, 0.25  # density in kg/m3 from velocity in m/s
LEVEL_SAMPLES = 101  # over which Gardner's relation is levelled to the log

CUT_SHORT = 0.02  # share of the promised depths, that the data may lack


def read_las(text: str, well: GivenWell) -> tuple[Array, Array]:
    """Two-way seconds, and the natural logarithm of impedance in kg/m2/s."""
    las = parse_las(well.path, text)
    depth, metre = _depths(las, well)
    slowness, density = joined(las, well, "sonic"), joined(las, well, "density")
    logged = np.flatnonzero(np.isfinite(slowness) & np.isfinite(depth))
    downward = logged[np.unique(depth[logged], return_index=True)[1]]
    if len(downward) < FEWEST_SAMPLES:
        names = ", ".join(curve.name for curve in las.curves)
        raise InputError(
            f"{well.path}: no usable sonic log among {names}; name one with sonic=CURVE"
        )
    if repeats := len(logged) - len(downward):
        log.warning(f"{well.path}: {repeats} rows repeat a depth, and only the first is used")
    depth, slowness = depth[downward] * metre, _despiked(slowness[downward])
    times = np.r_[0, np.cumsum(np.diff(depth) * (slowness[1:] + slowness[:-1]))]
    if well.checkshots:
        times += _drift(well.checkshots, depth, times)
    else:
        times += _guess_start(las, depth[0], metre) if well.start is None else well.start
    density = _despiked(_with_gardner(well.path, density[downward], slowness))
    return times, np.log(density / slowness)


def _depths(las: LasFile, well: GivenWell) -> tuple[Array, float]:
    """The first curve, and metres in its unit. The header's own range must bear both out."""
    index, first = las.curves[0], las.items.get("STRT")
    unit = well.units.get("depth") or index.unit or (first.unit if first else "")
    metre, depth = units.factor(las.path, "depth", unit), las.values(index, nulls=False)
    other = first and "depth" not in well.units and units.is_known("depth", first.unit)
    if first and other and units.factor(las.path, "depth", first.unit) != metre:
        log.warning(
            f"{las.path}: STRT has the unit {first.unit}, but the depths' own {unit} is used"
        )
        return depth, metre
    start, stop = las.number("STRT") or 0, las.number("STOP") or 0
    if stop and abs(depth[-1] - depth[0]) < (1 - CUT_SHORT) * abs(stop - start):
        log.warning(f"{las.path}: the data end at {depth[-1]:g}, short of STOP at {stop:g}")
    return depth, metre


def _height(las: LasFile, names: tuple[str, ...], metre: float) -> float:
    """The first of those items in metres, by its own unit or else by that of the depths."""
    for name in names:
        if (value := las.number(name)) is not None:
            unit = las.items[name].unit
            return value * (units.factor(las.path, "depth", unit, name) if unit else metre)
    raise InputError(
        f"{las.path}: the log's start time is unknown; add start=MS or checkshots=FILE to --well"
    )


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


def _guess_start(las: LasFile, top: float, metre: float) -> float:
    """From kelly bushing and ground level; the datum is the sea offshore and the ground on land."""
    bushing, ground = _height(las, ("KB", "EKB"), metre), _height(las, ("GL", "EGL"), metre)
    start = 2 * (max(-ground, 0) / WATER + (top - bushing + ground) / SEDIMENT)
    log.warning(
        f"{las.path}: the sonic is taken to start at {1e3 * start:.0f} ms, from KB and GL;"
        " start=MS overrides it"
    )
    return start
