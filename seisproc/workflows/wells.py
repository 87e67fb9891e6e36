"""Read the wells that a user names, and find their traces."""

import re
from collections.abc import Mapping

import numpy as np

from seisproc import headers
from seisproc.arrays import Array
from seisproc.core.lowfreq.wells import Well
from seisproc.errors import InputError
from seisproc.io.series import well_in_time
from seisproc.io.survey import Survey
from seisproc.io.tables import parse_table, read_text
from seisproc.workflows.panels import Panel

_WORDS = {"cdp": "cdp", "inline": "iline", "crossline": "xline"}


def load_well(survey: Survey, panels: list[Panel], path: str, given: Mapping[str, str]) -> tuple[Panel, Well]:
    row = _row(survey, path, given)
    panel = next((panel for panel in panels if (panel.grid == row).any()), None)
    if panel is None:
        raise InputError(f"{path}: the well stands at an auxiliary trace of {survey.name}")
    text = read_text(path)
    if re.search(r"(?im)^\s*~[VWC]", text):
        from seisproc.io.las import read_las

        times, log_impedance = read_las(path, text, given)
    else:
        times, log_impedance = well_in_time(parse_table(path, text))
    if (
        min(times[-1] - panel.start, panel.count * survey.interval) - max(times[0] - panel.start, 0)
        < 10 * survey.interval
    ):
        raise InputError(f"{path}: its times, {1e3 * times[0]:g} to {1e3 * times[-1]:g} ms, hardly meet the traces'")
    return panel, Well(times - panel.start, log_impedance, tuple(np.argwhere(panel.grid == row)[0].tolist()), path)


def _row(survey: Survey, path: str, given: Mapping[str, str]) -> int:
    if "x" in given:
        return _nearest(survey, path, np.array([float(given["x"]), float(given["y"])]))
    columns = {"trace": np.arange(1, len(survey) + 1)} | {name: survey.table[word] for name, word in _WORDS.items()}
    used = {name: column for name, column in columns.items() if name in given}
    rows = np.flatnonzero(np.all([column == float(given[name]) for name, column in used.items()], axis=0))
    place = ", ".join(f"{name}={given[name]}" for name in used)
    if not len(rows):
        spans = ", ".join(f"{name} {column.min()} to {column.max()}" for name, column in used.items())
        raise InputError(f"{path}: the well at {place} is off the line; {survey.name} has {spans}")
    if len(rows) > 1:
        raise InputError(f"{path}: {len(rows)} traces have {place}; place the well more exactly")
    return int(rows[0])


def _nearest(survey: Survey, path: str, well: Array) -> int:
    table = survey.table | survey.scan(["cdpx", "cdpy"])
    names = ("cdpx", "cdpy") if table["cdpx"].any() else ("sx", "sy")
    places = np.column_stack([headers.scaled(table[name].astype(float), table["scalco"]) for name in names])
    distance = np.hypot(*(places - well).T)
    if distance.min() > 20 * np.median(np.hypot(*np.diff(places, axis=0, append=places[:1]).T)):
        raise InputError(
            f"{path}: the well is off the line, {distance.min():.0f} from the nearest trace of {survey.name}"
        )
    return int(distance.argmin())
