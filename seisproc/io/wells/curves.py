"""Find a well's sonic and density among its curves, in SI units and with their runs joined."""

import re

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.wells import units
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.lasfile import Curve, LasFile
from seisproc.messages import log

NAMES = {
    "sonic": ("DT", "DTC", "DTCO", "DTP", "DT4P", "DT24", "DTLN", "DTLF", "AC", "BATC", "SONIC"),
    "density": ("RHOB", "RHOZ", "RHO8", "RHOM", "DEN", "DENS", "ZDEN", "ZDNC", "DENSITY"),
}
# What any rock may have, and what the median of a whole log does: in s/m and kg/m3.
_IN_ROCK = {"sonic": (1 / 8500, 1 / 1000), "density": (1000, 3500)}
_USUAL = {"sonic": (1 / 7000, 1 / 1400), "density": (1200, 3300)}
_COMMON_NULLS = (999, 999.25, 999.99, 9999, 9999.25, 99999)  # with either sign
_RUN = r"[_:.-]?R?\d|[_:.-]\w+"  # what may follow a name: DT2, DT_1, DT:2, DT_EDIT
_SHEAR = re.compile(r"[_:.-]S")
SAME_LOG = 0.15  # share by which two runs differ where they meet; a shear log differs by 0.6
MEETING_SAMPLES = 50  # compared on either side of a join
WORTH_TELLING = 0.02  # share of a log's length, that an unused curve would add


def joined(las: LasFile, well: GivenWell, kind: str) -> Array:
    """The log at each row; NaN where it is missing or impossible."""
    whole = np.full(len(las.curves[0].cells), np.nan)
    for curve, certain in _candidates(las, well, kind):
        begun = np.isfinite(whole).any()
        if begun and not (np.isnan(whole) & (las.values(curve) > 0)).any():
            continue
        run = _in_si_units(las, curve, well, kind)
        added = np.isnan(whole) & np.isfinite(run)
        if not begun or certain or _goes_on(whole, run):
            whole = np.where(added, run, whole)
            if not certain and added.any():
                log.warning(f"{las.path}: the curve {curve.name} is taken as part of the {kind}")
        elif added.mean() > WORTH_TELLING:
            cause = f"the curve {curve.name} is unlike the {kind}, and is not joined to it"
            log.warning(f"{las.path}: {cause}; {kind}=CURVE chooses one")
    return whole


def _candidates(las: LasFile, well: GivenWell, kind: str) -> list[tuple[Curve, bool]]:
    """The curves in order of preference, and whether each is surely that log."""
    logs, chosen = las.curves[1:], well.curves.get(kind, "").upper()
    if chosen and chosen not in [curve.name for curve in logs]:
        names = ", ".join(curve.name for curve in logs)
        raise InputError(f"{las.path}: no curve {chosen}; there are {names}")
    wanted = [chosen] if chosen else NAMES[kind]
    known = [curve for name in wanted for curve in logs if curve.name == name]
    pattern = re.compile(f"({'|'.join(NAMES[kind])})({_RUN})")
    runs = [curve for curve in logs if pattern.fullmatch(curve.name) and curve not in known]
    runs = [curve for curve in runs if not (chosen or _SHEAR.search(curve.name))]
    runs = [curve for curve in runs if kind in well.units or units.is_known(kind, curve.unit)]
    if not known + runs:
        _warn_of_unknown_names(las, kind)
    return [(one, one in known and one.name == known[0].name) for one in known + runs]


def _warn_of_unknown_names(las: LasFile, kind: str) -> None:
    corrections = ("DRHO", "HDRA", "ZCOR", "DCOR", "DTS", "DTSM", "DT4S")
    for curve in las.curves[1:]:
        if units.is_known(kind, curve.unit) and curve.name not in corrections:
            log.warning(
                f"{las.path}: {curve.name} is not used; add {kind}={curve.name} if it should be"
            )


def _goes_on(whole: Array, run: Array) -> bool:
    """Whether a run is like the log so far: where both are logged, or else where they meet."""
    old, new = np.flatnonzero(np.isfinite(whole)), np.flatnonzero(np.isfinite(run))
    if not len(new):
        return False
    if len(shared := np.intersect1d(old, new)):
        old = new = shared
    elif new[0] > old[-1]:
        old, new = old[-MEETING_SAMPLES:], new[:MEETING_SAMPLES]
    elif new[-1] < old[0]:
        old, new = old[:MEETING_SAMPLES], new[-MEETING_SAMPLES:]
    # A bed's boundary may lie at a join, so runs that only meet may differ more.
    allowed = SAME_LOG if len(shared) else 3 * SAME_LOG
    return bool(abs(np.log(np.median(run[new]) / np.median(whole[old]))) < allowed)


def _in_si_units(las: LasFile, curve: Curve, well: GivenWell, kind: str) -> Array:
    values = las.values(curve)
    if kind in well.units:
        values *= units.factor(las.path, kind, well.units[kind])
    else:
        values *= _plausible_unit(las.path, curve, values, kind)
    least, most = _IN_ROCK[kind]
    if (impossible := (values < least) | (values > most)).any():
        log.warning(f"{las.path}: {impossible.sum()} {kind} values that no rock has are dropped")
    return np.where(impossible, np.nan, values)


def _plausible_unit(path: str, curve: Curve, values: Array, kind: str) -> float:
    """The stated unit, unless only another makes rock of the values."""
    stated, logged = units.factor(path, kind, curve.unit), values[values > 0]
    logged = logged[~np.isin(logged, _COMMON_NULLS)]
    if not len(logged):
        return stated
    least, most = _USUAL[kind]
    sizes, middle = units.factors(kind), np.median(logged)
    fits = {unit: size for unit, size in sizes.items() if least < middle * size < most}
    if stated in fits.values() or not fits:
        return stated
    unit, size = fits.popitem()
    log.warning(
        f"{path}: {curve.name} is no rock in its unit {curve.unit}, and is read as {unit};"
        f" {kind}-unit=UNIT overrides that"
    )
    return size
