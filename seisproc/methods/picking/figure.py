"""Choose what the picture of the picks shows."""

import numpy as np
from matplotlib.figure import Figure

from seisproc.arrays import Array, spaced
from seisproc.methods.picking.method import Picked
from seisproc.plots.first_breaks import PickedRecord, pick_figure
from seisproc.plots.sections import Section
from seisproc.survey.spread import Spread

MOST_CURVES = 40  # more would hide each other


def draw(picked: Picked) -> Figure:
    shots, spread, picks = picked.line.shots, picked.line.spread, picked.picks
    records = [_record(picked, rows) for rows in _telling_records(spread, picks.confidence)]
    along = spread.along(spread.receiver)
    curves = [(along[rows], picked.picks_at(rows).trusted) for rows in shots.some_rows(MOST_CURVES)]
    offset, misfit = picked.reciprocal_misfit
    if not len(misfit) and spread.located and not spread.line.any():
        sources = spread.along(spread.source[[rows[0] for rows in shots.some_rows(MOST_CURVES)]])
        offset, misfit = _between_geophones(sources, curves)
    return pick_figure(records, picks.period, curves, offset, misfit)


def _between_geophones(sources: Array, curves: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    """Offsets and reciprocal misfits, with each shot's curve interpolated to the other shots."""
    times = np.array(
        [np.interp(sources, np.sort(x), time[np.argsort(x)], np.nan, np.nan) for x, time in curves]
    )
    apart = np.abs(sources[:, None] - sources)
    return apart[apart > 0], (times - times.T)[apart > 0]


def _telling_records(spread: Spread, confidence: Array) -> list[Array]:
    """The first record, one from two thirds along, and last the least confident."""
    doubt = np.bincount(spread.shot, np.nan_to_num(1 - confidence)) / np.bincount(spread.shot)
    worst = int(doubt.argmax())
    others = [n for n in spaced(len(spread.records), 4)[::2] if n != worst]
    records = (spread.records[n] for n in [*others, worst])
    return [rows[spread.order_on_ground(rows)] for rows in records]


def _record(picked: Picked, rows: Array) -> PickedRecord:
    shots, picks = picked.line.shots, picked.picks
    title = f"Shot {picked.line.shot_number(rows)}"
    section = Section(shots.read(rows), shots.interval, shots.start[rows], title)
    corrected_by = picks.trigger_shift[rows] * (picks.status[rows] != "trigger")
    as_recorded = picks.time[rows] + corrected_by
    return PickedRecord(section, as_recorded, picks.uncertainty[rows], picks.status[rows] == "ok")
