"""Check the booked positions against the picks.

The picker looks where the positions say that an arrival should be, so it loses a shot that is
booked at the wrong place. Such shots are checked by picks of single traces, which need no position.
"""

from dataclasses import replace

import numpy as np

from seisproc.arrays import Array
from seisproc.methods.picking.picker import each_trace
from seisproc.methods.picking.picks import Picks
from seisproc.methods.shared.line import Line
from seisproc.methods.shared.swaths import swaths
from seisproc.parallel.tasks import Run
from seisproc.settings import PickSettings
from seisproc.survey.blunders import BACK_TO_FRONT, MOVED_SHOT, Blunder, blunders, suspect_shots

FAIR = 0.1  # confidence; wrong positions lower it, so more than the `ok` picks are checked
LOST = 0.9  # of the usual shot's share of `ok` picks; a shot with less is partly lost
COLUMNS = ("time", "uncertainty", "confidence", "status", "trigger_shift")


def check_geometry(
    line: Line, picks: Picks, settings: PickSettings, run: Run
) -> tuple[Picks, list[Blunder]]:
    """The mistakes; and the picks, with a misplaced shot's timed trace by trace."""
    if not line.has_coordinates:
        return picks, []
    lost, alone = _of_lost_shots(line, picks), picks
    if len(lost) and picks.habits:
        found = each_trace(line.part(lost).shots.without_hum(), "aic", picks.habits, run)
        alone = _with_rows(picks, lost, found.at_most(found.status == "ok"), slice(None))
    mistakes = _blunders(line, np.where(alone.confidence > FAIR, alone.time, np.nan))
    are_onsets = settings.phase == "onset" and not picks.two_sided
    for one in mistakes:
        if one.kind in (MOVED_SHOT, BACK_TO_FRONT) and are_onsets:
            rows = np.flatnonzero(line.shot == line.shot[one.rows[0]])
            picks = _with_rows(picks, rows, alone, rows)
    return picks, [one._replace(rows=line.rows[one.rows]) for one in mistakes]


def _of_lost_shots(line: Line, picks: Picks) -> Array:
    """The traces of the shots that have few `ok` picks, or picks unlike the other shots'."""
    share = np.bincount(line.shot, picks.status == "ok") / np.bincount(line.shot)
    lost = share < LOST * np.median(share)
    for part, places, _ in swaths(line):
        lost[suspect_shots(*line.ends(part.rows), line.shot[places], picks.time[places])] = True
    return np.flatnonzero(lost[line.shot])


def _with_rows(picks: Picks, rows: Array, other: Picks, theirs: Array | slice) -> Picks:
    columns = {name: getattr(picks, name).copy() for name in COLUMNS}
    for name, column in columns.items():
        column[rows] = getattr(other, name)[theirs]
    return replace(picks, **columns)


def _blunders(line: Line, time: Array) -> list[Blunder]:
    return [
        one._replace(rows=places[one.rows])
        for part, places, own in swaths(line)
        for one in blunders(*line.ends(part.rows), part.shot, time[places])
        if own[one.rows[0]]
    ]
