"""Draw a model of the near surface, its times and its statics."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from seisproc.arrays import Array
from seisproc.plots.sections import new_figure

COLOUR_RANGE = 1, 99  # percentiles, so that a few odd cells do not wash out the rest
CONTOURS, UNSEEN_VEIL = 7, 0.7
DOUBTS = (0.15, 0.25, 0.4, 0.6, 1.0)  # uncertainties from which the veil thickens
TIMES = "Picked (grey) and modelled (red) times"


def line_figure() -> tuple[Figure, list[Axes]]:
    """For the section, the times and the statics."""
    figure = new_figure(12, 10)
    section, times, statics = figure.subplots(3, height_ratios=(3, 3, 2))
    statics.sharex(section)
    return figure, [section, times, statics]


@dataclass(frozen=True)
class SectionStyle:
    velocity_range: tuple[float, float] | None = None
    colour_map: str = "turbo"
    depth: float | None = None  # metres shown below the lowest ground
    exaggeration: float | None = None


class VelocitySection(NamedTuple):
    """The first five are (column, row). The rest are pairs of distance and elevation."""

    along: Array
    height: Array
    velocity: Array
    seen: Array  # whether rays passed
    uncertainty: Array  # as a share of the velocity
    base: tuple[Array, Array]
    sources: tuple[Array, Array]
    receivers: tuple[Array, Array]
    bedrock: tuple[Array, Array] | None = None  # each column's depth to it, and the uncertainty
    boreholes: tuple[Array, Array] | None = None  # their distances, and depths to bedrock


def section_figure(section: VelocitySection, style: SectionStyle, title: str) -> Figure:
    """The section alone, for a report."""
    figure = new_figure(11, 4.5)
    axes = figure.subplots()
    draw_section(axes, section, style, title)
    axes.set_xlabel("Distance (m)")
    return figure


def draw_section(axes: Axes, section: VelocitySection, style: SectionStyle, title: str) -> None:
    """Velocities are paler as they are less certain, and palest where no ray passed."""
    along, height, velocity, seen = section[:4]
    low, high = style.velocity_range or np.percentile(velocity[seen], COLOUR_RANGE)
    grid = along, height, velocity
    image = axes.pcolormesh(*grid, cmap=style.colour_map, vmin=low, vmax=high, shading="gouraud")
    image.set_rasterized(True)
    axes.figure.colorbar(image, ax=axes, label="Velocity (m/s)", pad=0.01, shrink=0.8)
    doubt = np.where(seen, section.uncertainty.clip(max=DOUBTS[-2]), DOUBTS[-1])
    veils = [(1.0, 1.0, 1.0, alpha) for alpha in np.linspace(0, UNSEEN_VEIL, len(DOUBTS))[1:]]
    axes.contourf(along, height, doubt, DOUBTS, colors=veils)
    levels = MaxNLocator(CONTOURS).tick_values(low, high)
    lines = axes.contour(
        along, height, np.where(seen, velocity, np.nan), levels, colors="k", linewidths=0.35
    )
    _label(axes, lines, along.min(), along.max())
    axes.plot(along[:, 0], height[:, 0], "k", lw=1)
    _draw_base(axes, section)
    axes.plot(*section.receivers, "kv", ms=2.5, clip_on=False, label="Receivers")
    axes.plot(*section.sources, "r*", ms=5, clip_on=False, label="Sources")
    top, ground = height.max(), height[:, 0].min()
    bottom = ground - style.depth if style.depth else _deepest_shown(section)
    axes.set(ylim=(bottom, top + 0.06 * (top - bottom)), xlim=(along.min(), along.max()))
    if style.exaggeration:
        axes.set_aspect(style.exaggeration)
        title += f", vertical exaggeration {style.exaggeration:g}"
    axes.set(title=title, ylabel="Elevation (m)")
    axes.legend(loc="lower right", ncols=5, fontsize=7)


def _draw_base(axes: Axes, section: VelocitySection) -> None:
    """Bedrock with its band and its boreholes; or else the base of the weathering."""
    along, ground = section.along[:, 0], section.height[:, 0]
    base, label = section.base, "Base of the weathering"
    if section.bedrock:
        depth, band = section.bedrock
        base, label = (along, ground - depth), "Bedrock"
        edges = np.minimum(base[1] + band, ground), base[1] - band
        axes.plot(along, edges[0], "k:", lw=1.4, label="Its uncertainty")
        axes.plot(along, edges[1], "k:", lw=1.4)
    axes.plot(*base, "w", lw=1.8)
    axes.plot(*base, "k--", lw=0.9, label=label)
    if section.boreholes:
        place, depth = section.boreholes
        top = np.interp(place, along, ground)
        axes.vlines(place, top - depth, top, "m", lw=3, label="Boreholes")


def _label(axes: Axes, lines: ContourSet, left: float, right: float) -> None:
    """Each level at its own distance, since the contours of a sharp refractor lie together."""
    places = np.linspace(left, right, len(lines.get_paths()) + 2)[1:-1]
    for level, path, place in zip(lines.levels, lines.get_paths(), places):
        if len(points := np.asarray(path.vertices)):
            x, z = points[np.abs(points[:, 0] - place).argmin()]
            text = axes.text(x, z, f"{level:.0f}", size=7, ha="center", va="center", clip_on=True)
            text.set_path_effects([withStroke(linewidth=1.5, foreground="w")])


def _deepest_shown(section: VelocitySection) -> float:
    deepest = min(section.height[section.seen].min(), section.base[1].min())
    return float(
        max(deepest - 0.15 * (section.height.max() - deepest), section.height[:, -1].min())
    )


def draw_times(axes: Axes, place: Array, picked: Array, fitted: Array) -> None:
    axes.plot(place, 1e3 * picked, ".", color="0.45", ms=4)
    axes.plot(place, 1e3 * fitted, "r", lw=0.7)
    axes.set(title=TIMES, ylabel="Time (ms)")


def draw_statics(axes: Axes, along: Array, static: Array, uncertainty: Array, label: str) -> None:
    axes.errorbar(along, 1e3 * static, 1e3 * uncertainty, fmt=".", ms=4, lw=0.5, label=label)
    axes.set(title="Statics", xlabel="Along the line (m)", ylabel="Static (ms)")
    axes.legend()


def map_figure(
    plan: Array, maps: Mapping[str, Array], offset: Array, picked: Array, fitted: Array, line: Array
) -> tuple[Figure, Axes]:
    """Six maps of the stations with the section's `line`; the times; and room for that section."""
    figure = new_figure(15, 12)
    cells = figure.add_gridspec(3, 3)
    panels = [figure.add_subplot(cells[n // 3, n % 3]) for n in range(6)]
    section, times = figure.add_subplot(cells[2, :2]), figure.add_subplot(cells[2, 2])
    size = np.clip(15_000 / len(plan), 1, 40)  # so that the dots about fill a map
    for axes, (title, values) in zip(panels, maps.items()):
        low, high = np.nanpercentile(values, COLOUR_RANGE)
        dots = axes.scatter(
            plan[:, 0], plan[:, 1], size, values, vmin=low, vmax=high, lw=0, rasterized=True
        )
        figure.colorbar(dots, ax=axes, shrink=0.7)
        axes.plot(*line.T, "r", lw=0.8)
        axes.set(title=title, aspect="equal", xlabel="x (m)", ylabel="y (m)")
    times.plot(offset, 1e3 * picked, ".", color="0.45", ms=3)
    times.plot(offset, 1e3 * fitted, "r.", ms=1)
    times.set(title=TIMES, xlabel="Offset (m)", ylabel="Time (ms)")
    section.set_xlabel("Along the red line (m)")
    return figure, section
