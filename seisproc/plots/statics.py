"""Draw a model of the near surface, its times and its statics."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisproc.arrays import Array
from seisproc.plots.sections import new_figure

COLOUR_RANGE = 1, 99  # percentiles, so that a few odd cells do not wash out the rest
TIMES = "Picked (grey) and modelled (red) times"


def line_figure() -> tuple[Figure, list[Axes]]:
    """For the section, the times and the statics."""
    figure = new_figure(12, 10)
    section, times, statics = figure.subplots(3, height_ratios=(3, 3, 2))
    statics.sharex(section)
    return figure, [section, times, statics]


def draw_section(
    axes: Axes, along: Array, height: Array, velocity: Array, base: tuple[Array, Array]
) -> None:
    """Each is (column, row). Velocities that are NaN are blank."""
    low, high = np.nanpercentile(velocity, COLOUR_RANGE)
    corners = velocity[1:, 1:], velocity[:-1, 1:], velocity[1:, :-1], velocity[:-1, :-1]
    cells = np.mean(corners, axis=0)
    image = axes.pcolormesh(along, height, cells, cmap="viridis", vmin=low, vmax=high)
    image.set_rasterized(True)
    axes.figure.colorbar(image, ax=axes, label="Velocity (m/s)", pad=0.01)
    order = np.argsort(base[0])
    axes.plot(along[:, 0], height[:, 0], "k", lw=0.8)
    axes.plot(base[0][order], base[1][order], "r--", lw=0.8)
    title = "Velocity where rays passed, and the base of the weathering"
    axes.set(title=title, ylabel="Elevation (m)")
    axes.set_ylim(bottom=height[np.isfinite(velocity)].min())


def draw_times(axes: Axes, place: Array, picked: Array, fitted: Array) -> None:
    axes.plot(place, 1e3 * picked, ".", color="0.45", ms=4)
    axes.plot(place, 1e3 * fitted, "r", lw=0.7)
    axes.set(title=TIMES, ylabel="Time (ms)")


def draw_statics(axes: Axes, along: Array, static: Array, uncertainty: Array, label: str) -> None:
    axes.errorbar(along, 1e3 * static, 1e3 * uncertainty, fmt=".", ms=4, lw=0.5, label=label)
    axes.set(title="Statics", xlabel="Along the line (m)", ylabel="Static (ms)")
    axes.legend()


def map_figure(
    plan: Array, maps: Mapping[str, Array], offset: Array, picked: Array, fitted: Array
) -> Figure:
    """Five maps of the stations, and the times."""
    figure = new_figure(15, 8)
    *panels, times = figure.subplots(2, 3).flat
    size = np.clip(15_000 / len(plan), 1, 40)  # so that the dots about fill a map
    for axes, (title, values) in zip(panels, maps.items()):
        low, high = np.nanpercentile(values, COLOUR_RANGE)
        dots = axes.scatter(*plan.T, size, values, vmin=low, vmax=high, lw=0, rasterized=True)
        figure.colorbar(dots, ax=axes, shrink=0.7)
        axes.set(title=title, aspect="equal", xlabel="x (m)", ylabel="y (m)")
    times.plot(offset, 1e3 * picked, ".", color="0.45", ms=3)
    times.plot(offset, 1e3 * fitted, "r.", ms=1)
    times.set(title=TIMES, xlabel="Offset (m)", ylabel="Time (ms)")
    return figure
