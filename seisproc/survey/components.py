"""What each trace recorded: a component of ground motion, or an auxiliary signal."""

import logging

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.survey import headers
from seisproc.survey.headers import Table

log = logging.getLogger(__name__)

AUXILIARY = range(4, 11)  # trace identification codes
_SENSORS = range(11, 18)
_PRESSURE, _VERTICAL = 11, 12


def components(table: Table) -> Array:
    """Each trace's sensor code: 1 for ordinary seismic traces, and 0 for auxiliary channels."""
    code = table["trid"]
    component = np.select([np.isin(code, AUXILIARY), np.isin(code, _SENSORS)], [0, code], 1)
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
    preferred = [code for code in (_VERTICAL, _PRESSURE) if code in present]
    chosen = wanted or (preferred + present)[0]
    if len(present) > 1 and not wanted:
        log.warning(
            f"there are components {present}; only {chosen} is used (--component chooses another)"
        )
    return component == chosen
