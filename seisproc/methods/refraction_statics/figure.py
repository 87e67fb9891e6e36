"""Choose what the picture of the statics shows."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from scipy import ndimage

from seisproc.arrays import Array, spaced
from seisproc.methods.refraction_statics.corrections import Solution, Stations
from seisproc.methods.refraction_statics.grids import Grid, as_grid, sliced
from seisproc.methods.refraction_statics.section import in_boreholes
from seisproc.plots import statics as plots
from seisproc.plots.statics import SectionStyle, VelocitySection
from seisproc.survey.stations import principal_axes

Pair = tuple[Array, Array]  # distances and elevations
RAY_WIDTH = 7  # nodes: a wave senses the ground beside its ray, such as a refractor under it
SHOTS_SHOWN, PICKS_SHOWN = 14, 4000  # more would hide each other


def draw(solution: Solution, style: SectionStyle, ends: Sequence[float] | None) -> Figure:
    """`ends` are x and y of both ends of a 3-D's section."""
    along = solution.outcome.along
    return (
        _maps(solution, style, _ends(solution, ends))
        if along is None
        else _line(solution, style, along)
    )


def draw_section(solution: Solution, style: SectionStyle, ends: Sequence[float] | None) -> Figure:
    along = solution.outcome.along
    section = _across(solution, _ends(solution, ends)) if along is None else _under(solution, along)
    return plots.section_figure(section, style, _title(solution))


def _title(solution: Solution) -> str:
    outcome = solution.outcome
    return (
        f"Velocity by {outcome.method}, mean misfit {1e3 * np.abs(outcome.residual).mean():.2f} ms"
    )


def _ends(solution: Solution, ends: Sequence[float] | None) -> Array:
    """As given, or else those of the survey's long axis."""
    if ends:
        return np.reshape(ends, (2, 2))
    plan = solution.statics.receivers.position[:, :2]
    middle, axis = plan.mean(axis=0), principal_axes(plan)[:, 0]
    return np.asarray(middle + np.outer(np.percentile((plan - middle) @ axis, [0, 100]), axis))


def _base(stations: Stations) -> Array:
    return np.asarray(stations.position[:, 2] + stations.depth - stations.thickness)


def _section(grid: Grid, base: Pair, sources: Pair, receivers: Pair) -> VelocitySection:
    seen = ndimage.maximum_filter(grid.coverage, RAY_WIDTH) > 0
    return VelocitySection(
        grid.along, grid.points[..., 2], grid.velocity, seen, base, sources, receivers
    )


def _under(solution: Solution, along: Array) -> VelocitySection:
    times, receivers = solution.times, solution.statics.receivers
    source, receiver = (
        (along[own], times.sites[own, 2]) for own in map(np.unique, (times.source, times.receiver))
    )
    order = np.argsort(receiver[0])
    return _section(
        as_grid(solution.outcome), (receiver[0][order], _base(receivers)[order]), source, receiver
    )


def _across(solution: Solution, ends: Array) -> VelocitySection:
    """Stations are shown that stand within a spacing of the line."""
    grid, found = sliced(as_grid(solution.outcome), *ends), solution.statics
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
        (of_base.along[:, 0], of_base.velocity[:, 0]),
        beside(found.sources),
        beside(receivers),
    )


def _line(solution: Solution, style: SectionStyle, along: Array) -> Figure:
    times, found = solution.times, solution.statics
    figure, (section, curves, statics) = plots.line_figure()
    at_source, at_receiver = (along[np.unique(end)] for end in (times.source, times.receiver))
    plots.draw_section(section, _under(solution, along), style, _title(solution))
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
    return figure


def _maps(solution: Solution, style: SectionStyle, line: Array) -> Figure:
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
    figure, section = plots.map_figure(
        plan, values, outcome.times.offset[some], picked, fitted, line
    )
    plots.draw_section(section, _across(solution, line), style, _title(solution))
    return figure
