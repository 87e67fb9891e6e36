"""What happened to each trace, gathered swath by swath."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.methods.shared.line import Line
from seisproc.methods.shared.swaths import Swath
from seisproc.methods.supervirtual.patches import NO_SUPPORT, Patch
from seisproc.methods.supervirtual.plan import Plan

COLUMNS = ("offset", "kept", "fold", "likeness", "snr_before", "snr_after", "quality")
WORST = ", the worst"


class Shown(NamedTuple):
    """A shot for the picture, in order along the ground."""

    rows: Array  # of the survey
    patch: Patch
    arrival: Array  # NaN on traces that are not eligible
    quality: float


class Enhancement:
    """What happened to each used trace."""

    plan: Plan  # of the last swath

    def __init__(self, line: Line) -> None:
        self.line, self.areal = line, False
        self.traces = np.zeros(len(line.rows), [(name, np.float32) for name in COLUMNS])
        self.eligible, self.dead = np.zeros((2, len(line.rows)), bool)
        self.shown: dict[str, Shown] = {}

    @property
    def unsupported(self) -> Array:
        """Traces that are left as recorded because no arrival was found on them."""
        return self.eligible & (self.traces["kept"] == 1) & (self.traces["quality"] < NO_SUPPORT)

    def add(self, swath: Swath, plan: Plan, patch: Patch) -> None:
        spread, places = swath.line.spread, swath.places[swath.own]
        columns = patch.rebuilt._asdict() | {"offset": spread.offset, "quality": patch.quality}
        for name in COLUMNS:
            self.traces[name][places] = columns[name][swath.own]
        self.eligible[places], self.dead[places] = plan.eligible[swath.own], plan.dead[swath.own]
        self.plan, self.areal = plan, self.areal or bool(spread.line.any())
        own = [rows for rows in spread.records if swath.own[rows[0]]]
        typical = _shown(swath, plan, patch, own[len(own) // 3])
        worst = _shown(swath, plan, patch, min(own, key=lambda rows: patch.quality[rows].mean()))
        self.shown.setdefault("", typical)
        if (
            len(own) > 1
            and worst.quality < self.shown.get(WORST, worst._replace(quality=2)).quality
        ):
            self.shown[WORST] = worst


def _shown(swath: Swath, plan: Plan, patch: Patch, record: Array) -> Shown:
    rows = record[swath.line.spread.order_on_ground(record)]
    arrival = np.where(plan.eligible[rows], plan.arrival[rows], np.nan)
    return Shown(swath.line.rows[rows], patch.take(rows), arrival, patch.quality[rows].mean())
