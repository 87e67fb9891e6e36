"""Draw the velocities under a line, or along a line through a 3-D."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from seisproc.arrays import Array
from seisproc.methods.refraction_statics.corrections import Solution, Stations
from seisproc.methods.refraction_statics.ensemble import Section
from seisproc.methods.refraction_statics.grids import Grid, sliced
from seisproc.survey.stations import principal_axes

COLOUR_RANGE = 1, 99  # percentiles, so that a few odd cells do not wash out the rest
CONTOURS, UNSEEN_VEIL = 7, 0.7
DOUBTS = (0.15, 0.25, 0.4, 0.6, 1.0)  # uncertainties from which the veil thickens


@dataclass(frozen=True)
class Style:
    velocity_range: tuple[float, float] | None = None
    colour_map: str = "turbo"
    depth: float | None = None  # metres shown below the lowest ground
    exaggeration: float | None = None
    line: Sequence[float] | None = None  # x and y of both ends of a 3-D's section

    def ends(self, solution: Solution) -> Array:
        """Of the `line`, or else of the survey's long axis."""
        if self.line:
            return np.reshape(self.line, (2, 2))
        plan = solution.statics.receivers.position[:, :2]
        middle, axis = plan.mean(axis=0), principal_axes(plan)[:, 0]
        return np.asarray(middle + np.outer(np.percentile((plan - middle) @ axis, [0, 100]), axis))


class Marks(NamedTuple):
    """Pairs of distances along the section and elevations."""

    base: tuple[Array, Array]  # of the weathering
    sources: tuple[Array, Array]
    receivers: tuple[Array, Array]


def _base(stations: Stations) -> Array:
    return np.asarray(stations.position[:, 2] + stations.depth - stations.thickness)


def _under(solution: Solution, along: Array) -> Marks:
    times = solution.times
    sites = map(np.unique, (times.source, times.receiver))
    sources, receivers = ((along[own], times.sites[own, 2]) for own in sites)
    order, base = np.argsort(receivers[0]), _base(solution.statics.receivers)
    return Marks((receivers[0][order], base[order]), sources, receivers)


def _across(solution: Solution, section: Section, ends: Array) -> tuple[Section, Marks]:
    """Stations are shown that stand within a spacing of the line."""
    length, found = np.hypot(*(ends[1] - ends[0])), solution.statics
    east, north = (ends[1] - ends[0]) / length

    def beside(stations: Stations) -> tuple[Array, Array]:
        along, across = [[east, north], [-north, east]] @ (stations.position[:, :2] - ends[0]).T
        near = (np.abs(across) < solution.times.spacing) & (along >= 0) & (along <= length)
        return along[near], stations.position[near, 2]

    points = np.c_[found.receivers.position[:, :2], _base(found.receivers)][:, None]
    base = sliced(Grid(points, *[points[..., 2]] * 3), *ends)
    doubt = sliced(section.grid._replace(velocity=section.uncertainty), *ends).velocity
    stations = beside(found.sources), beside(found.receivers)
    marks = Marks((base.along[:, 0], base.velocity[:, 0]), *stations)
    return Section(sliced(section.grid, *ends), doubt, None), marks


def draw_section(axes: Axes, solution: Solution, section: Section, style: Style) -> None:
    outcome = solution.outcome
    if outcome.along is None:
        section, marks = _across(solution, section, style.ends(solution))
    else:
        marks = _under(solution, outcome.along)
    along, height = section.grid.along[:, 0], section.grid.points[..., 2]
    _draw_velocities(axes, section, style)
    axes.plot(along, height[:, 0], "k", lw=1)
    _draw_base(axes, section, marks.base)
    if holes := outcome.boreholes:
        top = np.interp(holes.along, along, height[:, 0])
        axes.vlines(holes.along, top - holes.depth, top, "m", lw=3, label="Boreholes")
    axes.plot(*marks.receivers, "kv", ms=2.5, clip_on=False, label="Receivers")
    axes.plot(*marks.sources, "r*", ms=5, clip_on=False, label="Sources")
    axes.legend(loc="lower right", ncols=5, fontsize=7)

    top, deepest = height.max(), min(height[section.seen].min(), marks.base[1].min())
    bottom = max(deepest - 0.15 * (top - deepest), height[:, -1].min())
    bottom = height[:, 0].min() - style.depth if style.depth else bottom
    axes.set(ylim=(bottom, top + 0.06 * (top - bottom)), xlim=(along.min(), along.max()))
    fitted, withheld = (1e3 * np.sqrt(np.mean(x**2)) for x in (outcome.residual, outcome.withheld))
    misfit = f"rms misfit {fitted:.2f} ms, and {withheld:.2f} ms on withheld picks"
    title = f"Velocity by {outcome.method}; {misfit}"
    if style.exaggeration:
        axes.set_aspect(style.exaggeration)
        title += f", vertical exaggeration {style.exaggeration:g}"
    axes.set(title=title, ylabel="Elevation (m)")


def _draw_velocities(axes: Axes, section: Section, style: Style) -> None:
    """Velocities are paler as they are less certain, and palest where no ray passed."""
    along, height = section.grid.along, section.grid.points[..., 2]
    velocity, seen = section.grid.velocity, section.seen
    low, high = style.velocity_range or np.percentile(velocity[seen], COLOUR_RANGE)
    grid = along, height, velocity
    image = axes.pcolormesh(*grid, cmap=style.colour_map, vmin=low, vmax=high, shading="gouraud")
    image.set_rasterized(True)
    axes.figure.colorbar(image, ax=axes, label="Velocity (m/s)", pad=0.01, shrink=0.8)
    doubt = np.where(seen, section.uncertainty.clip(max=DOUBTS[-2]), DOUBTS[-1])
    veils = [(1.0, 1.0, 1.0, alpha) for alpha in np.linspace(0, UNSEEN_VEIL, len(DOUBTS))[1:]]
    axes.contourf(along, height, doubt, DOUBTS, colors=veils)
    levels = MaxNLocator(CONTOURS).tick_values(low, high)
    shown = np.where(seen, velocity, np.nan)
    lines = axes.contour(along, height, shown, levels, colors="k", linewidths=0.35)
    _label(axes, lines, along.min(), along.max())


def _draw_base(axes: Axes, section: Section, base: tuple[Array, Array]) -> None:
    """Bedrock with its band; or else the `base` of the weathering."""
    along, ground = section.grid.along[:, 0], section.grid.points[:, 0, 2]
    label = "Base of the weathering"
    if section.bedrock:
        depth, band = section.bedrock
        base, label = (along, ground - depth), "Bedrock"
        edges = np.minimum(base[1] + band, ground), base[1] - band
        axes.plot(along, edges[0], "k:", lw=1.4, label="Its uncertainty")
        axes.plot(along, edges[1], "k:", lw=1.4)
    axes.plot(*base, "w", lw=1.8)
    axes.plot(*base, "k--", lw=0.9, label=label)


def _label(axes: Axes, lines: ContourSet, left: float, right: float) -> None:
    """Each level at its own distance, since the contours of a sharp refractor lie together."""
    places = np.linspace(left, right, len(lines.get_paths()) + 2)[1:-1]
    for level, path, place in zip(lines.levels, lines.get_paths(), places):
        if len(points := np.asarray(path.vertices)):
            x, z = points[np.abs(points[:, 0] - place).argmin()]
            text = axes.text(x, z, f"{level:.0f}", size=7, ha="center", va="center", clip_on=True)
            text.set_path_effects([withStroke(linewidth=1.5, foreground="w")])
