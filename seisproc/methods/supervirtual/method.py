"""Enhance first arrivals across a survey and write every trace back in its place."""

from collections.abc import Iterator
from itertools import repeat

import numpy as np

from seisproc.arrays import Array
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.writer import Outlet
from seisproc.methods.shared.copying import copies
from seisproc.methods.shared.line import Line, SomePicks, open_line
from seisproc.methods.shared.ordering import Rows, as_needed
from seisproc.methods.shared.panels import untouched
from seisproc.methods.shared.results import Figure, Summary, TraceFiles, TraceResult
from seisproc.methods.shared.swaths import Swath, results_by_swath
from seisproc.methods.supervirtual.patches import Patch, enhance
from seisproc.methods.supervirtual.plan import make_plan
from seisproc.methods.supervirtual.records import Shot, patched, written
from seisproc.methods.supervirtual.report import Enhancement
from seisproc.methods.supervirtual.summary import summarise
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Run
from seisproc.parallel.workers import Workers
from seisproc.settings import SviSettings


def svi(
    survey: Survey | TraceResult,
    settings: SviSettings | None = None,
    *,
    guide: SomePicks | None = None,
    workers: Workers = None,
) -> TraceResult:
    """The same traces with their head waves lifted out of noise, for picking.

    guide : a few rough picks to search near
    """
    result = _Enhanced(survey, settings or SviSettings(), workers)
    with result.heard:
        result.line = open_line(result.given, needs_positions=True)
        result.guide = result.line.guide(guide)
    return result


class _Enhanced(TraceResult):
    command = "svi"
    given: Survey
    settings: SviSettings
    line: Line
    guide: Array | None

    def _compute(self, files: TraceFiles, run: Runner) -> Summary:
        self._done, survey = Enhancement(self.line), self.given
        (writer,) = files.writers(survey.header)
        outlet = writer.outlet(len(survey), survey.count, survey.interval)
        unwritten = _unwritten(run, self._done, self.settings, self.guide, outlet)
        for rows, records in as_needed(unwritten, len(survey), outlet):
            writer.put(outlet, rows, records)
        return summarise(self._done)

    def figure(self) -> Figure:
        from seisproc.methods.supervirtual.figure import draw

        _ = self.summary
        return draw(self._done)


def _unwritten(
    run: Run, done: Enhancement, settings: SviSettings, guide: Array | None, outlet: Outlet
) -> Iterator[Rows]:
    """The records that no worker could write."""
    line = done.line
    others = list(untouched(line.survey, [line.rows]))
    yield from copies(run, line.survey, others, len(others), outlet)
    for swath, plan, own_run in results_by_swath(make_plan, line, settings, guide, run):
        patch = enhance(swath.line.shots, plan, settings, own_run)
        done.add(swath, plan, patch)
        yield from _of_swath(swath, patch, outlet, own_run)


def _of_swath(swath: Swath, patch: Patch, outlet: Outlet, run: Run) -> Iterator[Rows]:
    line = swath.line
    records = [np.sort(rows) for rows in line.spread.records if swath.own[rows[0]]]

    def target(rows: Array) -> Shot:
        return Shot(line.rows[rows], line.survey.excerpt(line.rows[rows]), patch.take(rows))

    tasks = ((target(rows), outlet) for rows in records)
    outcomes = run("Writing", written, tasks, len(records)) if outlet.room else repeat(False)
    for is_written, rows in zip(outcomes, records):
        if not is_written and (made := patched(target(rows), outlet)) is not None:
            yield line.rows[rows], made
