"""The evidence for `lowfreq-expand`."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from seisproc.arrays import Array, Samples
from seisproc.plots.sections import Section, clip_level, draw_image, draw_wiggles, new_figure

CROSSOVERS_SHOWN = 8
COPIES = 3  # of the synthetic, side by side
LOG_WIDTH = 0.02  # of the section, on which a log is laid
COLOURS = "turbo"


class WellPanel(NamedTuple):
    title: str
    places: Array  # at each time, in the section's trace numbers; NaN if it is off the section
    impedance: dict[str, Samples]  # the log first, and then inversions; NaN where there is no log
    synthetic: Samples
    beside: Samples  # traces, with the well's in the middle
    window: Array


class Spectra(NamedTuple):
    before: Samples  # traces, at the times that the logs reach
    after: Samples
    crossover: float


def lowfreq_figure(
    spectra: Spectra,
    trust: tuple[Array, Array],
    low_band: Section,
    impedance: Section,
    wells: list[WellPanel],
) -> Figure:
    """`trust` is distances from the nearest well, and the holdout's correlation at each."""
    has_sections, has_trust = len(impedance.samples) > 1, len(trust[0]) > 1
    heights = [3] + [6] * has_sections + [6] * bool(wells)
    figure = new_figure(15, sum(heights) + 1)
    rows = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    first, *others = rows[0].subplots(1, 1 + has_trust, squeeze=False)[0]
    _draw_spectra(first, spectra, impedance.interval)
    for axes in others:
        axes.plot(*trust, "k.-")
        axes.set(xlabel="Traces from the nearest well", ylabel="Holdout correlation")
        axes.set_ylim(min(trust[1].min(), 0) - 0.05, 1)
    if has_sections:
        left, right = rows[1].subplots(1, 2, width_ratios=(2, 3))
        draw_image(left, low_band, clip_level(low_band.samples))
        _draw_impedance(right, impedance, wells)
    parts = rows[-1].subfigures(1, len(wells), squeeze=False)[0] if wells else ()
    for part, well in zip(parts, wells):
        part.suptitle(well.title, parse_math=False)
        _draw_well(part.subplots(1, 2, sharey=True), well, impedance)
    return figure


def _power(samples: Samples) -> Array:
    return np.mean(np.abs(np.fft.rfft(samples.astype(float))) ** 2, axis=0) + 1e-300


def _draw_spectra(axes: Axes, spectra: Spectra, interval: float) -> None:
    before, after, crossover = spectra
    hertz, peak = np.fft.rfftfreq(before.shape[1], interval), _power(before).max()
    for samples, label, colour in ((before, "before", "k"), (after, "after", "tab:red")):
        axes.plot(hertz, 10 * np.log10(_power(samples) / peak), color=colour, label=label, lw=1)
    axes.axvline(crossover, ls="--", label=f"crossover, {crossover:.1f} Hz")
    axes.set(xlim=(0, min(CROSSOVERS_SHOWN * crossover, hertz[-1])), ylim=(-50, 8))
    axes.set(xlabel="Frequency (Hz)", ylabel="Power (dB)")
    axes.legend(loc="lower right")


def _draw_impedance(axes: Axes, section: Section, wells: list[WellPanel]) -> None:
    """Each log is laid over it in the same colours, between two black lines."""
    values, times = np.ma.masked_equal(section.samples, 0), 1e3 * section.times[0]
    norm = Normalize(*np.percentile(values.compressed(), [1, 99]) if values.count() else (0, 1))
    extent = section.places[0] - 0.5, section.places[-1] + 0.5, times[-1], times[0]
    image = axes.imshow(values.T, COLOURS, norm, aspect="auto", extent=extent)
    axes.figure.colorbar(image, ax=axes, format=EngFormatter(sep=""))
    half = LOG_WIDTH * len(values) / 2
    for well in (well for well in wells if np.isfinite(well.places).all()):
        log = next(iter(well.impedance.values()))
        sides = well.places[:, None] + [-half, half]
        axes.pcolormesh(sides, np.c_[times, times], log[1:, None], cmap=COLOURS, norm=norm)
        axes.plot(sides, np.where(np.isfinite(log), times, np.nan), "k", lw=0.6)
    axes.set(title=section.title, xlabel="Trace", xlim=extent[:2], ylim=extent[2:])


def _draw_well(pair: list[Axes], well: WellPanel, like: Section) -> None:
    """The log and the inversions; then its synthetic and the traces. The tie's window is shaded."""
    synthetic, beside = (one / clip_level(one) for one in (well.synthetic, well.beside))
    traces = np.vstack([[synthetic] * COPIES, [0 * synthetic], beside])
    times = like.times[0]
    logged = times[np.isfinite(next(iter(well.impedance.values())))]
    span = (logged[0], logged[-1]) if len(logged) > 1 else None
    section = Section(traces, like.interval, like.start[:1].repeat(len(traces)), "")
    draw_wiggles(pair[1], section, 1.0, span)
    ticks = [(COPIES + 1) / 2, COPIES + 2 + len(beside) // 2]
    pair[1].set(xlabel="", ylabel="", xticks=ticks, xticklabels=["Synthetic", "Traces"])
    for (label, curve), colour in zip(well.impedance.items(), ("0.3", "tab:red", "tab:blue")):
        pair[0].plot(curve, 1e3 * times, lw=0.8, color=colour, label=label)
    pair[0].set(xlabel="Impedance", ylabel="Time (ms)")
    pair[0].xaxis.set_major_formatter(EngFormatter(sep=""))
    pair[0].legend(loc="lower left")
    if len(window := 1e3 * times[well.window]):
        pair[1].axhspan(window[0], window[-1], color="gold", alpha=0.2, lw=0)
