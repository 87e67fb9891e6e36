"""Check the booked positions against the picks."""

import numpy as np

from seisproc.methods.picking.picks import Picks
from seisproc.methods.shared.line import Line
from seisproc.methods.shared.swaths import swaths
from seisproc.survey.blunders import Blunder, blunders

FAIR = 0.1  # confidence; wrong positions lower it, so more than the `ok` picks are checked


def check_geometry(line: Line, picks: Picks) -> list[Blunder]:
    if not line.has_coordinates:
        return []
    time = np.where((picks.confidence > FAIR) | (picks.status == "trigger"), picks.time, np.nan)
    return [
        one._replace(rows=line.rows[places[one.rows]])
        for part, places, own in swaths(line)
        for one in blunders(*line.ends(part.rows), part.shot, time[places])
        if own[one.rows[0]]
    ]
