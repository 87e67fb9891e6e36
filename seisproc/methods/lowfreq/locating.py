"""Find the traces at which wells stand."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.seismic.reader import Survey
from seisproc.io.wells.given import GivenWell
from seisproc.io.wells.logs import WellLog
from seisproc.messages import log
from seisproc.methods.lowfreq.wells import Well
from seisproc.methods.shared.panels import Panel
from seisproc.survey import positions

FEWEST_SAMPLES = 10  # that a log and the traces share
LARGEST_LOG_IMPEDANCE = 50  # rock is near 16, so more than this is impedance itself
OFF_THE_LINE = 4  # trace spacings
_WORDS = {"cdp": "cdp", "inline": "iline", "crossline": "xline"}


def locate_wells(
    survey: Survey, panels: list[Panel], given: Sequence[WellLog | Well]
) -> tuple[Panel, list[Well]]:
    """The panel that holds the wells, or else the largest; and their logs."""
    largest = max(panels, key=lambda panel: panel.grid.size)
    placed = [
        (largest, _checked(well, largest))
        if isinstance(well, Well)
        else _located(survey, panels, well)
        for well in given
    ]
    main = placed[0][0] if placed else largest
    if any(panel is not main for panel, _ in placed):
        raise InputError(
            f"{survey.name}: the wells lie on different lines or gathers; expand each on its own"
        )
    return main, [well for _, well in placed]


def _checked(well: Well, panel: Panel) -> Well:
    shape = panel.grid.shape
    inside = all(0 <= at < size for at, size in zip(well.cell, shape))
    if len(well.cell) != len(shape) or not inside:
        raise InputError(f"{well.name}: its cell {well.cell} is not within {shape}")
    times = np.asarray(well.times, float)
    log = np.asarray(well.log_impedance, float)
    rising = times.shape == log.shape and times.size > 1 and (np.diff(times) > 0).all()
    if not (rising and (np.abs(log) < LARGEST_LOG_IMPEDANCE).all()):
        raise InputError(
            f"{well.name}: needs rising times, and the natural logarithm of impedance at each"
        )
    _check_overlap(panel, well.name, times + panel.start)
    return replace(well, times=times, log_impedance=log)


def _check_overlap(panel: Panel, name: str, times: Array) -> None:
    interval = panel.survey.interval
    shared = min(times[-1], panel.start + panel.count * interval) - max(times[0], panel.start)
    if shared < FEWEST_SAMPLES * interval:
        span = f"{1e3 * times[0]:g} to {1e3 * times[-1]:g} ms"
        raise InputError(f"{name}: its times, {span}, hardly meet the traces'")


def _located(survey: Survey, panels: list[Panel], well: WellLog) -> tuple[Panel, Well]:
    given = well.given
    row, off_line = _nearest(survey, given) if "x" in given.place else (_numbered(survey, given), 0)
    panel = next((panel for panel in panels if (panel.grid == row).any()), None)
    if panel is None:
        raise InputError(f"{given.path}: the well stands at an auxiliary trace of {survey.name}")
    times, log_impedance, quality, east, north, depths = well.log
    _check_overlap(panel, given.path, times)
    cell, path = np.argwhere(panel.grid == row)[0], None
    if given.deviation and panel.grid.size > 1:
        path, off_line = _cells_along(panel, row, given, np.column_stack([east, north]))
        cell = path[len(path) // 2]
    details = given.path, quality, path, bool(given.checkshots), depths, off_line
    return panel, Well(times - panel.start, log_impedance, tuple(cell.tolist()), *details)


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


def _nearest(survey: Survey, given: GivenWell) -> tuple[int, float]:
    """The trace nearest to the well, and how many trace spacings lie between them."""
    places, spacing = _places(survey)
    if len(places) > 1 and not np.ptp(places, axis=0).any():
        raise InputError(f"{survey.name}: no coordinates by which to place {given.path}")
    distance = np.hypot(*(places - _head(survey, given)).T)
    if distance.min() > OFF_THE_LINE * spacing and not given.deviation:
        away = f"{distance.min():.0f} m from the nearest trace"
        log.warning(f"{given.path}: the well is off the line, {away}")
    return int(distance.argmin()), float(distance.min() / spacing) if spacing else 0.0


def _places(survey: Survey) -> tuple[Array, float]:
    """Each trace's x and y in metres, and their usual spacing."""
    places = positions.midpoints(survey.table_with("cdpx", "cdpy"))
    places = places * positions.metres_per_unit(survey.header.in_feet)
    steps = np.hypot(*np.diff(places, axis=0).T)
    return places, float(np.median(steps)) if len(steps) else 0.0


def _head(survey: Survey, given: GivenWell) -> Array:
    place = np.array([given.place["x"], given.place["y"]])
    return place * positions.metres_per_unit(survey.header.in_feet)


def _cells_along(panel: Panel, row: int, given: GivenWell, apart: Array) -> tuple[Array, float]:
    """The cell nearest to each log sample, and how many trace spacings lie between them on average.

    The samples lie `apart` metres from the well's head.
    """
    from scipy.spatial import KDTree

    places, spacing = _places(panel.survey)
    if not spacing:
        raise InputError(
            f"{panel.survey.name}: no coordinates along which to lay {given.deviation}"
        )
    head = _head(panel.survey, given) if "x" in given.place else places[row]
    cells = np.argwhere(panel.grid >= 0)
    distance, nearest = KDTree(places[panel.grid[panel.grid >= 0]]).query(head + apart)
    if distance.max() > OFF_THE_LINE * spacing:
        away = f"up to {distance.max():.0f} m from the nearest trace"
        log.warning(f"{given.path}: the well's path is off the line, {away}")
    return cells[nearest], float(distance.mean() / spacing)
