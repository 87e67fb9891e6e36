"""The evidence for `lowfreq-expand`."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisproc.arrays import Samples
from seisproc.plots.sections import Section, clip_level, draw_image, draw_wiggles, new_figure


class WellTie(NamedTuple):
    trace: Samples
    synthetic: Samples
    correlation: float


def lowfreq_figure(
    before: Samples, after: Samples, crossover: float, bands: list[Section], ties: list[WellTie]
) -> Figure:
    figure = new_figure(15, 9)
    top, bottom = np.asarray(figure.subfigures(2, height_ratios=(1, 2.5)))
    axes, hertz = top.subplots(), np.fft.rfftfreq(before.shape[1], bands[0].interval)
    spectra = [np.mean(np.abs(np.fft.rfft(samples.astype(float))) ** 2, axis=0) + 1e-300 for samples in (before, after)]
    for spectrum, label, colour in zip(spectra, ("before", "after"), ("k", "tab:red")):
        axes.plot(hertz, 10 * np.log10(spectrum / spectra[0].max()), color=colour, label=label, lw=1)
    axes.axvline(crossover, ls="--", label=f"crossover, {crossover:.1f} Hz")
    axes.set(xlim=(0, min(8 * crossover, hertz[-1])), ylim=(-50, 8), xlabel="Frequency (Hz)", ylabel="Power (dB)")
    axes.legend(loc="lower right")
    row = bottom.subplots(1, 2 + len(ties), width_ratios=[3, 3] + [1.3] * len(ties))
    for axes, band in zip(row, bands):
        draw_image(axes, band, clip_level(bands[1].samples))
    for axes, tie in zip(row[2:], ties):
        _draw_tie(axes, tie, bands[0])
    return figure


def _draw_tie(axes: Axes, tie: WellTie, like: Section) -> None:
    """Three copies of each side by side, over the logged times."""
    logged, traces = like.times[0][tie.synthetic != 0], np.repeat([tie.trace, tie.synthetic], 3, axis=0)
    section = Section(traces, like.interval, like.start[:1].repeat(6), f"Tie {tie.correlation:.2f}")
    draw_wiggles(axes, section, clip_level(tie.synthetic), (logged[0], logged[-1]) if len(logged) > 1 else None)
    axes.set(xlabel="", xticks=[2, 5], xticklabels=["Trace", "Well"])
