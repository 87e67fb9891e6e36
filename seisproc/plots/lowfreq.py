"""The evidence for `lowfreq-expand`."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from seisproc.arrays import Array, Samples
from seisproc.plots.sections import Section, clip_level, draw_image, draw_wiggles, new_figure

CROSSOVERS_SHOWN = 8
COPIES = 3  # of the synthetic, side by side


class WellTie(NamedTuple):
    title: str
    impedance: Samples  # NaN where there is no log
    synthetic: Samples
    beside: Samples  # traces, with the well's in the middle
    window: Array


def lowfreq_figure(
    before: Samples,
    after: Samples,
    crossover: float,
    bands: list[Section],
    ties: list[WellTie],
    trust: tuple[Array, Array],
) -> Figure:
    """`trust` is distances from the nearest well, and the holdout's correlation at each."""
    heights = [3, 5] + [6] * bool(ties)
    figure = new_figure(15, sum(heights) + 1)
    rows = np.asarray(figure.subfigures(len(heights), height_ratios=heights))
    spectra, *beside = rows[0].subplots(1, 1 + bool(len(trust[0])), squeeze=False)[0]
    _draw_spectra(spectra, before, after, bands[0].interval, crossover)
    for axes in beside:
        axes.plot(*trust, "k.-")
        axes.set(xlabel="Traces from the nearest well", ylabel="Holdout correlation", ylim=(0, 1))
    for axes, band in zip(rows[1].subplots(1, 2), bands):
        draw_image(axes, band, clip_level(bands[1].samples))
    for part, tie in zip(rows[2].subfigures(1, len(ties), squeeze=False)[0] if ties else (), ties):
        part.suptitle(tie.title, parse_math=False)
        _draw_tie(part.subplots(1, 2, sharey=True, width_ratios=(1, 3)), tie, bands[0])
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


def _draw_tie(pair: list[Axes], tie: WellTie, like: Section) -> None:
    """The log; then its synthetic, and the traces. The window of the tie is shaded."""
    synthetic = tie.synthetic / clip_level(tie.synthetic)
    traces = np.vstack([[synthetic] * COPIES, [0 * synthetic], tie.beside / clip_level(tie.beside)])
    times = like.times[0]
    logged, window = times[np.isfinite(tie.impedance)], 1e3 * times[tie.window]
    span = (logged[0], logged[-1]) if len(logged) > 1 else None
    section = Section(traces, like.interval, like.start[:1].repeat(len(traces)), "")
    draw_wiggles(pair[1], section, 1.0, span)
    ticks = [(COPIES + 1) / 2, COPIES + 2 + len(tie.beside) // 2]
    pair[1].set(xlabel="", ylabel="", xticks=ticks, xticklabels=["Synthetic", "Traces at the well"])
    pair[0].plot(tie.impedance, 1e3 * times, lw=0.7)
    pair[0].set(title="Impedance", ylabel="Time (ms)")
    pair[0].xaxis.set_major_formatter(EngFormatter(sep=""))
    for axes in pair if len(window) else ():
        axes.axhspan(window[0], window[-1], color="gold", alpha=0.2, lw=0)
