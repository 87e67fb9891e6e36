"""Enhance first arrivals across a survey and write every trace back in its place."""

import logging
from collections.abc import Iterator

import numpy as np

from seisproc.arrays import Array, Samples, spaced
from seisproc.core.svi.plan import Plan, make_plan
from seisproc.core.svi.survey import enhance_survey
from seisproc.io.report import Report
from seisproc.settings import SviSettings
from seisproc.workflows.job import Job, in_row_order, save_figure
from seisproc.workflows.refraction import Line, open_line

log = logging.getLogger(__name__)

LOW_FOLD = 4
CHANCE_LIKENESS = 0.3  # upper quartile that noise stays under


class _Tally:
    """What happened to each trace, and a few records for the picture."""

    def __init__(self, line: Line) -> None:
        count, spread = len(line.rows), line.shots.spread
        self.kept, self.fold, self.likeness = np.ones(count, np.float32), *np.zeros((2, count), np.float32)
        self.dead = np.zeros(len(line.survey), bool)
        self.shown: dict[str, tuple[Array, Samples]] = {}
        self._middle, self._worst = spread.records[len(spread.records) // 3][0], -1.0

    def offer(self, rows: Array, samples: Samples) -> None:
        if rows[0] == self._middle:
            self.shown["typical"] = rows, samples
        elif (badness := float(np.mean((1 - self.likeness[rows]) * (self.fold[rows] > 0)))) > self._worst:
            self.shown["worst"], self._worst = (rows, samples), badness


def svi(job: Job, settings: SviSettings, guide: str | None, gather_by: str | None) -> Report:
    line = open_line(job.survey(), gather_by, needs_positions=True)
    survey, tally = line.survey, _Tally(line)
    plan = make_plan(line.shots, settings, line.guide(guide), job.run)

    def results() -> Iterator[tuple[Array, Samples]]:
        aside = np.delete(np.arange(len(survey), dtype=np.int32), line.rows)
        for rows in np.array_split(aside, len(aside) // 256 + 1) if len(aside) else []:
            yield rows, survey.read(rows).samples
        for rows, samples, *measures in enhance_survey(line.shots, plan, settings, job.run):
            tally.kept[rows], tally.fold[rows], tally.likeness[rows] = measures
            tally.offer(rows, samples)
            yield line.rows[rows], samples

    writer = job.writer(survey.header)
    for rows, samples in in_row_order(results(), len(survey)):
        traces = survey.read(rows)
        tally.dead[rows] = ~traces.live
        # A dead trace that was not rebuilt keeps whatever it held.
        writer.write(traces.replaced(np.where(samples.any(axis=1, keepdims=True), samples, traces.samples)))
    if job.qc:
        _draw(job, line, plan, tally)
    return _summary(line, plan, tally)


def _summary(line: Line, plan: Plan, tally: _Tally) -> Report:
    reached, changed = tally.fold > 0, tally.kept < 1
    fold = np.median(tally.fold[reached]) if reached.any() else 0.0
    likeness = np.percentile(tally.likeness[reached], 75) if reached.any() else np.nan
    report = {
        "traces": len(line.survey), "enhanced": changed.sum(), "dead_rebuilt": (changed & tally.dead[line.rows]).sum(),
        "unchanged": len(line.survey) - changed.sum(), "already_clean": (reached & ~changed).sum(),
        "in_line": plan.in_line.sum(), "reached": reached.sum(), "median_fold": fold, "likeness": likeness,
        "min_offset_m": plan.min_offset, "period_ms": 1e3 * plan.period, "window_ms": 1e3 * np.array(plan.window),
    }  # fmt: skip
    log.info(
        "{traces} traces: {enhanced} enhanced ({dead_rebuilt} of them dead), {unchanged} unchanged"
        " ({already_clean} of them already clean); median fold {median_fold:g}, likeness {likeness:.2f}\n"
        "offsets from {min_offset_m:.3g} m; dominant period {period_ms:.3g} ms;"
        " window from {window_ms[0]:.3g} ms before the arrival to {window_ms[1]:.3g} ms after".format(**report)
    )
    if line.shots.spread.line.any():
        log.info(f"3-D layout: nearly collinear triples reached {reached.sum()} of {len(reached)} traces")
    if fold < LOW_FOLD:
        log.warning(f"a fold of {fold:g} is too low to gain much: svi needs several shots into the same receivers")
    if not plan.refracted:
        log.warning("the first arrivals show no crossover, so the window may hold no head wave; check with --qc")
    if likeness < CHANCE_LIKENESS:
        log.warning("the windows are no more alike than noise, so they hold no head wave; try --guide")
    return report


def _draw(job: Job, line: Line, plan: Plan, tally: _Tally) -> None:
    from seisproc.plots.refraction import EnhancedShot, svi_figure
    from seisproc.plots.sections import Section

    shots, spread, shown = line.shots, line.shots.spread, []
    along = spread.receiver @ spread.direction
    for kind, (rows, samples) in sorted(tally.shown.items()):
        order = np.lexsort((along[rows], spread.line[rows]))
        rows, title = rows[order], f"Shot {line.shot_number(rows)}" + ", the worst" * (kind == "worst")
        before = Section(shots.read(rows), shots.interval, shots.start[rows], f"{title}: before")
        after = Section(samples[order], shots.interval, shots.start[rows], f"{title}: after")
        shown.append(EnhancedShot(before, after, plan.arrival[rows], plan.eligible[rows]))
    some, origin = spaced(len(along), 30_000), along.min()
    places = along[some] - origin, spread.source[some] @ spread.direction - origin
    assert job.qc
    save_figure(svi_figure(shown, plan.window, *places, tally.fold[some]), job.qc)
