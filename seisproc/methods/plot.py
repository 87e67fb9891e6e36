"""Draw any survey: some of its gathers, a stretch of its line, or some inlines of its cube."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisproc.arrays import Array, Samples, spaced
from seisproc.errors import InputError
from seisproc.io.seismic.reader import Survey
from seisproc.plots import sections
from seisproc.survey import positions
from seisproc.survey.gathers import Grids, take

MOST_PANELS, MOST_CHOSEN = 4, 12  # side by side: unasked, and when the user names them
MOST_TRACES, MOST_WIGGLES = 2000, 150  # that a panel has the dots to show
GREY_RANGE = (2, 98)  # percentiles
_NAMES = {"": "Line", "fldr": "Shot", "iline": "Inline", "cdp": "CDP"}


@dataclass(frozen=True)
class Picture:
    style: str | None = None
    picks: str | None = None
    gather: tuple[int, ...] = ()
    time: tuple[float, float] | None = None
    reduce: float | None = None  # m/s; offset over it is taken from the times


def plot(survey: Survey, picture: Picture) -> Figure:
    survey.require_interval()
    layout, times = survey.layout, np.full(len(survey), np.nan)
    if picture.picks:
        from seisproc.methods.shared.line import open_line  # it brings the compiled loops

        line = open_line(survey, needs_positions=False)
        times[line.rows] = line.picks_from(picture.picks)
    chosen = _choose(survey, layout, picture.gather)
    figure = sections.new_figure(max(5 * len(chosen), 11), 7)
    for axes, (title, grid) in zip(figure.subplots(1, len(chosen), squeeze=False)[0], chosen):
        present = np.flatnonzero(grid >= 0)
        places = present[spaced(len(present), MOST_TRACES)]
        rows = grid[places]
        samples, start = _centred(survey.live_samples(rows)), survey.table["start"][rows]
        lead = _offsets(survey, rows) / picture.reduce if picture.reduce else 0
        section = sections.Section(samples, survey.interval, start - lead, title, places + 1)
        _draw(axes, section, times[rows] - lead, picture, each_scaled=layout.kind == "shot gathers")
        if picture.reduce:
            axes.set_ylabel(f"Time less offset / {picture.reduce:g} m/s (ms)")
    return figure


def _offsets(survey: Survey, rows: Array) -> Array:
    table, in_feet = take(survey.table, rows), survey.header.in_feet
    if positions.has_coordinates(survey.table):
        return positions.offsets(*positions.ends(table, in_feet))
    if not survey.table["offset"].any():
        raise InputError(f"{survey.name}: --reduce needs offsets; see --geometry")
    return np.abs(positions.stated_offsets(table, in_feet))


def _draw(
    axes: Axes, section: sections.Section, picks: Array, picture: Picture, each_scaled: bool
) -> None:
    scale: Array | float = sections.clip_level(section.samples)
    if each_scaled:
        scale = sections.peaks(section, *(picture.time or (-np.inf, np.inf))) / 2
    usual_style = "wiggle" if len(picks) <= MOST_WIGGLES else "image"
    if (picture.style or usual_style) == "wiggle":
        sections.draw_wiggles(axes, section, scale, picture.time)
    else:
        sections.draw_image(axes, section, scale)
    axes.plot(section.places, 1e3 * picks, "_", color="tab:red", scalex=False, scaley=False)
    if picture.time:
        axes.set_ylim(1e3 * picture.time[1], 1e3 * picture.time[0])


def _choose(survey: Survey, layout: Grids, wanted: tuple[int, ...]) -> list[tuple[str, Array]]:
    """The title and rows of each panel."""
    word = layout.keys[0] if layout.kind != "line" else ""
    name = _NAMES.get(word, word)
    numbers = survey.table_with(word)[word] if word else np.ones(len(survey), int)
    panels = [rows for grid in layout.grids for rows in np.atleast_2d(grid) if rows.max() >= 0]
    panels = [rows for rows in panels if numbers[rows.max()] in wanted or not wanted]
    if not panels:
        span = f"{name} numbers run from {numbers.min()} to {numbers.max()}"
        raise InputError(f"{survey.name}: nothing to draw; {span}")
    shown = (panels[n] for n in spaced(len(panels), MOST_CHOSEN if wanted else MOST_PANELS))
    return [(f"{name} {numbers[rows.max()]}" if word else name, rows) for rows in shown]


def _centred(samples: Samples) -> Samples:
    """Values of one sign, such as impedance, would otherwise use half of the grey scale at best."""
    if samples.min() < 0 or not samples.any():
        return samples
    middle = np.percentile(samples[samples > 0], GREY_RANGE).mean()
    return (samples - middle) * (samples > 0)
