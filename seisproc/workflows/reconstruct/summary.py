"""What `reconstruct` did, and how far to trust it."""

from collections.abc import Iterator

import numpy as np

from seisproc.core.reconstruct.panel import FEWEST_TRACES
from seisproc.io.report import Report
from seisproc.workflows.reconstruct.findings import WIDE_GAP, Findings
from seisproc.workflows.summary import Summary

POOR_DB = 3.0  # half of a filled trace's energy is then error


def summarise(found: Findings) -> Summary:
    scores = [score for score in found.holdouts if np.isfinite(score)]
    holdout = float(np.median(scores)) if scores else np.nan
    worst, change = min(scores, default=np.nan), max(found.last_changes, default=0.0)
    figures: Report = {
        "traces": found.traces,
        "gathers": found.gathers,
        "absent": found.absent,
        "inserted": found.inserted,
        "layout": found.kind,
        "missing_traces": sorted(found.missing),
        "erratic_traces": sorted(found.erratic),
        "last_change": change,
        "holdout_snr_db": holdout,
        "worst_holdout_snr_db": worst,
    }
    trust = f"SNR on held-out traces {holdout:.1f} dB (worst tile {worst:.1f} dB)"
    notes = [
        f"{found.traces} traces ({found.kind}, {found.gathers} in all):"
        f" {len(found.missing)} missing, {len(found.erratic)} erratic, {found.inserted} inserted",
        f"the last step changed the estimate by {change:.1%};"
        f" {trust if scores else 'no traces held out'}",
    ]
    if found.absent > found.inserted:
        notes.append(
            f"{found.absent} traces are absent from the numbering; --fill-gaps inserts them"
        )
    return Summary(figures, notes, list(_warnings(found, holdout)))


def _warnings(found: Findings, holdout: float) -> Iterator[str]:
    if found.small_gathers:
        yield (
            f"gathers with under {FEWEST_TRACES} live traces, or very short ones,"
            " pass through unchanged"
        )
    if found.wide_gaps:
        yield f"some gaps are wider than {WIDE_GAP} traces; do not trust their middles"
    if found.regular_gaps:
        yield (
            "the gaps are regular, so events are aliased"
            " and the filled traces are not to be trusted"
        )
    if holdout < POOR_DB:
        yield (
            "held-out traces are predicted poorly: the filled traces are little better than"
            " guesses, and events may have been taken for noise (see --removed)"
        )
