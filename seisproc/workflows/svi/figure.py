"""Choose what the picture of an enhancement shows."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from seisproc.arrays import spaced
from seisproc.plots.refraction import EnhancedShot, svi_figure
from seisproc.plots.sections import Section
from seisproc.workflows.svi.run import Enhancement

MOST_DOTS = 30_000  # in the map of fold; more could not be told apart


def draw(done: Enhancement) -> Figure:
    spread = done.line.spread
    typical, unlikeness = len(spread.records) // 3, (1 - done.likeness) * (done.fold > 0)
    by_shot = np.bincount(spread.shot, unlikeness) / np.bincount(spread.shot)
    by_shot[typical] = -1
    remarks = {int(by_shot.argmax()): ", the worst"} if len(by_shot) > 1 else {}
    shown = [_shot(done, shot, remark) for shot, remark in ({typical: ""} | remarks).items()]
    some = spaced(len(done.fold), MOST_DOTS)
    receiver, source = spread.along(spread.receiver[some]), spread.along(spread.source[some])
    return svi_figure(shown, done.plan.window, receiver, source, done.fold[some])


def _shot(done: Enhancement, shot: int, remark: str) -> EnhancedShot:
    shots, record = done.line.shots, done.line.spread.records[shot]
    recorded, eligible = shots.read(record), done.plan.eligible[record]
    enhanced = recorded.copy()
    if patch := done.patch(shot):
        enhanced[eligible] = patch.applied(recorded[eligible])
    order = done.line.spread.order_on_ground(record)
    rows, title = record[order], f"Shot {done.line.shot_number(record)}{remark}"
    before = Section(recorded[order], shots.interval, shots.start[rows], f"{title}: before")
    after = replace(before, samples=enhanced[order], title=f"{title}: after")
    return EnhancedShot(before, after, done.plan.arrival[rows], eligible[order])
