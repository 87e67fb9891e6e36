"""What `reconstruct` found in each tile: its warnings, its summary and its picture."""

import logging
from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from seisproc import grids
from seisproc.arrays import Array, Samples
from seisproc.core.reconstruct.panel import FEWEST_TRACES, Reconstruction, too_small
from seisproc.errors import InputError
from seisproc.io.output import Output
from seisproc.io.report import Report
from seisproc.workflows.job import save_figure
from seisproc.workflows.panels import Panel

log = logging.getLogger(__name__)

WIDE_GAP = 8  # traces
POOR_DB = 3.0


class _Shown(NamedTuple):
    score: float
    data: Samples
    result: Reconstruction
    interval: float
    start: float
    traces: Array  # their numbers in the input


class Findings:
    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.missing: set[int] = set()  # input trace numbers
        self.erratic: set[int] = set()
        self.holdouts: list[float] = []
        self.last_changes: list[float] = []
        self.kind = ""
        self.worst: _Shown | None = None

    def add(self, panel: Panel, rows: Array, data: Samples, result: Reconstruction) -> None:
        live, first = np.asarray(data.any(axis=-1)), self.counts["traces"] + 1
        self.missing.update((rows[~live & (rows >= 0)] + first).tolist())
        self.erratic.update((rows[result.erratic] + first).tolist())
        self.holdouts.append(result.holdout_snr_db)
        self.last_changes += result.changes[-1:]
        score = np.nan_to_num(result.holdout_snr_db, nan=1e3)
        if live.any() and (self.worst is None or score < self.worst.score):
            self.worst = _Shown(score, data, result, panel.survey.interval, panel.start, rows[rows >= 0] + first)
        if too_small(data):
            log.warning(f"gathers with under {FEWEST_TRACES} live traces, or very short ones, pass through unchanged")
        else:
            _warn_of_gaps(live, grids.interior(rows) | (rows >= 0))


def _warn_of_gaps(live: Array, inside: Array) -> None:
    if (ndimage.distance_transform_edt(~live) * inside).max() > WIDE_GAP / 2:
        log.warning(f"some gaps are wider than {WIDE_GAP} traces; do not trust their middles")
    # A periodic mask has a line in its spectrum, which copies every event to a false dip.
    spectrum = np.abs(np.fft.fftn((live - live[inside].mean()) * inside)) ** 2
    if (~live & inside).sum() >= 8 and spectrum.max() > max(0.2, 20 / live.size) * spectrum.sum():
        peak = np.unravel_index(spectrum.argmax(), live.shape)
        if max(min(k, n - k) for k, n in zip(peak, live.shape)) > 2:
            log.warning("the gaps are regular, so events are aliased and the filled traces are not to be trusted")


def summary(found: Findings) -> Report:
    scores, counts = [score for score in found.holdouts if np.isfinite(score)], found.counts
    holdout, change = np.median(scores) if scores else np.nan, max(found.last_changes, default=0.0)
    log.info(
        f"{counts['traces']} traces ({found.kind}, {counts['gathers']} in all): {len(found.missing)} missing,"
        f" {len(found.erratic)} erratic, {counts['inserted']} inserted\n"
        f"the last step changed the estimate by {change:.1%}; "
        + (
            f"SNR on held-out traces {holdout:.1f} dB (worst tile {min(scores):.1f} dB)"
            if scores
            else "no traces held out"
        )
    )
    if counts["absent"] > counts["inserted"]:
        log.info(f"{counts['absent']} traces are absent from the numbering; --fill-gaps inserts them")
    if holdout < POOR_DB:
        log.warning(
            "held-out traces are predicted poorly: the filled traces are little better than guesses,"
            " and events may have been taken for noise (see --removed)"
        )
    return dict(counts) | {
        "layout": found.kind, "missing_traces": sorted(found.missing), "erratic_traces": sorted(found.erratic),
        "last_change": change, "holdout_snr_db": holdout, "worst_holdout_snr_db": min(scores, default=np.nan),
    }  # fmt: skip


def draw(qc: Output, shown: _Shown | None) -> None:
    from seisproc.plots.reconstruct import reconstruct_figure
    from seisproc.plots.sections import Section

    if shown is None:
        raise InputError(f"{qc.name}: the input has no live trace to draw")
    title = f"The worst gather or tile, within input traces {shown.traces.min()} to {shown.traces.max()}"
    before, after = shown.data, shown.result.samples
    if before.ndim == 3:
        title, before, after = title + ": its middle inline", before[len(before) // 2], after[len(after) // 2]
    section = Section(before, shown.interval, np.full(len(before), shown.start), title)
    save_figure(reconstruct_figure(section, after, shown.result.changes), qc)
