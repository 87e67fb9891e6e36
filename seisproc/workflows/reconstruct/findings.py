"""What `reconstruct` found in each tile."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.reconstruct.holdout import in_wide_gap, is_regular
from seisproc.core.reconstruct.panel import Outcome
from seisproc.survey.gathers import Grids, interior
from seisproc.tasks import Later
from seisproc.workflows.panels import Panel
from seisproc.workflows.reconstruct.tiles import Solved


class Shown(NamedTuple):
    """The tile for the picture."""

    score: float
    again: Later[tuple[Samples, Outcome]]  # its data and result, which a worker does not send back
    interval: float
    start: float
    traces: Array  # their numbers in the input


class Edit(NamedTuple):
    """What was done to a trace with erratic noise."""

    replaced_share: float  # of its signal, by a prediction; 1 if the trace was dropped whole
    removed_share: float  # of its recorded energy


class GatherScores(NamedTuple):
    key: dict[str, int]  # the header words that name it, or else its first trace
    holdouts: list[float]  # of its tiles, where traces were withheld


@dataclass
class Findings:
    kind: str = ""
    traces: int = 0
    gathers: int = 0
    absent: int = 0
    inserted: int = 0
    missing: set[int] = field(default_factory=set)  # input trace numbers
    edits: dict[int, Edit] = field(default_factory=dict)  # by input trace number
    by_gather: list[GatherScores] = field(default_factory=list)
    last_changes: list[float] = field(default_factory=list)
    unfilled: int = 0  # tiles with a gap left dead
    small_gathers: bool = False
    wide_gaps: bool = False
    regular_gaps: bool = False
    worst: Shown | None = None

    def add_gather(self, panel: Panel, keys: tuple[str, ...]) -> None:
        rows, table = panel.grid[panel.grid >= 0], panel.survey.table
        words = {name: table[name][rows] for name in keys if name in table}
        key = {name: int(values[0]) for name, values in words.items() if not np.ptp(values)}
        self.by_gather.append(GatherScores(key | {"first_trace": rows.min() + self.traces + 1}, []))

    def add_tile(
        self, panel: Panel, rows: Array, result: Solved, again: Later[tuple[Samples, Outcome]]
    ) -> None:
        live, numbers = result.live, rows + self.traces + 1
        self.missing.update(numbers[~live & (rows >= 0)].tolist())
        erratic = result.edited > 0
        edits = map(Edit, result.edited[erratic].tolist(), result.removed[erratic].tolist())
        self.edits.update(zip(numbers[erratic].tolist(), edits))
        if np.isfinite(result.holdout_snr_db):
            self.by_gather[-1].holdouts.append(result.holdout_snr_db)
        self.last_changes += result.changes[-1:]
        score = np.nan_to_num(result.holdout_snr_db, nan=np.inf)
        if live.any() and (self.worst is None or score < self.worst.score):
            interval = panel.survey.interval
            self.worst = Shown(score, again, interval, panel.start, numbers[rows >= 0])
        if result.too_small:
            self.small_gathers = True
        else:
            self.wide_gaps |= bool((in_wide_gap(live) & interior(rows)).any())
            self.unfilled += int((result.empty & interior(rows)).sum() > 0)
            self.regular_gaps |= is_regular(live)

    def add_survey(self, traces: int, layout: Grids, inserted: int) -> None:
        """Count a survey, or a stretch of a pipe, once its tiles are done."""
        self.kind = self.kind or layout.kind
        self.traces += traces
        self.gathers += len(layout.grids)
        self.absent += layout.absent
        self.inserted += inserted
