"""The evidence for `lowfreq-expand`: a stretch of the line, or of an inline, by the first well."""

import os

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import EngFormatter

from seisproc.arrays import Array, Samples, Where
from seisproc.methods.lowfreq.carriers import held_trend
from seisproc.methods.lowfreq.method import Expanded
from seisproc.methods.lowfreq.prepare import along_well
from seisproc.methods.lowfreq.tie import Tie, synthetic
from seisproc.methods.lowfreq.wavelet import LOW_BAND, Wavelet
from seisproc.plots.sections import Section, clip_level, draw_image, draw_wiggles, new_figure

MOST_WELLS = 4
BESIDE = 4  # traces on either side of a well
REACH = 750  # traces on either side of the first well
CROSSOVERS_SHOWN = 8
COPIES = 3  # of the synthetic, side by side
LOG_WIDTH = 0.02  # of the section, on which a log is laid
COLOURS = "turbo"


def draw(done: Expanded) -> Figure:
    volume, ties, trust = done.volume, done.prepared.ties[:MOST_WELLS], done.trust_by_distance
    cell = ties[0].well.cell if ties else tuple(n // 2 for n in volume.shape)
    where = (*volume.around(cell, 1)[:-1], volume.around(cell, REACH)[-1])
    tile, wavelet = done.prepared.expanded(volume, where), done.prepared.model.wavelet
    line = tuple(at - part.start for at, part in zip(cell[:-1], where))
    numbers = where[-1].start + 1 + np.arange(tile.recorded.shape[-2])
    start = np.full(len(numbers), done.panel.start)

    heights = [3] + [6] * (len(numbers) > 1) + [6] * bool(ties)
    figure = new_figure(15, sum(heights) + 1)
    rows = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    first, *others = rows[0].subplots(1, 1 + (len(trust[0]) > 1), squeeze=False)[0]
    logged = tile.logs.covered if tile.logs else 1
    _draw_spectra(first, (logged * tile.recorded)[line], (logged * tile.samples)[line], wavelet)
    for axes in others:
        axes.plot(*trust, "k.-")
        axes.set(xlabel="Traces from the nearest well", ylabel="Holdout correlation")
        axes.set_ylim(min(trust[1].min(), 0) - 0.05, 1)

    if len(numbers) > 1:
        left, right = rows[1].subplots(1, 2, width_ratios=(2, 3))
        low, axis = wavelet.axis.filter(tile.samples, wavelet.low_band)[line], wavelet.axis
        title = f"Under {np.mean(LOW_BAND) * wavelet.crossover:.1f} Hz"
        draw_image(left, Section(low, axis.interval, start, title, numbers), clip_level(low))
        title = "Impedance" if tile.logs else "Relative impedance"
        section = Section(tile.impedance[line], axis.interval, start, title, numbers)
        _draw_impedance(right, section, _laid(done, where))
    for index, part in enumerate(rows[-1].subfigures(1, len(ties), False)[0] if ties else ()):
        _draw_well(part, done, index)
    return figure


def _draw_spectra(axes: Axes, before: Samples, after: Samples, wavelet: Wavelet) -> None:
    hertz, crossover = np.fft.rfftfreq(before.shape[1], wavelet.axis.interval), wavelet.crossover
    powers = np.mean(np.abs(np.fft.rfft(np.array([before, after], float))) ** 2, axis=1) + 1e-300
    for power, label, colour in zip(powers, ("before", "after"), ("k", "tab:red")):
        axes.plot(hertz, 10 * np.log10(power / powers[0].max()), color=colour, label=label, lw=1)
    axes.axvline(crossover, ls="--", label=f"crossover, {crossover:.1f} Hz")
    axes.set(xlim=(0, min(CROSSOVERS_SHOWN * crossover, hertz[-1])), ylim=(-50, 8))
    axes.set(xlabel="Frequency (Hz)", ylabel="Power (dB)")
    axes.legend(loc="lower right")


def _laid(done: Expanded, where: Where) -> list[Tie]:
    """The wells that are in use, and stand on the section."""
    ties = (done.prepared.ties[n] for n in done.prepared.carriers if n < MOST_WELLS)
    return [tie for tie in ties if all(s.start <= n < s.stop for n, s in zip(tie.well.cell, where))]


def _draw_impedance(axes: Axes, section: Section, ties: list[Tie]) -> None:
    """Each log is laid over it in the same colours, between two black lines."""
    values, times = np.ma.masked_equal(section.samples, 0), 1e3 * section.times[0]
    norm = Normalize(*np.percentile(values.compressed(), [1, 99]) if values.count() else (0, 1))
    extent = section.places[0] - 0.5, section.places[-1] + 0.5, times[-1], times[0]
    image = axes.imshow(values.T, COLOURS, norm, aspect="auto", extent=extent)
    axes.figure.colorbar(image, ax=axes, format=EngFormatter(sep=""))
    half = LOG_WIDTH * len(values) / 2
    for well in (tie.well for tie in ties):
        log, covered = well.sampled(len(times), section.interval)
        log = np.where(covered, np.exp(log), np.nan)
        sides = well.cells(len(times), section.interval)[:, -1:] + 1 + [-half, half]
        axes.pcolormesh(sides, np.c_[times, times], log[1:, None], cmap=COLOURS, norm=norm)
        axes.plot(sides, np.where(covered, times, np.nan), "k", lw=0.6)
    axes.set(title=section.title, xlabel="Trace", xlim=extent[:2], ylim=extent[2:])


def _draw_well(part: SubFigure, done: Expanded, index: int) -> None:
    """The log and the inversions; then its synthetic and the traces. The tie's window is shaded."""
    tie, axis = done.prepared.ties[index], done.prepared.wavelet.axis
    verdict = f"{'tied' if tie.tied else 'not tied'}, {tie.correlation:.2f}"
    part.suptitle(f"{os.path.basename(tie.well.name)}: {verdict}", parse_math=False)
    left, right = part.subplots(1, 2, sharey=True)
    model, covered = synthetic(tie.well, done.prepared.wavelet)
    beside = done.volume.along(tie.well.cells(axis.count, axis.interval), BESIDE)
    beside = beside[len(beside) // 2 - BESIDE :][: 2 * BESIDE + 1]  # in a cube, the well's inline
    model, beside = model / clip_level(model), beside / clip_level(beside)
    traces = np.vstack([[model] * COPIES, [0 * model], beside])
    section = Section(traces, axis.interval, np.full(len(traces), done.panel.start), "")
    times, logged = 1e3 * section.times[0], section.times[0][covered]
    draw_wiggles(right, section, 1.0, (logged[0], logged[-1]) if len(logged) > 1 else None)
    ticks = [(COPIES + 1) / 2, COPIES + 2 + BESIDE]
    right.set(xlabel="", ylabel="", xticks=ticks, xticklabels=["Synthetic", "Traces"])
    if len(window := times[tie.window & tie.tied]):
        right.axhspan(window[0], window[-1], color="gold", alpha=0.2, lw=0)
    curves = _impedances(done, index)
    for (label, curve), colour in zip(curves.items(), ("0.3", "tab:red", "tab:blue")):
        left.plot(curve, times, lw=0.8, color=colour, label=label)
    left.set(xlabel="Impedance", ylabel="Time (ms)")
    left.xaxis.set_major_formatter(EngFormatter(sep=""))
    left.legend(loc="lower left")


def _impedances(done: Expanded, index: int) -> dict[str, Array]:
    """A well's log, and the inversion there. With no other well, the log lends its trend."""
    prepared, axis = done.prepared, done.prepared.wavelet.axis
    log, covered = prepared.ties[index].well.sampled(axis.count, axis.interval)
    curves = {"Log": np.exp(log)}
    for label, leave_out in ("Inversion", False), ("Well left out", True):
        tile, passed = along_well(done.volume, prepared, index, leave_out)
        if tile.logs and (leave_out or index in prepared.carriers):
            curves[label] = tile.impedance[passed]
        elif index in prepared.carriers:
            slow = held_trend(log, covered, axis.interval)
            curves[f"{label}, but for its trend"] = np.exp(slow + tile.impedance[passed])
    return {name: np.where(covered & (one > 0), one, np.nan) for name, one in curves.items()}
