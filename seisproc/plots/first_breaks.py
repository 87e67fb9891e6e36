"""The evidence for `pick` and `svi`."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisproc.arrays import Array
from seisproc.plots.sections import Section, draw_wiggles, new_figure, peaks

FULL_SWING = 0.6  # of a first arrival's peak: overdriven, so that its weak first lobe shows


class PickedRecord(NamedTuple):
    section: Section
    time: Array
    uncertainty: Array
    trusted: Array


class EnhancedShot(NamedTuple):
    before: Section
    after: Section
    arrival: Array  # NaN on traces that have no window


def _span(section: Section, time: Array, margin: float) -> tuple[float, float]:
    first, last = section.times.min(), section.times.max()
    if not np.isfinite(time).any():
        return first, last
    return max(np.nanmin(time) - margin, first), min(np.nanmax(time) + 2 * margin, last)


def _draw_picks(axes: Axes, record: PickedRecord, period: float) -> None:
    section, time = record.section, record.time
    scale = FULL_SWING * peaks(section, time - period / 4, time + period)
    draw_wiggles(axes, section, scale, _span(section, time, period))
    kinds = (record.trusted, "tab:red", "ok"), (~record.trusted, "tab:blue", "not trusted")
    for among, colour, label in kinds:
        if (chosen := among & np.isfinite(time)).any():
            bars = section.places[chosen], 1e3 * time[chosen], 1e3 * record.uncertainty[chosen]
            axes.errorbar(*bars, fmt="_", color=colour, elinewidth=0.8, label=label)
            axes.legend(loc="upper right")


def pick_figure(
    records: list[PickedRecord],
    period: float,
    curves: list[tuple[Array, Array]],
    offset: Array,
    misfit: Array,
) -> Figure:
    figure = new_figure(15, 9)
    top, bottom = np.asarray(figure.subfigures(2, height_ratios=(3, 2)))
    for axes, record in zip(top.subplots(1, len(records), squeeze=False)[0], records):
        _draw_picks(axes, record, period)
    axes.set_title(axes.get_title() + ", the least confident")
    left, right = bottom.subplots(1, 2, width_ratios=(2, 1))
    _draw_curves(left, curves)
    _draw_reciprocal(right, offset, misfit)
    return figure


def _draw_curves(axes: Axes, curves: list[tuple[Array, Array]]) -> None:
    for along, time in curves:
        axes.plot(np.sort(along), 1e3 * time[np.argsort(along)], ".-", ms=2, lw=0.6)
    axes.set_title("Traveltime curves of trusted picks")
    axes.set(xlabel="Distance along the line (m)", ylabel="Time (ms)")


def _draw_reciprocal(axes: Axes, offset: Array, misfit: Array) -> None:
    axes.plot(offset[misfit >= 0], 1e3 * misfit[misfit >= 0], "k.", ms=3, rasterized=True)
    remark = "" if np.isfinite(misfit).any() else ": no reciprocal pairs"
    axes.set(title="Reciprocal misfit" + remark, xlabel="Offset (m)", ylabel="Time difference (ms)")


def svi_figure(
    shots: list[EnhancedShot],
    window: tuple[float, float],
    offset: Array,
    curves: list[Array],
    trusted_offset: float,
) -> Figure:
    """`curves` are the signal over noise in dB before and after, and the share that is trusted."""
    figure = new_figure(16, 4.5 * max(len(shots), 1.3))
    left, right = np.asarray(figure.subfigures(1, 2, width_ratios=(3, 1)))
    for pair, shot in zip(left.subplots(len(shots), 2, squeeze=False), shots):
        _draw_enhanced(pair, shot, window)
    upper, lower = right.subplots(2, sharex=True)
    upper.plot(offset, curves[0], "k.-", label="before")
    upper.plot(offset, curves[1], ".-", color="tab:red", label="after")
    upper.set(title="Signal over noise", ylabel="dB")
    upper.legend()
    lower.plot(offset, 100 * curves[2], "k.-")
    lower.axvline(trusted_offset, color="tab:red", lw=1)
    lower.set(title=f"Trusted to {trusted_offset:.4g} m", ylim=(0, 105))
    lower.set(xlabel="Offset (m)", ylabel="Arrivals trusted (%)")
    return figure


def _draw_enhanced(pair: Iterable[Axes], shot: EnhancedShot, window: tuple[float, float]) -> None:
    edges = shot.arrival - window[0], shot.arrival + window[1]
    scale = peaks(shot.after, *edges)
    for axes, section in zip(pair, (shot.before, shot.after)):
        draw_wiggles(axes, section, scale, _span(section, shot.arrival, window[1]))
        for edge in edges:
            axes.plot(section.places, 1e3 * edge, "tab:red", lw=1)
