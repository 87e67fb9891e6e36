"""Enhance first arrivals across a survey and write every trace back in its place."""

from collections.abc import Iterator

import numpy as np

from seisproc.core.svi.plan import Plan, make_plan
from seisproc.core.svi.survey import EnhancedRecord, enhance_survey
from seisproc.settings import SviSettings
from seisproc.survey import marks
from seisproc.workflows.job import Job
from seisproc.workflows.ordering import Rows, in_row_order
from seisproc.workflows.panels import untouched
from seisproc.workflows.refraction import Line, open_line


class Enhancement:
    """What happened to each trace, and two records for the picture."""

    def __init__(self, line: Line, plan: Plan) -> None:
        self.line, self.plan = line, plan
        self.kept = np.ones(len(line.rows), np.float32)
        self.fold, self.likeness = np.zeros((2, len(line.rows)), np.float32)
        self.contradicted = 0
        self.quality = np.full(len(line.survey), np.nan, np.float32)  # NaN where unchanged
        self.dead = np.zeros(len(line.survey), bool)
        self.typical: EnhancedRecord | None = None
        self.worst: EnhancedRecord | None = None
        self._worst_unlikeness = -1.0

    def add(self, record: EnhancedRecord) -> None:
        rows, records = record.rows, self.line.spread.records
        self.kept[rows], self.fold[rows] = record.kept, record.fold
        self.likeness[rows] = record.likeness
        self.contradicted += int(record.contradicted.sum())
        self.quality[self.line.rows[rows]] = np.where(record.kept < 1, record.quality, np.nan)
        unlikeness = float(np.mean((1 - self.likeness[rows]) * (self.fold[rows] > 0)))
        if rows[0] == records[len(records) // 3][0]:
            self.typical = record
        elif unlikeness > self._worst_unlikeness:
            self.worst, self._worst_unlikeness = record, unlikeness


def svi(job: Job, settings: SviSettings, guide: str | None) -> Enhancement:
    line = open_line(job.survey(), job.gather_by, needs_positions=True)
    done = Enhancement(line, make_plan(line.shots, settings, line.guide(guide), job.run))
    writer = job.writer(line.survey.header)
    for rows, samples in in_row_order(_results(job, settings, done), len(line.survey)):
        traces = line.survey.read(rows)
        done.dead[rows] = ~traces.live
        traces, quality = traces.replaced(traces.where_given(samples)), done.quality[rows]
        marks.mark_rebuilt(traces.headers, np.isfinite(quality), np.nan_to_num(quality))
        writer.write(traces)
    return done


def _results(job: Job, settings: SviSettings, done: Enhancement) -> Iterator[Rows]:
    line = done.line
    for rows in untouched(line.survey, [line.rows]):
        yield rows, line.survey.read(rows).samples
    for record in enhance_survey(line.shots, done.plan, settings, job.run):
        done.add(record)
        yield line.rows[record.rows], record.samples
