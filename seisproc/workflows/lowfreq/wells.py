"""Read the wells that a user names, and find their traces."""

import re
from collections.abc import Sequence

import numpy as np

from seisproc.arrays import Array
from seisproc.core.lowfreq.wells import Well
from seisproc.errors import InputError
from seisproc.io.seismic.reader import Survey
from seisproc.io.tables import parse_table
from seisproc.io.text import read_text
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.series import well_in_time
from seisproc.survey import positions
from seisproc.workflows.panels import Panel

FEWEST_SAMPLES = 10  # that a log and the traces share
OFF_THE_LINE = 20  # trace spacings
_WORDS = {"cdp": "cdp", "inline": "iline", "crossline": "xline"}


def load_wells(
    survey: Survey, panels: list[Panel], given: Sequence[GivenWell]
) -> tuple[Panel, list[Well]]:
    """The panel that holds the wells, or else the largest; and their logs."""
    placed = [_load(survey, panels, well) for well in given]
    main = placed[0][0] if placed else max(panels, key=lambda panel: panel.grid.size)
    if any(panel is not main for panel, _ in placed):
        raise InputError(
            f"{survey.name}: the wells lie on different lines or gathers; expand each on its own"
        )
    return main, [well for _, well in placed]


def _load(survey: Survey, panels: list[Panel], given: GivenWell) -> tuple[Panel, Well]:
    row = _nearest(survey, given) if "x" in given.place else _numbered(survey, given)
    panel = next((panel for panel in panels if (panel.grid == row).any()), None)
    if panel is None:
        raise InputError(f"{given.path}: the well stands at an auxiliary trace of {survey.name}")
    times, log_impedance = _read(given)
    after_start = times - panel.start
    shared = min(after_start[-1], panel.count * survey.interval) - max(after_start[0], 0)
    if shared < FEWEST_SAMPLES * survey.interval:
        span = f"{1e3 * times[0]:g} to {1e3 * times[-1]:g} ms"
        raise InputError(f"{given.path}: its times, {span}, hardly meet the traces'")
    cell = tuple(np.argwhere(panel.grid == row)[0].tolist())
    return panel, Well(after_start, log_impedance, cell, given.path)


def _read(given: GivenWell) -> tuple[Array, Array]:
    text = read_text(given.path)
    if re.search(r"(?im)^\s*~[VWC]", text):
        from seisproc.io.wells.las import read_las

        return read_las(text, given)
    return well_in_time(parse_table(given.path, text))


def _numbered(survey: Survey, given: GivenWell) -> int:
    columns = {"trace": np.arange(1, len(survey) + 1)}
    columns |= {name: survey.table[word] for name, word in _WORDS.items()}
    used = {name: column for name, column in columns.items() if name in given.place}
    rows = np.flatnonzero(np.all([used[name] == given.place[name] for name in used], axis=0))
    place = ", ".join(f"{name}={given.place[name]:.12g}" for name in used)
    if not len(rows):
        spans = ", ".join(f"{name} {used[name].min()} to {used[name].max()}" for name in used)
        raise InputError(
            f"{given.path}: the well at {place} is off the line; {survey.name} has {spans}"
        )
    if len(rows) > 1:
        raise InputError(
            f"{given.path}: {len(rows)} traces have {place}; place the well more exactly"
        )
    return int(rows[0])


def _nearest(survey: Survey, given: GivenWell) -> int:
    places = positions.midpoints(survey.table_with("cdpx", "cdpy"))
    distance = np.hypot(*(places - [given.place["x"], given.place["y"]]).T)
    spacing = np.median(np.hypot(*np.diff(places, axis=0, append=places[:1]).T))
    if distance.min() > OFF_THE_LINE * spacing:
        away = f"{distance.min():.0f} from the nearest trace of {survey.name}"
        raise InputError(f"{given.path}: the well is off the line, {away}")
    return int(distance.argmin())
