"""Choose what the picture of an enhancement shows."""

from dataclasses import replace

from matplotlib.figure import Figure

from seisproc.arrays import spaced
from seisproc.core.svi.survey import EnhancedRecord
from seisproc.plots.refraction import EnhancedShot, svi_figure
from seisproc.plots.sections import Section
from seisproc.workflows.svi.run import Enhancement

MOST_DOTS = 30_000  # in the map of fold; more could not be told apart


def draw(done: Enhancement) -> Figure:
    spread = done.line.spread
    remarks = (done.typical, ""), (done.worst, ", the worst")
    shown = [_shot(done, record, remark) for record, remark in remarks if record]
    some = spaced(len(done.fold), MOST_DOTS)
    receiver, source = spread.along(spread.receiver[some]), spread.along(spread.source[some])
    return svi_figure(shown, done.plan.window, receiver, source, done.fold[some])


def _shot(done: Enhancement, record: EnhancedRecord, remark: str) -> EnhancedShot:
    shots, order = done.line.shots, done.line.spread.order_on_ground(record.rows)
    rows = record.rows[order]
    title = f"Shot {done.line.shot_number(rows)}{remark}"
    before = Section(shots.read(rows), shots.interval, shots.start[rows], f"{title}: before")
    after = replace(before, samples=record.samples[order], title=f"{title}: after")
    return EnhancedShot(before, after, done.plan.arrival[rows], done.plan.eligible[rows])
