"""Choose what the picture of the statics shows."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisproc.arrays import Array, spaced
from seisproc.methods.refraction_statics.corrections import Solution, Stations
from seisproc.methods.refraction_statics.ensemble import Section, seen_by_rays
from seisproc.methods.refraction_statics.grids import Grid, sliced
from seisproc.methods.refraction_statics.section import in_boreholes
from seisproc.plots import statics as plots
from seisproc.plots.statics import SectionStyle, VelocitySection
from seisproc.survey.stations import principal_axes

Pair = tuple[Array, Array]  # distances and elevations
SHOTS_SHOWN, PICKS_SHOWN = 14, 4000  # more would hide each other


def draw(
    solution: Solution, section: Section, style: SectionStyle, ends: Sequence[float] | None
) -> Figure:
    """`ends` are x and y of both ends of a 3-D's section."""
    shown, along = _shown(solution, section, ends), solution.outcome.along
    if along is None:
        figure, axes = _maps(solution, _ends(solution, ends))
    else:
        figure, axes = _line(solution, along)
    plots.draw_section(axes, shown, style, _title(solution))
    return figure


def draw_section(
    solution: Solution, section: Section, style: SectionStyle, ends: Sequence[float] | None
) -> Figure:
    return plots.section_figure(_shown(solution, section, ends), style, _title(solution))


def _shown(solution: Solution, section: Section, ends: Sequence[float] | None) -> VelocitySection:
    along = solution.outcome.along
    return (
        _across(solution, section, _ends(solution, ends))
        if along is None
        else _under(solution, section, along)
    )


def _title(solution: Solution) -> str:
    outcome = solution.outcome
    fitted, withheld = (
        1e3 * np.sqrt(np.mean(one**2)) for one in (outcome.residual, outcome.withheld)
    )
    misfit = f"rms misfit {fitted:.2f} ms, and {withheld:.2f} ms on withheld picks"
    return f"Velocity by {outcome.method}; {misfit}"


def _ends(solution: Solution, ends: Sequence[float] | None) -> Array:
    """As given, or else those of the survey's long axis."""
    if ends:
        return np.reshape(ends, (2, 2))
    plan = solution.statics.receivers.position[:, :2]
    middle, axis = plan.mean(axis=0), principal_axes(plan)[:, 0]
    return np.asarray(middle + np.outer(np.percentile((plan - middle) @ axis, [0, 100]), axis))


def _base(stations: Stations) -> Array:
    return np.asarray(stations.position[:, 2] + stations.depth - stations.thickness)


def _section(
    grid: Grid, doubt: Array, base: Pair, sources: Pair, receivers: Pair
) -> VelocitySection:
    nodes = grid.along, grid.points[..., 2], grid.velocity, seen_by_rays(grid), doubt
    return VelocitySection(*nodes, base, sources, receivers)


def _under(solution: Solution, section: Section, along: Array) -> VelocitySection:
    times, receivers, holes = solution.times, solution.statics.receivers, solution.outcome.boreholes
    source, receiver = (
        (along[own], times.sites[own, 2]) for own in map(np.unique, (times.source, times.receiver))
    )
    order = np.argsort(receiver[0])
    base = receiver[0][order], _base(receivers)[order]
    shown = _section(section.grid, section.uncertainty, base, source, receiver)
    return shown._replace(bedrock=section.bedrock, boreholes=holes[:2] if holes else None)


def _across(solution: Solution, section: Section, ends: Array) -> VelocitySection:
    """Stations are shown that stand within a spacing of the line."""
    grid, found = sliced(section.grid, *ends), solution.statics
    doubt = sliced(section.grid._replace(velocity=section.uncertainty), *ends).velocity
    length = np.hypot(*(ends[1] - ends[0]))
    direction = (ends[1] - ends[0]) / length

    def beside(stations: Stations) -> Pair:
        along, across = (
            (stations.position[:, :2] - ends[0]) @ np.c_[direction, direction[::-1] * [-1, 1]]
        ).T
        near = (np.abs(across) < solution.times.spacing) & (along >= 0) & (along <= length)
        return along[near], stations.position[near, 2]

    receivers, column = found.receivers, (slice(None), None)
    base = np.c_[receivers.position[:, :2], _base(receivers)][column]
    of_base = sliced(Grid(base, *[base[..., 2]] * 3), *ends)
    return _section(
        grid,
        doubt,
        (of_base.along[:, 0], of_base.velocity[:, 0]),
        beside(found.sources),
        beside(receivers),
    )


def _line(solution: Solution, along: Array) -> tuple[Figure, Axes]:
    times, found = solution.times, solution.statics
    figure, (section, curves, statics) = plots.line_figure()
    at_source, at_receiver = (along[np.unique(end)] for end in (times.source, times.receiver))
    fitted, in_holes = found.fitted[solution.rows], in_boreholes(times)
    place = times.depth[times.receiver] if in_holes else along[times.receiver]
    for shot in spaced(times.shots, SHOTS_SHOWN):
        rows = np.flatnonzero(times.shot == shot)
        rows = rows[np.argsort(place[rows])]
        plots.draw_times(curves, place[rows], times.time[rows], fitted[rows])
    curves.set(xlabel="Receiver's depth (m)") if in_holes else curves.sharex(section)
    for label, at, end in (
        ("Receivers", at_receiver, found.receivers),
        ("Sources", at_source, found.sources),
    ):
        plots.draw_statics(statics, at, end.static, end.uncertainty, label)
    return figure, section


def _maps(solution: Solution, line: Array) -> tuple[Figure, Axes]:
    outcome, ends = solution.outcome, (solution.statics.receivers, solution.statics.sources)
    plan = np.vstack([end.position[:, :2] for end in ends])
    seen = np.concatenate([np.where(end.fold, 1, np.nan) for end in ends])
    maps = {
        "Static (ms)": [1e3 * end.static for end in ends],
        "Uncertainty (ms)": [1e3 * end.uncertainty for end in ends],
        "Fold": [end.fold for end in ends],
        "Thickness (m)": [end.thickness for end in ends],
        "Weathering velocity (m/s)": [end.weathering_velocity for end in ends],
        "Refractor velocity (m/s)": [end.refractor_velocity for end in ends],
    }
    values = {title: np.concatenate(both) * seen for title, both in maps.items()}
    some = spaced(len(outcome.times), PICKS_SHOWN)
    picked = outcome.times.time[some]
    fitted = picked - outcome.residual[some]
    return plots.map_figure(plan, values, outcome.times.offset[some], picked, fitted, line)
