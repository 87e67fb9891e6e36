"""What `reconstruct` is asked to fill, and what it found in each tile."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples, joined, labels
from seisproc.core.numerics.robust import MAD_TO_SIGMA
from seisproc.methods.reconstruction.holdout import WIDE_GAP, in_wide_gap, is_regular
from seisproc.methods.reconstruction.leakage import Removal
from seisproc.methods.reconstruction.panel import FEWEST_TRACES
from seisproc.methods.reconstruction.prestack.targets import Targets
from seisproc.methods.reconstruction.prestack.tile import Made
from seisproc.methods.reconstruction.prestack.tiling import Recorded
from seisproc.methods.reconstruction.prestack.withheld import Judged
from seisproc.methods.shared.panels import Panel
from seisproc.survey.gathers import Grids, interior
from seisproc.survey.traces import Traces

SMALL_GATHERS = (
    f"gathers with under {FEWEST_TRACES} live traces, or very short ones, pass through unchanged"
)
WIDE_GAPS = f"some gaps are wider than {WIDE_GAP - 1} traces; do not trust their middles"
REGULAR_GAPS = (
    "the gaps are regular: events too steep for the lowest frequencies stay aliased,"
    " and the holdout, whose gaps are wider, understates the rest"
)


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


class Solved(NamedTuple):
    """Of one tile. The first two are for each trace."""

    live: Array
    empty: Array  # in the result
    removal: Removal
    holdout_snr_db: float
    changes: list[float]
    too_small: bool


class WorstTile(NamedTuple):
    """The tile for the picture. A worker does not send its samples back, so it is solved again."""

    score: float
    arguments: tuple[object, ...]  # of `reconstruct_panel`
    panel: Panel
    traces: Array  # their numbers in the input
    changes: list[float]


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
        return joined(self.by_tile)

    @property
    def scatter(self) -> float:
        """Of sound traces' times about their predictions, in periods."""
        lags = np.abs(self.lag[np.isfinite(self.lag)])
        return float(MAD_TO_SIGMA * np.median(lags)) if len(lags) else np.nan


@dataclass
class Findings:
    kind: str = ""
    traces: int = 0
    gathers: int = 0
    absent: int = 0
    inserted: int = 0
    missing: set[int] = field(default_factory=set)  # input trace numbers
    edits: dict[int, tuple[float, float]] = field(default_factory=dict)  # as in `Removal`
    by_gather: list[GatherScores] = field(default_factory=list)
    last_change: float = 0
    leaked: float = 0  # the sum of the leakages of so many traces
    judged: int = 0
    unfilled: int = 0  # traces that were left dead
    shifted: bool = False  # whether statics have been applied
    cautions: set[str] = field(default_factory=set)
    worst: WorstTile | None = None
    prestack: PrestackReport | None = None  # if traces were made across shots
    trial: PrestackReport | None = None  # of that way, if gathers did better

    def add_gather(self, panel: Panel, keys: tuple[str, ...]) -> None:
        rows, table = panel.grid[panel.grid >= 0], panel.survey.table
        words = {name: table[name][rows] for name in keys if name in table}
        key = {name: int(values[0]) for name, values in words.items() if not np.ptp(values)}
        self.by_gather.append(GatherScores(key | {"first_trace": rows.min() + self.traces + 1}, []))

    def add_tile(self, panel: Panel, rows: Array, tile: Solved, task: tuple[object, ...]) -> None:
        live, numbers, inside = tile.live, rows + self.traces + 1, interior(rows >= 0)
        self.missing.update(numbers[~live & (rows >= 0)].tolist())
        self.add_removal(numbers, tile.removal)
        if np.isfinite(tile.holdout_snr_db):
            self.by_gather[-1].holdouts.append(tile.holdout_snr_db)
        self.last_change = max([self.last_change, *tile.changes[-1:]])
        score = np.nan_to_num(tile.holdout_snr_db, nan=np.inf)
        if live.any() and (self.worst is None or score < self.worst.score):
            self.worst = WorstTile(score, task, panel, numbers[rows >= 0], tile.changes)
        if tile.too_small:
            return self.cautions.add(SMALL_GATHERS)
        self.unfilled += int(np.sum(tile.empty & inside))
        if (in_wide_gap(live) & inside).any():
            self.cautions.add(WIDE_GAPS)
        if is_regular(live):
            self.cautions.add(REGULAR_GAPS)

    def add_removal(self, numbers: Array, removal: Removal) -> None:
        erratic = removal.replaced > 0
        shares = zip(removal.replaced[erratic].tolist(), removal.removed[erratic].tolist())
        self.edits.update(zip(numbers[erratic].tolist(), shares))
        self.leaked += removal.leakage.sum()
        self.judged += len(removal.leakage)

    def add_prestack(self, traces: int, done: PrestackReport) -> None:
        self.prestack, wanted = done, done.wanted
        self.kind, self.traces, self.gathers = "across shots", traces, len(np.unique(wanted.shot))
        self.missing = set((wanted.row[done.missing & ~wanted.new] + 1).tolist())
        self.unfilled = int(np.sum(done.missing & ~done.filled))
        self.absent = self.inserted = int(wanted.new.sum())

    def add_survey(self, traces: int, layout: Grids, inserted: int) -> None:
        """Count a survey, or a stretch of a pipe, once its tiles are done."""
        self.kind = self.kind or layout.kind
        self.traces += traces
        self.gathers += len(layout.grids)
        self.absent += layout.absent
        self.inserted += inserted
