"""The evidence for `lowfreq-expand`."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from seisproc.arrays import Samples
from seisproc.plots.sections import Section, clip_level, draw_image, new_figure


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
    row = bottom.subplots(1, 2 + len(ties), width_ratios=[3, 3] + [1] * len(ties), sharey=True)
    for axes, band in zip(row, bands):
        draw_image(axes, band, clip_level(bands[1].samples))
    for axes, tie in zip(row[2:], ties):
        axes.plot(tie.trace, 1e3 * bands[0].times[0], "k", lw=0.6, label="trace")
        axes.plot(tie.synthetic, 1e3 * bands[0].times[0], "tab:red", lw=0.6, label="well")
        axes.set(title=f"Tie {tie.correlation:.2f}", xlabel="Amplitude (data units)")
        axes.legend(loc="lower right")
    return figure
