"""What each trace recorded: a component of ground motion, or an auxiliary signal."""

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.messages import log
from seisproc.survey import headers
from seisproc.survey.headers import Table

# Trace identification codes: time breaks to water breaks, a vibrator's own signals, and tables.
AUXILIARY = (*range(4, 11), *range(18, 25))
INTERPOLATED = 16384  # added to a code by revision 2
_SENSORS = range(11, 18)
PRESSURE, VERTICAL, CROSS_LINE, IN_LINE = 11, 12, 13, 14


def components(table: Table) -> Array:
    """Each trace's sensor code: 1 for ordinary seismic traces, and 0 for auxiliary channels."""
    code = np.where(table["trid"] >= INTERPOLATED, table["trid"] - INTERPOLATED, table["trid"])
    if len(unknown := code[(code < 0) | (code > max(AUXILIARY))]):
        log.warning(f"traces of identification code {unknown[0]} are taken as seismic")
    kinds = [np.isin(code, AUXILIARY), np.isin(code, _SENSORS)]
    component = np.select(kinds, [0 * code, code], np.int16(1))
    sensors = np.unique(component[component > 1])
    if len(sensors) == 1 and headers.LIVE not in code:
        # A dead trace has lost its code; it can only belong to the one sensor there is.
        return np.where(component == 1, sensors[0], component)
    return component


def chosen_component(table: Table, wanted: int | None) -> Array:
    """The traces to pick or enhance: one component, and no auxiliary channel."""
    component = components(table)
    present = np.unique(component[component > 0]).tolist()
    if not present or (wanted and wanted not in present):
        codes = np.unique(table["trid"])
        raise InputError(
            f"no traces of component {wanted or 1}; the identification codes are {codes}"
        )
    preferred = [code for code in (VERTICAL, PRESSURE) if code in present]
    chosen = wanted or (preferred + present)[0]
    if len(present) > 1 and not wanted:
        log.warning(
            f"there are components {present}; only {chosen} is used (--component chooses another)"
        )
    return component == chosen
