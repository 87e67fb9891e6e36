"""Draw any survey: some of its gathers, a stretch of its line, or some inlines of its cube."""

from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, Samples, spaced
from seisproc.errors import InputError
from seisproc.grids import Grids
from seisproc.io.report import Report
from seisproc.io.survey import Survey
from seisproc.plots import sections
from seisproc.workflows.job import Job, save_figure
from seisproc.workflows.panels import survey_grids
from seisproc.workflows.refraction import open_line

MOST_PANELS, MOST_TRACES, MOST_WIGGLES = 4, 2000, 150
_NAMES = {"": "Line", "fldr": "Shot", "iline": "Inline", "cdp": "CDP"}


@dataclass(frozen=True)
class Picture:
    style: str | None
    picks: str | None
    gather: tuple[int, ...]
    time: tuple[float, float] | None
    gather_by: str | None


def plot(job: Job, picture: Picture) -> Report:
    survey = job.survey()
    layout, times = survey_grids(survey, picture.gather_by), np.full(len(survey), np.nan)
    if picture.picks:
        line = open_line(survey, picture.gather_by, needs_positions=False)
        times[line.rows] = line.picks_from(picture.picks)
    chosen = _choose(survey, layout, picture.gather)
    figure = sections.new_figure(max(5 * len(chosen), 11), 7)
    for axes, (title, rows) in zip(figure.subplots(1, len(chosen), squeeze=False)[0], chosen):
        places = np.flatnonzero(rows >= 0)[spaced(int(np.sum(rows >= 0)), MOST_TRACES)]
        samples, start = _centred(survey.live_samples(rows[places])), survey.table["start"][rows[places]]
        section = sections.Section(samples, survey.interval, start, title, places + 1)
        own_scale = sections.peaks(section, *(picture.time or (-np.inf, np.inf))) / 2
        scale = own_scale if layout.kind == "shot gathers" else sections.clip_level(section.samples)
        if (picture.style or ("wiggle" if len(places) <= MOST_WIGGLES else "image")) == "wiggle":
            sections.draw_wiggles(axes, section, scale, picture.time)
        else:
            sections.draw_image(axes, section, scale)
        axes.plot(section.places, 1e3 * times[rows[places]], "_", color="tab:red", scalex=False, scaley=False)
        if picture.time:
            axes.set_ylim(1e3 * picture.time[1], 1e3 * picture.time[0])
    save_figure(figure, job.output)
    return {}


def _choose(survey: Survey, layout: Grids, wanted: tuple[int, ...]) -> list[tuple[str, Array]]:
    """The title and rows of each panel."""
    word = layout.keys[0] if layout.kind != "line" else ""
    table = survey.scan([word]) if word and word not in survey.table else survey.table
    numbers = table[word] if word else np.ones(len(survey), int)
    panels = [rows for grid in layout.grids for rows in np.atleast_2d(grid) if rows.max() >= 0]
    panels, name = [rows for rows in panels if numbers[rows.max()] in wanted or not wanted], _NAMES.get(word, word)
    if not panels:
        raise InputError(f"{survey.name}: nothing to draw; {name} numbers run from {numbers.min()} to {numbers.max()}")
    shown = (panels[n] for n in spaced(len(panels), 3 * MOST_PANELS if wanted else MOST_PANELS))
    return [(f"{name} {numbers[rows.max()]}" if word else name, rows) for rows in shown]


def _centred(samples: Samples) -> Samples:
    """Values of one sign, such as impedance, would otherwise use half of the grey scale at best."""
    if samples.min() < 0 or not samples.any():
        return samples
    return (samples - np.percentile(samples[samples > 0], [2, 98]).mean()) * (samples > 0)
