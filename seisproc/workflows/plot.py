"""Draw any survey: some of its gathers, a stretch of its line, or some inlines of its cube."""

import numpy as np

from seisproc import geometry
from seisproc.arrays import spaced
from seisproc.errors import InputError
from seisproc.io.report import Report
from seisproc.plots import sections
from seisproc.workflows.job import Job, save_figure
from seisproc.workflows.panels import survey_grids
from seisproc.workflows.refraction import open_line

MOST_PANELS, MOST_TRACES, MOST_WIGGLES = 4, 2000, 150


def plot(
    job: Job,
    style: str | None,
    picks: str | None,
    wanted: tuple[int, ...],
    span: tuple[float, float] | None,
    key: str | None,
) -> Report:
    survey = job.survey()
    layout, times = survey_grids(survey, key), np.full(len(survey), np.nan)
    if picks:
        line = open_line(survey, key, needs_positions=False)
        times[line.rows] = line.picks_from(picks)
    panels = [row for grid in layout.grids for row in np.atleast_2d(grid) if row.max() >= 0]
    word = layout.keys[0] if layout.kind != "line" else ""
    numbers = (survey.table if word in (*geometry.WORDS, "") else survey.scan([word])).get(
        word, np.zeros(len(survey), int)
    )
    chosen = [rows for rows in panels if numbers[rows.max()] in wanted or not wanted]
    if not chosen:
        raise InputError(
            f"{survey.name}: no such gather; its {word or 'gather'} runs {numbers.min()} to {numbers.max()}"
        )
    chosen = [chosen[n] for n in spaced(len(chosen), 12 if wanted else MOST_PANELS)]
    figure = sections.new_figure(max(5 * len(chosen), 11), 7)
    for axes, rows in zip(figure.subplots(1, len(chosen), squeeze=False)[0], chosen):
        places = np.flatnonzero(rows >= 0)[spaced(int(np.sum(rows >= 0)), MOST_TRACES)]
        traces = survey.read(rows[places])
        title = f"{word} {numbers[rows.max()]}" if word else "Line"
        section = sections.Section(traces.live_samples(), survey.interval, traces.start, title, places + 1)
        own_scale = sections.peaks(section, *(span or (-np.inf, np.inf))) / 2
        scale = own_scale if layout.kind == "shot gathers" else sections.clip_level(section.samples)
        if (style or ("wiggle" if len(places) <= MOST_WIGGLES else "image")) == "wiggle":
            sections.draw_wiggles(axes, section, scale, span)
        else:
            sections.draw_image(axes, section, scale)
        axes.plot(section.places, 1e3 * times[rows[places]], "_", color="tab:red", scalex=False, scaley=False)
        if span:
            axes.set_ylim(1e3 * span[1], 1e3 * span[0])
    save_figure(figure, job.output)
    return {}
