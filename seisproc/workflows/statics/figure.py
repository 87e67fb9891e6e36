"""Choose what the picture of the statics shows."""

import numpy as np
from matplotlib.figure import Figure
from scipy import ndimage

from seisproc.arrays import Array, spaced
from seisproc.core.statics.corrections import Solution
from seisproc.core.statics.grids import as_grid
from seisproc.core.statics.section import in_boreholes
from seisproc.plots import statics as plots

SHOTS_SHOWN, PICKS_SHOWN = 14, 4000  # more would hide each other


def draw(solution: Solution) -> Figure:
    return _maps(solution) if (along := solution.outcome.along) is None else _line(solution, along)


def _line(solution: Solution, along: Array) -> Figure:
    times, found, grid = solution.times, solution.statics, as_grid(solution.outcome)
    figure, (section, curves, statics) = plots.line_figure()
    seen = np.where(ndimage.maximum_filter(grid.coverage, 3) > 0, grid.velocity, np.nan)
    at_source, at_receiver = (along[np.unique(end)] for end in (times.source, times.receiver))
    base = found.receivers.position[:, 2] + found.receivers.depth - found.receivers.thickness
    plots.draw_section(section, grid.along, grid.points[..., 2], seen, (at_receiver, base))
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


def _maps(solution: Solution) -> Figure:
    outcome, ends = solution.outcome, (solution.statics.receivers, solution.statics.sources)
    plan = np.vstack([end.position[:, :2] for end in ends])
    seen = np.concatenate([np.where(end.fold, 1, np.nan) for end in ends])
    maps = {
        "Static (ms)": [1e3 * end.static for end in ends],
        "Uncertainty (ms)": [1e3 * end.uncertainty for end in ends],
        "Thickness (m)": [end.thickness for end in ends],
        "Weathering velocity (m/s)": [end.weathering_velocity for end in ends],
        "Refractor velocity (m/s)": [end.refractor_velocity for end in ends],
    }
    values = {title: np.concatenate(both) * seen for title, both in maps.items()}
    some = spaced(len(outcome.times), PICKS_SHOWN)
    picked = outcome.times.time[some]
    fitted = picked - outcome.residual[some]
    return plots.map_figure(plan, values, outcome.times.offset[some], picked, fitted)
