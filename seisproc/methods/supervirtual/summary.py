"""What `svi` did, and how far to trust it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.confidence import OK
from seisproc.io.report import Report
from seisproc.methods.shared.results import Summary
from seisproc.methods.supervirtual.report import Enhancement

LOW_FOLD = 4  # which halves the noise at best
BANDS, FINE_BANDS = 4, 24  # of offset: in the summary, and in the report and the picture


class Band(NamedTuple):
    """Medians over the eligible traces at some offsets."""

    from_m: float
    to_m: float
    snr_before_db: float
    snr_after_db: float
    trusted_share: float


def offset_bands(done: Enhancement, count: int) -> list[Band]:
    traces = done.sample[done.sample["recorded"]]
    edges = np.histogram_bin_edges(traces["offset"], count)
    band = np.searchsorted(edges[1:-1], traces["offset"])
    return [_band(traces[band == n], *edges[n : n + 2]) for n in np.unique(band)]


def _band(traces: Array, near: float, far: float) -> Band:
    after = np.where(traces["kept"] < 1, traces["snr_after"], traces["snr_before"])
    decibels = 10 * np.log10(np.median([traces["snr_before"], after], axis=1) + 1e-9)
    return Band(near, far, decibels[0], decibels[1], float(np.mean(traces["quality"] >= OK)))


def trusted_offset(bands: list[Band]) -> float:
    """The far end of the run of bands in which most arrivals are trusted."""
    surplus = np.cumsum([0, *(band.trusted_share - 0.5 for band in bands)])
    return [0.0, *(band.to_m for band in bands)][int(surplus.argmax())]


def summarise(done: Enhancement) -> Summary:
    plan, total, counts = done.plan, len(done.line.survey), done.counts
    reached = done.sample[done.sample["fold"] > 0]
    fold = float(np.median(reached["fold"])) if len(reached) else 0.0
    bands, unchanged = offset_bands(done, FINE_BANDS), total - counts["enhanced"]
    before, after = window_ms = 1e3 * np.array(plan.window)
    figures: Report = {
        "traces": total,
        **counts,
        "unchanged": unchanged,
        "median_fold": fold,
        "likeness": float(np.percentile(reached["likeness"], 75)) if len(reached) else np.nan,
        "min_offset_m": plan.min_offset,
        "period_ms": 1e3 * plan.period,
        "window_ms": window_ms,
        "trusted_offset_m": (trusted := trusted_offset(bands)),
        "by_offset": [band._asdict() for band in bands],
    }
    notes = [
        f"{total} traces{' in a 3-D layout' * done.areal}: {counts['enhanced']} enhanced"
        f" ({counts['dead_rebuilt']} of them dead, {counts['poor_quality']} marked as poor),"
        f" {unchanged} unchanged ({counts['already_clean']} already clean,"
        f" {counts['no_head_wave']} with no arrival found)",
        f"offsets from {plan.min_offset:.4g} m, trusted to {trusted:.4g} m; dominant period"
        f" {1e3 * plan.period:.3g} ms; window from {before:.3g} ms before the arrival to"
        f" {after:.3g} ms after",
        *map(_told, offset_bands(done, BANDS)),
    ]
    return Summary(figures, notes, list(_warnings(done, fold, trusted)))


def _told(band: Band) -> str:
    gain = f"signal over noise {band.snr_before_db:.0f} dB, now {band.snr_after_db:.0f} dB; "
    known = gain if np.isfinite(band.snr_before_db) else ""
    return f"{band.from_m:.4g} to {band.to_m:.4g} m: {known}{band.trusted_share:.0%} trusted"


def _warnings(done: Enhancement, fold: float, trusted: float) -> Iterator[str]:
    if fold < LOW_FOLD or done.line.shot_count == 1:
        yield "the fold is too low to gain much: svi needs several shots into the same receivers"
    if not done.plan.refracted:
        yield (
            "the first arrivals show no crossover, so the window may hold no head wave;"
            " check with --qc"
        )
    if not trusted:
        yield "at no offset can most arrivals be trusted; check with --qc, and try --guide"
