"""The evidence for `pick`."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisproc.arrays import Array, spaced
from seisproc.methods.picking.method import Picked
from seisproc.plots.sections import Section, draw_wiggles, new_figure, peaks
from seisproc.survey.spread import Spread

MOST_CURVES = 40  # more would hide each other
FULL_SWING = 0.6  # of a first arrival's peak: overdriven, so that its weak first lobe shows


def draw(picked: Picked) -> Figure:
    figure, spread = new_figure(15, 9), picked.line.spread
    top, bottom = np.asarray(figure.subfigures(2, height_ratios=(3, 2)))
    records = _telling_records(spread, picked.picks.confidence)
    for axes, rows in zip(top.subplots(1, len(records), squeeze=False)[0], records):
        _draw_record(axes, picked, rows)
    axes.set_title(axes.get_title() + ", the least confident")

    left, right = bottom.subplots(1, 2, width_ratios=(2, 1))
    along, curves = spread.along(spread.receiver), []
    for rows in (shots := picked.line.shots.some_rows(MOST_CURVES)):
        rows = rows[np.argsort(along[rows])]
        curves.append((along[rows], picked.picks_at(rows).trusted))
        left.plot(along[rows], 1e3 * curves[-1][1], ".-", ms=2, lw=0.6)
    left.set_title("Traveltime curves of trusted picks")
    left.set(xlabel="Distance along the line (m)", ylabel="Time (ms)")

    offset, misfit = picked.reciprocal_misfit
    if not len(misfit) and spread.located and not spread.line.any():
        sources = spread.along(spread.source[[rows[0] for rows in shots]])
        offset, misfit = _between_geophones(sources, curves)
    right.plot(offset[misfit >= 0], 1e3 * misfit[misfit >= 0], "k.", ms=3, rasterized=True)
    right.set_title("Reciprocal misfit" + ": no reciprocal pairs" * bool(np.isnan(misfit).all()))
    right.set(xlabel="Offset (m)", ylabel="Time difference (ms)")
    return figure


def _between_geophones(sources: Array, curves: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    """Offsets and reciprocal misfits, with each shot's curve interpolated to the other shots."""
    times = np.array([np.interp(sources, *curve, np.nan, np.nan) for curve in curves])
    apart = np.abs(sources[:, None] - sources)
    return apart[apart > 0], (times - times.T)[apart > 0]


def _telling_records(spread: Spread, confidence: Array) -> list[Array]:
    """The first record, one from two thirds along, and last the least confident."""
    doubt = np.bincount(spread.shot, np.nan_to_num(1 - confidence)) / np.bincount(spread.shot)
    worst = int(doubt.argmax())
    others = [n for n in spaced(len(spread.records), 4)[::2] if n != worst]
    records = (spread.records[n] for n in [*others, worst])
    return [rows[spread.order_on_ground(rows)] for rows in records]


def _draw_record(axes: Axes, picked: Picked, rows: Array) -> None:
    shots, picks = picked.line.shots, picked.picks_at(rows)
    title = f"Shot {picked.line.shot_number(rows)}"
    section = Section(shots.read(rows), shots.interval, shots.start[rows], title)
    time, period, ok = picks.time + picks.corrected_by, picks.period, picks.status == "ok"
    scale = FULL_SWING * peaks(section, time - period / 4, time + period)
    draw_wiggles(axes, section, scale, section.span_round(time, period))
    for among, colour, label in (ok, "tab:red", "ok"), (~ok, "tab:blue", "not trusted"):
        if (chosen := among & np.isfinite(time)).any():
            bars = section.places[chosen], 1e3 * time[chosen], 1e3 * picks.uncertainty[chosen]
            axes.errorbar(*bars, fmt="_", color=colour, elinewidth=0.8, label=label)
            axes.legend(loc="upper right")
