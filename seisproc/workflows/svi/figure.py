"""Choose what the picture of an enhancement shows."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from seisproc.arrays import spaced
from seisproc.plots.refraction import EnhancedShot, svi_figure
from seisproc.plots.sections import Section
from seisproc.workflows.svi.run import Enhancement, SwathWork
from seisproc.workflows.swaths import swaths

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
    work, shot = _swath_with(done, shot)
    line, shots, record = work.line, work.line.shots, work.line.spread.records[shot]
    recorded, eligible = shots.read(record), work.plan.eligible[record]
    enhanced = recorded.copy()
    if patch := work.patch(shot):
        enhanced[eligible] = patch.applied(recorded[eligible])
    order = line.spread.order_on_ground(record)
    rows, title = record[order], f"Shot {line.shot_number(record)}{remark}"
    before = Section(recorded[order], shots.interval, shots.start[rows], f"{title}: before")
    after = replace(before, samples=enhanced[order], title=f"{title}: after")
    return EnhancedShot(before, after, work.plan.arrival[rows], eligible[order])


def _swath_with(done: Enhancement, shot: int) -> tuple[SwathWork, int]:
    """The swath that enhanced a shot, and the shot's number in it."""
    swath = next(one for one in swaths(done.line) if shot in done.line.shot[one.places[one.own]])
    return SwathWork(swath, done), shot - int(done.line.shot[swath.places].min())
