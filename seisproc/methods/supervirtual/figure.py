"""The evidence for `svi`."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisproc.methods.supervirtual.report import Enhancement, Shown
from seisproc.methods.supervirtual.summary import FINE_BANDS, offset_bands, trusted_offset
from seisproc.plots.sections import Section, draw_wiggles, new_figure, peaks


def draw(done: Enhancement) -> Figure:
    figure = new_figure(16, 4.5 * max(len(done.shown), 1.3))
    left, right = np.asarray(figure.subfigures(1, 2, width_ratios=(3, 1)))
    for pair, shot in zip(left.subplots(len(done.shown), 2, squeeze=False), done.shown.items()):
        _draw_shot(pair, done, *shot)
    bands = offset_bands(done, FINE_BANDS)
    near, far, before, after, trusted = np.reshape(bands, (-1, 5)).T
    upper, lower = right.subplots(2, sharex=True)
    upper.plot((near + far) / 2, before, "k.-", label="before")
    upper.plot((near + far) / 2, after, ".-", color="tab:red", label="after")
    upper.set(title="Signal over noise", ylabel="dB")
    upper.legend()
    lower.plot((near + far) / 2, 100 * trusted, "k.-")
    lower.axvline(reach := trusted_offset(bands), color="tab:red", lw=1)
    lower.set(title=f"Trusted to {reach:.4g} m", ylim=(0, 105))
    lower.set(xlabel="Offset (m)", ylabel="Arrivals trusted (%)")
    return figure


def _draw_shot(pair: list[Axes], done: Enhancement, remark: str, shown: Shown) -> None:
    survey, rows, window = done.line.survey, shown.rows, done.plan.window
    recorded, title = survey.live_samples(rows), f"Shot {survey.table['fldr'][rows[0]]}{remark}"
    before = Section(recorded, survey.interval, survey.table["start"][rows], f"{title}: before")
    enhanced = shown.patch.applied(recorded, survey.interval)
    after = replace(before, samples=enhanced, title=f"{title}: after")
    edges = shown.arrival - window[0], shown.arrival + window[1]
    scale, span = peaks(after, *edges), before.span_round(shown.arrival, window[1])
    for axes, section in zip(pair, (before, after)):
        draw_wiggles(axes, section, scale, span)
        for edge in edges:
            axes.plot(section.places, 1e3 * edge, "tab:red", lw=1)
