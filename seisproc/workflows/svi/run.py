"""Enhance first arrivals across a survey and write every trace back in its place."""

from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.svi.plan import Plan, make_plan
from seisproc.core.svi.survey import NO_SUPPORT, Patch, enhance
from seisproc.io.seismic.writer import Outlet
from seisproc.settings import SviSettings
from seisproc.tasks import Run
from seisproc.workflows.convert import copies
from seisproc.workflows.job import Job
from seisproc.workflows.ordering import Rows, as_needed
from seisproc.workflows.panels import untouched
from seisproc.workflows.refraction import Line, open_line
from seisproc.workflows.svi.records import Target, patched, written
from seisproc.workflows.swaths import Swath, results_by_swath

COLUMNS = ("offset", "kept", "fold", "likeness", "snr_before", "snr_after", "quality")
WORST = ", the worst"


class Shown(NamedTuple):
    """A shot for the picture, in order along the ground."""

    rows: Array  # of the survey
    patch: Patch
    arrival: Array  # NaN on traces that are not eligible
    quality: float


class Enhancement:
    """What happened to each used trace."""

    plan: Plan  # of the last swath

    def __init__(self, line: Line) -> None:
        self.line, self.areal = line, False
        self.traces = np.zeros(len(line.rows), [(name, np.float32) for name in COLUMNS])
        self.eligible, self.dead = np.zeros((2, len(line.rows)), bool)
        self.shown: dict[str, Shown] = {}

    @property
    def unsupported(self) -> Array:
        """Traces that are left as recorded because no arrival was found on them."""
        return self.eligible & (self.traces["kept"] == 1) & (self.traces["quality"] < NO_SUPPORT)

    def add(self, swath: Swath, plan: Plan, patch: Patch) -> None:
        spread, places = swath.line.spread, swath.places[swath.own]
        columns = patch.rebuilt._asdict() | {"offset": spread.offset, "quality": patch.quality}
        for name in COLUMNS:
            self.traces[name][places] = columns[name][swath.own]
        self.eligible[places], self.dead[places] = plan.eligible[swath.own], plan.dead[swath.own]
        self.plan, self.areal = plan, self.areal or bool(spread.line.any())
        own = [rows for rows in spread.records if swath.own[rows[0]]]
        typical = _shown(swath, plan, patch, own[len(own) // 3])
        worst = _shown(swath, plan, patch, min(own, key=lambda rows: patch.quality[rows].mean()))
        self.shown.setdefault("", typical)
        if (
            len(own) > 1
            and worst.quality < self.shown.get(WORST, worst._replace(quality=2)).quality
        ):
            self.shown[WORST] = worst


def _shown(swath: Swath, plan: Plan, patch: Patch, record: Array) -> Shown:
    rows = record[swath.line.spread.order_on_ground(record)]
    arrival = np.where(plan.eligible[rows], plan.arrival[rows], np.nan)
    return Shown(swath.line.rows[rows], patch.take(rows), arrival, patch.quality[rows].mean())


def svi(job: Job, settings: SviSettings, guide: str | None) -> Enhancement:
    line = open_line(job.survey(), job.gather_by, needs_positions=True)
    done, survey, times = Enhancement(line), line.survey, line.guide(guide)
    writer = job.writer(survey.header)
    outlet = writer.outlet(len(survey), survey.count, survey.interval)
    for rows, records in as_needed(
        _unwritten(job, done, settings, times, outlet), len(survey), outlet
    ):
        writer.put(outlet, rows, records)
    return done


def _unwritten(
    job: Job, done: Enhancement, settings: SviSettings, guide: Array | None, outlet: Outlet
) -> Iterator[Rows]:
    """The records that no worker could write."""
    line = done.line
    others = list(untouched(line.survey, [line.rows]))
    yield from copies(job, line.survey, others, len(others), outlet)
    for swath, plan, run in results_by_swath(make_plan, line, settings, guide, job.run):
        patch = enhance(swath.line.shots, plan, settings, run)
        done.add(swath, plan, patch)
        yield from _of_swath(swath, patch, outlet, run)


def _of_swath(swath: Swath, patch: Patch, outlet: Outlet, run: Run) -> Iterator[Rows]:
    line = swath.line
    records = [np.sort(rows) for rows in line.spread.records if swath.own[rows[0]]]

    def target(rows: Array) -> Target:
        return Target(line.rows[rows], line.survey.excerpt(line.rows[rows]), patch.take(rows))

    tasks = ((target(rows), outlet) for rows in records)
    outcomes = run("Writing", written, tasks, len(records)) if outlet.room else repeat(False)
    for is_written, rows in zip(outcomes, records):
        if not is_written and (made := patched(target(rows), outlet)) is not None:
            yield line.rows[rows], made
