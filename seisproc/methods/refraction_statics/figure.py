"""The evidence for `statics`: the section, times and statics of a line, or maps of a 3-D."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisproc.arrays import Array, spaced
from seisproc.methods.refraction_statics.corrections import Solution
from seisproc.methods.refraction_statics.ensemble import Section
from seisproc.methods.refraction_statics.section import in_boreholes
from seisproc.methods.refraction_statics.section_figure import COLOUR_RANGE, Style, draw_section
from seisproc.plots.sections import new_figure

SHOTS_SHOWN, PICKS_SHOWN = 14, 4000  # more would hide each other
TIMES = "Picked (grey) and modelled (red) times"


def draw(solution: Solution, section: Section, style: Style, alone: bool) -> Figure:
    """The section `alone` is for a report."""
    if alone:
        figure = new_figure(11, 4.5)
        axes = figure.add_subplot(xlabel="Distance (m)")
    elif solution.outcome.along is None:
        figure, axes = _maps(solution, style.ends(solution))
    else:
        figure, axes = _line(solution, solution.outcome.along)
    draw_section(axes, solution, section, style)
    return figure


def _line(solution: Solution, along: Array) -> tuple[Figure, Axes]:
    """With room for the section."""
    times, found, figure = solution.times, solution.statics, new_figure(12, 10)
    section, curves, statics = figure.subplots(3, height_ratios=(3, 3, 2))
    statics.sharex(section)
    fitted, in_holes = found.fitted[solution.rows], in_boreholes(times)
    place = times.depth[times.receiver] if in_holes else along[times.receiver]
    for shot in spaced(times.shots, SHOTS_SHOWN):
        rows = np.flatnonzero(times.shot == shot)
        rows = rows[np.argsort(place[rows])]
        curves.plot(place[rows], 1e3 * times.time[rows], ".", color="0.45", ms=4)
        curves.plot(place[rows], 1e3 * fitted[rows], "r", lw=0.7)
    curves.set(title=TIMES, ylabel="Time (ms)")
    curves.set(xlabel="Receiver's depth (m)") if in_holes else curves.sharex(section)
    ends = ("Receivers", times.receiver, found.receivers), ("Sources", times.source, found.sources)
    for label, sites, end in ends:
        bars = along[np.unique(sites)], 1e3 * end.static, 1e3 * end.uncertainty
        statics.errorbar(*bars, fmt=".", ms=4, lw=0.5, label=label)
    statics.set(title="Statics", xlabel="Along the line (m)", ylabel="Static (ms)")
    statics.legend()
    return figure, section


def _maps(solution: Solution, line: Array) -> tuple[Figure, Axes]:
    """Six maps of the stations with the section's `line`; the times; and room for that section."""
    outcome, stations, figure = solution.outcome, solution.stations, new_figure(15, 12)
    maps = {
        "Static (ms)": 1e3 * stations.static,
        "Uncertainty (ms)": 1e3 * stations.uncertainty,
        "Fold": stations.fold,
        "Thickness (m)": stations.thickness,
        "Weathering velocity (m/s)": stations.weathering_velocity,
        "Refractor velocity (m/s)": stations.refractor_velocity,
    }
    cells, (x, y, _) = figure.add_gridspec(3, 3), stations.position.T
    size = np.clip(15_000 / len(x), 1, 40)  # so that the dots about fill a map
    for n, (title, values) in enumerate(maps.items()):
        axes, values = figure.add_subplot(cells[n]), np.where(stations.fold, values, np.nan)
        low, high = np.nanpercentile(values, COLOUR_RANGE)
        dots = axes.scatter(x, y, size, values, vmin=low, vmax=high, lw=0, rasterized=True)
        figure.colorbar(dots, ax=axes, shrink=0.7)
        axes.plot(*line.T, "r", lw=0.8)
        axes.set(title=title, aspect="equal", xlabel="x (m)", ylabel="y (m)")
    some, times = spaced(len(outcome.times), PICKS_SHOWN), figure.add_subplot(cells[2, 2])
    offset, picked = outcome.times.offset[some], outcome.times.time[some]
    times.plot(offset, 1e3 * picked, ".", color="0.45", ms=3)
    times.plot(offset, 1e3 * (picked - outcome.residual[some]), "r.", ms=1)
    times.set(title=TIMES, xlabel="Offset (m)", ylabel="Time (ms)")
    return figure, figure.add_subplot(cells[2, :2], xlabel="Along the red line (m)")
