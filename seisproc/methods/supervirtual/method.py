"""Enhance first arrivals across a survey and write every trace back in its place."""

from collections.abc import Iterator

import numpy as np

from seisproc.arrays import Array
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.writer import Outlets, Unwritten, deliver
from seisproc.methods.shared.copying import copies
from seisproc.methods.shared.line import Line, SomePicks, open_line
from seisproc.methods.shared.panels import untouched
from seisproc.methods.shared.results import Figure, Summary, TraceFiles, TraceResult
from seisproc.methods.shared.swaths import results_by_swath
from seisproc.methods.supervirtual.patches import Patch, enhance
from seisproc.methods.supervirtual.plan import make_plan
from seisproc.methods.supervirtual.report import Enhancement
from seisproc.methods.supervirtual.summary import summarise
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Later, Run
from seisproc.parallel.workers import Workers
from seisproc.settings import SviSettings
from seisproc.survey import marks
from seisproc.survey.traces import Traces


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
        outlets = files.outlets(survey.header, len(survey), survey.count, survey.interval)
        files.finish(self._delivered(outlets, run))
        return summarise(self._done)

    def figure(self) -> Figure:
        from seisproc.methods.supervirtual.figure import draw

        _ = self.summary
        return draw(self._done)

    def _delivered(self, outlets: Outlets, run: Run) -> Iterator[Unwritten]:
        line, settings = self.line, self.settings
        others = list(untouched(line.survey, [line.rows]))
        yield from copies(run, line.survey, others, len(others), outlets)
        for swath, plan, own_run in results_by_swath(make_plan, line, settings, self.guide, run):
            patch = enhance(swath.line.shots, plan, settings, own_run)
            self._done.add(swath, plan, patch)
            records = [np.sort(own) for own in swath.line.spread.records if swath.own[own[0]]]
            shots = ((swath.line.rows[own], patch.take(own)) for own in records)
            tasks = ((Later(line.survey.excerpt(one[0]).read), *one, outlets) for one in shots)
            yield from own_run("Writing", _patched, tasks, len(records))


def _patched(traces: Traces, rows: Array, patch: Patch, outlets: Outlets) -> Unwritten:
    changed = patch.rebuilt.kept < 1
    samples = patch.applied(np.where(traces.live[:, None], traces.samples, 0), traces.interval)
    traces = traces.replaced(traces.where_given(samples))
    marks.mark_rebuilt(traces.headers, changed, patch.quality * changed)
    return deliver(outlets, rows, traces)
