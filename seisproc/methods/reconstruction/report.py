"""What `reconstruct` is asked to fill, and what it found in each tile."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples, labels
from seisproc.core.numerics.robust import MAD_TO_SIGMA
from seisproc.methods.reconstruction.holdout import in_wide_gap, is_regular
from seisproc.methods.reconstruction.leakage import leakage
from seisproc.methods.reconstruction.panel import Outcome
from seisproc.methods.reconstruction.prestack.targets import Targets
from seisproc.methods.reconstruction.prestack.tile import Made
from seisproc.methods.reconstruction.prestack.tiling import Recorded
from seisproc.methods.reconstruction.prestack.withheld import Judged
from seisproc.methods.reconstruction.tiles import Solved, removed_share
from seisproc.methods.shared.panels import Panel
from seisproc.parallel.tasks import Later
from seisproc.survey.gathers import Grids, interior
from seisproc.survey.traces import Traces


@dataclass(frozen=True)
class Filling:
    fill_gaps: bool = False
    densify: int = 1
    velocity: str = ""  # files
    targets: str = ""
    across_shots: bool = False  # whether or not that predicts better

    @property
    def inserts(self) -> bool:
        return self.fill_gaps or self.densify > 1


class WorstTile(NamedTuple):
    """The tile for the picture."""

    score: float
    again: Later[tuple[Samples, Outcome]]  # its data and result, which a worker does not send back
    interval: float
    start: float
    traces: Array  # their numbers in the input
    changes: list[float]


class Edit(NamedTuple):
    """What was done to a trace with erratic noise."""

    replaced_share: float  # of its signal, by a prediction; 1 if the trace was dropped whole
    removed_share: float  # of its recorded energy


class GatherScores(NamedTuple):
    key: dict[str, int]  # the header words that name it, or else its first trace
    holdouts: list[float]  # of its tiles, where traces were withheld


class PrestackReport:
    """Of reconstruction across shots. Arrays have a row for each trace of the output."""

    def __init__(
        self, wanted: Targets, recorded: Recorded, missing: Array, interval: float
    ) -> None:
        self.wanted, self.recorded, self.missing = wanted, recorded.places, missing
        self.interval, self.period = interval, interval * recorded.period
        self.edited, self.lag = np.zeros(len(missing), "f4"), np.full(len(missing), np.nan, "f4")
        self.filled, self.by_tile = np.zeros(len(missing), bool), list[Judged]()
        shot = labels(wanted.shot)
        self._shown = shot == np.bincount(shot, missing).argmax()
        self.picture: dict[int, tuple[float, Samples, Samples]] = {}  # start, before and after

    def add_tile(self, places: Array, made: Made) -> None:
        self.edited[places], self.lag[places] = made.edited, made.lag
        self.filled[places] = self.missing[places] & made.change.any(axis=1)
        self.by_tile.append(made.judged)

    def keep_for_picture(self, places: Array, traces: Traces, change: Samples) -> None:
        """Those of the shot that lacked the most."""
        for n in np.flatnonzero(self._shown[places]):
            before = traces.samples[n] * ~self.missing[places[n]]
            self.picture[int(places[n])] = traces.start[n], before, before + change[n]

    def shots_without(self, filled: Array | bool) -> list[int]:
        """The numbers of the shots that would have no live trace, if only those were filled."""
        live = ~self.missing | filled
        return [*map(int, np.setdiff1d(self.wanted.shot, self.wanted.shot[live]))]

    @property
    def judged(self) -> Judged:
        return Judged.joined(self.by_tile)

    @property
    def scatter(self) -> float:
        """Of sound traces' times about their predictions, in periods."""
        lags = np.abs(self.lag[np.isfinite(self.lag)])
        return float(MAD_TO_SIGMA * np.median(lags)) if len(lags) else np.nan


@dataclass
class GatherReport:
    kind: str = ""
    traces: int = 0
    gathers: int = 0
    absent: int = 0
    inserted: int = 0
    missing: set[int] = field(default_factory=set)  # input trace numbers
    edits: dict[int, Edit] = field(default_factory=dict)  # by input trace number
    by_gather: list[GatherScores] = field(default_factory=list)
    last_changes: list[float] = field(default_factory=list)
    leaked: float = 0  # the sum of the leakages of so many traces
    judged: int = 0
    unfilled: int = 0  # traces that were left dead
    shifted: bool = False  # whether statics have been applied
    small_gathers: bool = False
    wide_gaps: bool = False
    regular_gaps: bool = False
    worst: WorstTile | None = None
    prestack: PrestackReport | None = None  # if traces were made across shots
    trial: PrestackReport | None = None  # of that way, if gathers did better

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
        self._add_leakage(result.leakage)
        self.last_changes += result.changes[-1:]
        score = np.nan_to_num(result.holdout_snr_db, nan=np.inf)
        if live.any() and (self.worst is None or score < self.worst.score):
            shown = again, panel.survey.interval, panel.start, numbers[rows >= 0]
            self.worst = WorstTile(score, *shown, result.changes)
        if result.too_small:
            self.small_gathers = True
        else:
            self.wide_gaps |= bool((in_wide_gap(live) & interior(rows)).any())
            self.unfilled += int(np.sum(result.empty & interior(rows)))
            self.regular_gaps |= is_regular(live)

    def _add_leakage(self, leakages: Array) -> None:
        self.leaked, self.judged = self.leaked + leakages.sum(), self.judged + len(leakages)

    def add_traces(self, wanted: Targets, traces: Traces, change: Samples, edited: Array) -> None:
        """Some that were made across shots."""
        erratic, numbers = edited > 0, wanted.row + 1
        recorded = traces.samples * traces.live[:, None]
        self._add_leakage(leakage(recorded, recorded + change))
        removed = removed_share(change[erratic], traces.samples[erratic])
        edits = map(Edit, edited[erratic].tolist(), removed.tolist())
        self.edits.update(zip(numbers[erratic].tolist(), edits))

    def add_prestack(self, traces: int, wanted: Targets) -> None:
        assert self.prestack
        self.kind, self.traces, self.gathers = "across shots", traces, len(np.unique(wanted.shot))
        self.missing = set((wanted.row[self.prestack.missing & ~wanted.new] + 1).tolist())
        self.unfilled = int(np.sum(self.prestack.missing & ~self.prestack.filled))
        self.absent = self.inserted = int(wanted.new.sum())

    def add_survey(self, traces: int, layout: Grids, inserted: int) -> None:
        """Count a survey, or a stretch of a pipe, once its tiles are done."""
        self.kind = self.kind or layout.kind
        self.traces += traces
        self.gathers += len(layout.grids)
        self.absent += layout.absent
        self.inserted += inserted
