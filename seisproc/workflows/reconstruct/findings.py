"""What `reconstruct` found in each tile."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, Samples
from seisproc.core.reconstruct.panel import Reconstruction, too_small
from seisproc.survey.gathers import Grids, interior
from seisproc.workflows.panels import Panel

WIDE_GAP = 8  # traces, beyond which the middle of a gap is a guess
# A mask is periodic if one line of its spectrum holds this share, and this many times the mean.
LINE_SHARE, LINE_HEIGHT = 0.2, 20
FEWEST_GAPS, FEWEST_CYCLES = 8, 3  # in a pattern


class Shown(NamedTuple):
    """The tile for the picture."""

    score: float
    data: Samples
    result: Reconstruction
    interval: float
    start: float
    traces: Array  # their numbers in the input


@dataclass
class Findings:
    kind: str = ""
    traces: int = 0
    gathers: int = 0
    absent: int = 0
    inserted: int = 0
    missing: set[int] = field(default_factory=set)  # input trace numbers
    erratic: set[int] = field(default_factory=set)
    holdouts: list[float] = field(default_factory=list)
    last_changes: list[float] = field(default_factory=list)
    small_gathers: bool = False
    wide_gaps: bool = False
    regular_gaps: bool = False
    worst: Shown | None = None

    def add_tile(self, panel: Panel, rows: Array, data: Samples, result: Reconstruction) -> None:
        live, numbers = np.asarray(data.any(axis=-1)), rows + self.traces + 1
        self.missing.update(numbers[~live & (rows >= 0)].tolist())
        self.erratic.update(numbers[result.erratic].tolist())
        self.holdouts.append(result.holdout_snr_db)
        self.last_changes += result.changes[-1:]
        score = np.nan_to_num(result.holdout_snr_db, nan=np.inf)
        if live.any() and (self.worst is None or score < self.worst.score):
            interval = panel.survey.interval
            self.worst = Shown(score, data, result, interval, panel.start, numbers[rows >= 0])
        if too_small(data):
            self.small_gathers = True
        else:
            self.wide_gaps |= _has_wide_gap(live, interior(rows))
            self.regular_gaps |= _is_periodic(live, interior(rows))

    def add_survey(self, traces: int, layout: Grids, inserted: int) -> None:
        """Count a survey, or a stretch of a pipe, once its tiles are done."""
        self.kind = self.kind or layout.kind
        self.traces += traces
        self.gathers += len(layout.grids)
        self.absent += layout.absent
        self.inserted += inserted


def _has_wide_gap(live: Array, inside: Array) -> bool:
    return bool((ndimage.distance_transform_edt(~live) * inside).max() > WIDE_GAP / 2)


def _is_periodic(live: Array, inside: Array) -> bool:
    """A periodic mask has a line in its spectrum, which copies every event to a false dip."""
    spectrum = np.abs(np.fft.fftn((live - live[inside].mean()) * inside)) ** 2
    has_line = spectrum.max() > max(LINE_SHARE, LINE_HEIGHT / live.size) * spectrum.sum()
    peak = np.unravel_index(spectrum.argmax(), live.shape)
    cycles = max(min(k, n - k) for k, n in zip(peak, live.shape))
    return bool(has_line and cycles >= FEWEST_CYCLES and (~live & inside).sum() >= FEWEST_GAPS)
