"""What happened to each trace, gathered swath by swath."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.confidence import OK
from seisproc.methods.shared.line import Line
from seisproc.methods.shared.swaths import Swath, swath_count
from seisproc.methods.supervirtual.patches import NO_SUPPORT, Patch
from seisproc.methods.supervirtual.plan import Plan

MEASURES = ("offset", "kept", "fold", "likeness", "snr_before", "snr_after", "quality")
COLUMNS = [*((name, "f4") for name in MEASURES), ("recorded", "?")]  # eligible, and not dead
CONTRADICTING = 0.1  # correlation with its rebuilt arrival, under which a clean trace is another
WORST = ", the worst"


class Shown(NamedTuple):
    """A shot for the picture, in order along the ground."""

    rows: Array  # of the survey
    patch: Patch
    arrival: Array  # NaN on traces that are not eligible
    quality: float


class Enhancement:
    """Counts of what happened to the used traces, and a swath's worth of them for the medians."""

    plan: Plan  # of the last swath

    def __init__(self, line: Line) -> None:
        self.line, self.areal = line, False
        self.counts: Counter[str] = Counter()
        self.sample = np.zeros(0, COLUMNS)
        self.shown: dict[str, Shown] = {}

    def add(self, swath: Swath, plan: Plan, patch: Patch) -> None:
        spread = swath.line.spread
        for name, holds in _outcomes(plan, patch, spread.offset).items():
            self.counts[name] += int(holds[swath.own].sum())
        columns = patch.rebuilt._asdict() | {"offset": spread.offset, "quality": patch.quality}
        columns["recorded"] = plan.eligible & ~plan.dead
        traces = np.rec.fromarrays([columns[name][swath.own] for name, _ in COLUMNS], COLUMNS)
        drawn = np.random.default_rng(0).random(len(traces)) * swath_count(self.line) < 1
        self.sample = np.concatenate([self.sample, traces[drawn]])
        self.plan, self.areal = plan, self.areal or bool(spread.line.any())
        own = [rows for rows in spread.records if swath.own[rows[0]]]
        typical = _shown(swath, plan, patch, own[len(own) // 3])
        worst = _shown(swath, plan, patch, min(own, key=lambda rows: patch.quality[rows].mean()))
        self.shown.setdefault("", typical)
        is_worse = WORST not in self.shown or worst.quality < self.shown[WORST].quality
        if len(own) > 1 and is_worse:
            self.shown[WORST] = worst


def _outcomes(plan: Plan, patch: Patch, offset: Array) -> dict[str, Array]:
    """The traces that each count of the report stands for."""
    reached, changed = patch.rebuilt.fold > 0, patch.rebuilt.kept < 1
    unsupported = plan.eligible & ~changed & (patch.quality < NO_SUPPORT)
    clean = reached & ~changed & ~unsupported
    return {
        "enhanced": changed,
        "dead_rebuilt": changed & plan.dead,
        "already_clean": clean,
        "in_line": reached | (offset < plan.min_offset),
        "reached": reached,
        "contradicted": clean & (patch.rebuilt.likeness < CONTRADICTING),
        "no_head_wave": unsupported,
        "poor_quality": changed & (patch.quality < OK),
    }


def _shown(swath: Swath, plan: Plan, patch: Patch, record: Array) -> Shown:
    rows = record[swath.line.spread.order_on_ground(record)]
    arrival = np.where(plan.eligible[rows], plan.arrival[rows], np.nan)
    return Shown(swath.line.rows[rows], patch.take(rows), arrival, patch.quality[rows].mean())
