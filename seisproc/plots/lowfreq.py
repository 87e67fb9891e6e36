"""The evidence for `lowfreq-expand`."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisproc.arrays import Array, Samples
from seisproc.plots.sections import Section, clip_level, draw_image, draw_wiggles, new_figure

CROSSOVERS_SHOWN = 8


class WellTie(NamedTuple):
    trace: Samples
    synthetic: Samples
    correlation: float


def lowfreq_figure(
    before: Samples, after: Samples, crossover: float, bands: list[Section], ties: list[WellTie]
) -> Figure:
    figure = new_figure(15, 9)
    top, bottom = np.asarray(figure.subfigures(2, height_ratios=(1, 2.5)))
    _draw_spectra(top.subplots(), before, after, bands[0].interval, crossover)
    row = bottom.subplots(1, 2 + len(ties), width_ratios=[3, 3] + [1.3] * len(ties))
    for axes, band in zip(row, bands):
        draw_image(axes, band, clip_level(bands[1].samples))
    for axes, tie in zip(row[2:], ties):
        _draw_tie(axes, tie, bands[0])
    return figure


def _power(samples: Samples) -> Array:
    return np.mean(np.abs(np.fft.rfft(samples.astype(float))) ** 2, axis=0) + 1e-300


def _draw_spectra(
    axes: Axes, before: Samples, after: Samples, interval: float, crossover: float
) -> None:
    hertz, peak = np.fft.rfftfreq(before.shape[1], interval), _power(before).max()
    for samples, label, colour in ((before, "before", "k"), (after, "after", "tab:red")):
        axes.plot(hertz, 10 * np.log10(_power(samples) / peak), color=colour, label=label, lw=1)
    axes.axvline(crossover, ls="--", label=f"crossover, {crossover:.1f} Hz")
    axes.set(xlim=(0, min(CROSSOVERS_SHOWN * crossover, hertz[-1])), ylim=(-50, 8))
    axes.set(xlabel="Frequency (Hz)", ylabel="Power (dB)")
    axes.legend(loc="lower right")


def _draw_tie(axes: Axes, tie: WellTie, like: Section) -> None:
    """Three copies of each side by side, over the logged times."""
    traces = np.repeat([tie.trace, tie.synthetic], 3, axis=0)
    start = like.start[:1].repeat(len(traces))
    section = Section(traces, like.interval, start, f"Tie {tie.correlation:.2f}")
    logged = like.times[0][tie.synthetic != 0]
    span = (logged[0], logged[-1]) if len(logged) > 1 else None
    draw_wiggles(axes, section, clip_level(tie.synthetic), span)
    axes.set(xlabel="", xticks=[2, 5], xticklabels=["Trace", "Well"])
