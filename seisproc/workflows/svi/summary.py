"""What `svi` did, and how far to trust it."""

from collections.abc import Iterator

import numpy as np

from seisproc.core.svi.plan import Plan
from seisproc.io.report import Report
from seisproc.workflows.summary import Summary
from seisproc.workflows.svi.run import Enhancement

GOOD_QUALITY = 0.5  # which `pick` needs to call a trace ok
LOW_FOLD = 4  # which halves the noise at best
CHANCE_LIKENESS = 0.3  # upper quartile that noise stays under


def summarise(done: Enhancement) -> Summary:
    plan, traces = done.plan, len(done.line.survey)
    reached, changed = done.fold > 0, done.kept < 1
    enhanced, rebuilt = changed.sum(), (changed & done.dead).sum()
    clean = (reached & ~changed).sum()
    fold = float(np.median(done.fold[reached])) if reached.any() else 0.0
    likeness = float(np.percentile(done.likeness[reached], 75)) if reached.any() else np.nan
    slower, poor = plan.no_head_wave.sum(), np.sum(done.quality < GOOD_QUALITY)
    before, after = window_ms = 1e3 * np.array(plan.window)
    figures: Report = {
        "traces": traces,
        "enhanced": enhanced,
        "dead_rebuilt": rebuilt,
        "unchanged": traces - enhanced,
        "already_clean": clean,
        "in_line": plan.in_line.sum(),
        "reached": reached.sum(),
        "median_fold": fold,
        "likeness": likeness,
        "min_offset_m": plan.min_offset,
        "period_ms": 1e3 * plan.period,
        "window_ms": window_ms,
        "contradicted": done.contradicted,
        "no_head_wave": slower,
        "poor_quality": poor,
    }
    notes = [
        f"{traces} traces: {enhanced} enhanced ({rebuilt} of them dead), {traces - enhanced}"
        f" unchanged ({clean} of them already clean); median fold {fold:g},"
        f" likeness {likeness:.2f}",
        f"left as recorded: {done.contradicted} that contradict their rebuilt arrivals,"
        f" {slower} that show no head wave; {poor} enhanced are marked as poor",
        f"offsets from {plan.min_offset:.3g} m; dominant period {1e3 * plan.period:.3g} ms;"
        f" window from {before:.3g} ms before the arrival to {after:.3g} ms after",
    ]
    if done.areal:
        share = f"{reached.sum()} of {len(reached)} traces"
        notes.append(f"3-D layout: nearly collinear triples reached {share}")
    return Summary(figures, notes, list(_warnings(plan, fold, likeness)))


def _warnings(plan: Plan, fold: float, likeness: float) -> Iterator[str]:
    if fold < LOW_FOLD:
        yield (
            f"a fold of {fold:g} is too low to gain much:"
            " svi needs several shots into the same receivers"
        )
    if not plan.refracted:
        yield (
            "the first arrivals show no crossover, so the window may hold no head wave;"
            " check with --qc"
        )
    if likeness < CHANCE_LIKENESS:
        yield "the windows are no more alike than noise, so they hold no head wave; try --guide"
