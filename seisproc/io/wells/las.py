"""Sonic and density logs from LAS, as log impedance against two-way time."""

from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.wells import units
from seisproc.io.wells.checkshots import Hole, calibrated
from seisproc.io.wells.curves import joined
from seisproc.io.wells.deviation import Path, read_deviation, straight_down
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.lasfile import LasFile, parse_las
from seisproc.messages import log

WATER, SEDIMENT = 1480.0, 1600.0  # m/s above the log, where nothing better is given

FEWEST_SAMPLES = 10
SPIKE_SAMPLES, SPIKE = 11, 0.25  # a value this share away from its running median is a spike
GARDNER_FACTOR, GARDNER_POWER = 310, 0.25  # density in kg/m3 from velocity in m/s
LEVEL_SAMPLES = 101  # over which Gardner's relation is levelled to the log

CUT_SHORT = 0.02  # share of the promised depths, that the data may lack
WIDE_GAP = 5.0  # metres; a narrower gap is far under what a wavelet resolves
ONLY_SONIC = 0.5  # the quality of a log whose density is Gardner's
_VERTICAL_CURVES = ("TVD", "TVDKB", "TVDRT", "TVDSS", "TVD_SS", "SSTVD")
_BUSHING = ("KB", "EKB", "EDF", "DF", "EREF")
RULED = 50.0  # metres over which no real log is a straight line


class Log(NamedTuple):
    times: Array  # two-way seconds
    log_impedance: Array  # the natural logarithm of kg/m2/s
    quality: Array  # 1 with sonic and density, and 0 where a gap is bridged
    east: Array  # metres from the well's head
    north: Array
    depths: Array | None = None  # metres along the hole


def read_las(text: str, well: GivenWell) -> Log:
    las = parse_las(well.path, text)
    depth, metre = _depths(las, well)
    slowness, density = joined(las, well, "sonic"), joined(las, well, "density")
    rows = _logged_rows(las, depth, slowness)
    path = _path(las, well, depth[rows] * metre, rows, metre)
    # Where a hole runs level or climbs, it meets times that it has met before.
    deeper = path.vertical > np.r_[-np.inf, np.maximum.accumulate(path.vertical)[:-1]]
    if deeper.sum() < FEWEST_SAMPLES:
        raise InputError(f"{well.path}: the logged part of the well does not go down")
    rows, path = rows[deeper], Path(*(values[deeper] for values in path))
    slowness = _despiked(slowness[rows])
    times = np.r_[0, np.cumsum(np.diff(path.vertical) * (slowness[1:] + slowness[:-1]))]
    if well.checkshots:
        hole = Hole(path, times, metre, lambda: _bushing(las, well, metre))
        times = calibrated(well.checkshots, hole)
    else:
        top = path.vertical[0]
        times += _guess_start(las, well, top, metre) if well.start is None else well.start
    quality = np.where(np.isfinite(density[rows]), 1, ONLY_SONIC)
    quality *= ~(_beside_gap(path.measured) | _ruled(path.measured, slowness))
    density = _despiked(_with_gardner(well.path, density[rows], slowness))
    return Log(times, np.log(density / slowness), quality, path.east, path.north, path.measured)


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


def _height(las: LasFile, names: tuple[str, ...], metre: float) -> float | None:
    """The first of those items in metres, by its own unit or else by that of the depths."""
    for name in names:
        if (value := las.number(name)) is not None:
            unit = las.items[name].unit
            return value * (units.factor(las.path, "depth", unit, name) if unit else metre)
    return None


def _despiked(values: Array) -> Array:
    median = scipy.ndimage.median_filter(values, SPIKE_SAMPLES, mode="nearest")
    return np.where(np.abs(values - median) > SPIKE * median, median, values)


def _with_gardner(path: str, density: Array, slowness: Array) -> Array:
    """Gardner's relation fills the gaps, levelled to the log so that the join is no reflector."""
    gardner = GARDNER_FACTOR * slowness**-GARDNER_POWER
    known = np.flatnonzero(np.isfinite(density))
    if share := 1 - len(known) / len(density):
        log.info(f"{path}: density follows Gardner's relation over {share:.0%} of the log")
    if not len(known):
        return gardner
    level = scipy.ndimage.uniform_filter1d(density[known] / gardner[known], LEVEL_SAMPLES)
    levelled = gardner * np.interp(np.arange(len(density)), known, level)
    return np.where(np.isfinite(density), density, levelled)


def _guess_start(las: LasFile, well: GivenWell, top: float, metre: float) -> float:
    """From kelly bushing and ground level; the datum is the sea offshore and the ground on land."""
    bushing = _height(las, _BUSHING, metre) if well.bushing is None else well.bushing
    if bushing is None or (ground := _height(las, ("GL", "EGL"), metre)) is None:
        cure = "add start=MS or checkshots=FILE to --well"
        raise InputError(f"{las.path}: the log's start time is unknown; {cure}")
    start = 2 * (max(-ground, 0) / WATER + (top - bushing + ground) / SEDIMENT)
    log.warning(
        f"{las.path}: the sonic is taken to start at {1e3 * start:.0f} ms, from KB and GL;"
        " start=MS overrides it"
    )
    return start


def _logged_rows(las: LasFile, depth: Array, slowness: Array) -> Array:
    """The rows that have a sonic, from the top down."""
    logged = np.flatnonzero(np.isfinite(slowness) & np.isfinite(depth))
    downward = logged[np.unique(depth[logged], return_index=True)[1]]
    if len(downward) < FEWEST_SAMPLES:
        names = ", ".join(curve.name for curve in las.curves)
        raise InputError(
            f"{las.path}: no usable sonic log among {names}; name one with sonic=CURVE"
        )
    if repeats := len(logged) - len(downward):
        log.warning(f"{las.path}: {repeats} rows repeat a depth, and only the first is used")
    return downward


def _path(las: LasFile, well: GivenWell, depth: Array, rows: Array, metre: float) -> Path:
    if well.deviation:
        return read_deviation(well.deviation, metre).at(depth)
    for curve in (curve for curve in las.curves[1:] if curve.name in _VERTICAL_CURVES):
        unit = units.factor(las.path, "depth", curve.unit) if curve.unit else metre
        vertical = las.values(curve)[rows] * unit
        if (known := np.isfinite(vertical)).sum() > 1:
            vertical *= np.sign(vertical[known][-1] - vertical[known][0])
            if "SS" in curve.name and (well.checkshots or well.start is None):
                vertical += _bushing(las, well, metre, otherwise=(depth - vertical)[known][0])
            log.info(f"{las.path}: times follow {curve.name}; see deviation=FILE")
            apart = np.interp(depth, depth[known], (vertical - depth)[known])
            return straight_down(depth, depth + apart)
    return straight_down(depth)


def _beside_gap(depth: Array) -> Array:
    step = np.diff(depth)
    wide = step > max(WIDE_GAP, 3 * float(np.median(step)))
    return np.r_[wide, False] | np.r_[False, wide]


def _bushing(las: LasFile, well: GivenWell, metre: float, otherwise: float | None = None) -> float:
    for height in (well.bushing, _height(las, _BUSHING, metre), otherwise):
        if height is not None:
            return height
    raise InputError(
        f"{las.path}: subsea depths need the bushing's height; add kb=METRES to --well"
    )


def _ruled(depth: Array, slowness: Array) -> Array:
    """Stretches that someone has bridged with a straight line, in a log that is otherwise real."""
    count = max(round(RULED / float(np.median(np.diff(depth)))), FEWEST_SAMPLES)
    mean = scipy.ndimage.uniform_filter1d(slowness, SPIKE_SAMPLES, mode="nearest")
    straight = np.abs(slowness - mean) < 1e-5 * slowness
    straight = scipy.ndimage.binary_opening(straight, np.ones(count))
    return straight & (straight.mean() < 0.5)
