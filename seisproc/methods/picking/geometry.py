"""Check the booked positions against the picks."""

import numpy as np

from seisproc.arrays import Array
from seisproc.methods.picking.picks import Picks, PicksAt
from seisproc.methods.shared.line import Line
from seisproc.methods.shared.swaths import swaths
from seisproc.survey.blunders import Blunder, blunders

FAIR = 0.1  # confidence; wrong positions lower it, so more than the `ok` picks are checked


def check_geometry(line: Line, picks_at: PicksAt) -> list[Blunder]:
    return [
        one._replace(rows=line.rows[places[one.rows]])
        for part, places, own in (swaths(line) if line.has_coordinates else ())
        for one in blunders(*line.ends(part.rows), part.shot, _fair_times(picks_at(places)))
        if own[one.rows[0]]
    ]


def _fair_times(picks: Picks) -> Array:
    return np.where((picks.confidence > FAIR) | (picks.status == "trigger"), picks.time, np.nan)
