"""Enhance first arrivals across a survey and write every trace back in its place."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from seisproc.arrays import Array
from seisproc.core.svi.plan import Block, Plan, blocks, make_plan
from seisproc.core.svi.survey import Patch, block_task, patches
from seisproc.io.seismic.writer import Outlet
from seisproc.settings import SviSettings
from seisproc.tasks import Later, Run
from seisproc.workflows.convert import copies
from seisproc.workflows.job import Job
from seisproc.workflows.ordering import Rows, as_needed
from seisproc.workflows.panels import untouched
from seisproc.workflows.refraction import Line, open_line
from seisproc.workflows.svi.records import Made, Target, patched, written
from seisproc.workflows.swaths import Swath, by_swaths, numbered, swath_count, swaths


class Enhancement:
    """What happened to each used trace."""

    def __init__(self, line: Line, plan: Plan, settings: SviSettings) -> None:
        self.line, self.plan, self.settings = line, plan, settings
        self.kept = np.ones(len(line.rows), np.float32)
        self.fold, self.likeness = np.zeros((2, len(line.rows)), np.float32)
        self.quality = np.full(len(line.rows), np.nan, np.float32)  # NaN where unchanged
        self.dead = np.zeros(len(line.rows), bool)
        self.contradicted, self.areal = 0, False

    def add(self, swath: Swath, patch: Patch, dead: Array) -> None:
        rows, result = swath.places[patch.where.rows], patch.result
        self.kept[rows], self.fold[rows] = result.kept, result.fold
        self.likeness[rows], self.dead[rows] = result.likeness, dead
        self.quality[rows] = np.where(result.kept < 1, result.quality, np.nan)
        self.contradicted += int(result.contradicted.sum())


class SwathWork:
    """The blocks of one swath. Shots and traces are numbered within it."""

    def __init__(self, swath: Swath, done: Enhancement) -> None:
        self.swath, self.line, self.settings = swath, swath.line, done.settings
        self.plan, own = swath.of(done.plan), np.unique(swath.line.shot[swath.own])
        self.blocks = [
            Block(shots[np.isin(shots, own)], helpers)
            for shots, helpers in blocks(self.line.spread, self.plan.eligible)
            if np.isin(shots, own).any()
        ]

    def arguments(self, block: Block) -> tuple[object, ...]:
        """Those of `patches`."""
        task = block_task(self.line.shots, self.plan, block)
        return *task, self.plan.period, self.plan.window, self.settings

    def patch(self, shot: int) -> Patch | None:
        """One shot's, worked out again."""
        for block in self.blocks:
            if shot in block.shots:
                alone = Block(np.array([shot]), block.helpers)
                return Later(patches, *self.arguments(alone)).now()[0]
        return None

    def target(self, shot: int) -> Target:
        record = self.line.spread.records[shot]
        rows = np.sort(self.line.rows[record])
        eligible = np.searchsorted(rows, self.line.rows[record[self.plan.eligible[record]]])
        return Target(rows, self.line.survey.excerpt(rows), eligible)


def svi(job: Job, settings: SviSettings, guide: str | None) -> Enhancement:
    line = open_line(job.survey(), job.gather_by, needs_positions=True)
    planning = partial(make_plan, traces=len(line.rows))
    plan = by_swaths(planning, line, settings, line.guide(guide), job.run)
    done, survey = Enhancement(line, plan, settings), line.survey
    writer = job.writer(survey.header)
    outlet = writer.outlet(len(survey), survey.count, survey.interval)
    for rows, records in as_needed(_unwritten(job, done, outlet), len(survey), outlet):
        writer.put(outlet, rows, records)
    return done


def _unwritten(job: Job, done: Enhancement, outlet: Outlet) -> Iterator[Rows]:
    """The records that no worker could write."""
    line, enhanced = done.line, np.zeros(done.line.shot_count, bool)
    enhanced[line.shot[done.plan.eligible]] = True
    others = list(untouched(line.survey, [line.rows[enhanced[line.shot]]]))
    yield from copies(job, line.survey, others, len(others), outlet)
    for n, swath in enumerate(swaths(line), 1):
        done.areal |= bool(swath.line.spread.line.any())
        run = numbered(job.run, n, swath_count(line))
        yield from _of_swath(SwathWork(swath, done), done, outlet, run)


def _of_swath(work: SwathWork, done: Enhancement, outlet: Outlet, run: Run) -> Iterator[Rows]:
    tasks = (
        (
            tuple(map(work.target, block.shots)) if outlet.room else (),
            outlet,
            *work.arguments(block),
        )
        for block in work.blocks
    )
    results = run("Enhancing", _enhanced, tasks, len(work.blocks))
    for block, outcomes in zip(work.blocks, results, strict=True):
        for shot, (patch, made) in zip(block.shots, outcomes, strict=True):
            if made is None:
                target = work.target(shot)
                made = patched(target, patch, outlet)
                if made.records is not None:
                    yield target.rows, made.records
            done.add(work.swath, patch, made.dead)


def _enhanced(
    targets: tuple[Target, ...], outlet: Outlet, *arguments: object
) -> list[tuple[Patch, Made | None]]:
    """Each shot's patch. One that has been written comes back without its windows."""
    outcomes = []
    for n, patch in enumerate(Later(patches, *arguments).now()):
        if made := written(targets[n], patch, outlet) if targets else None:
            patch = patch._replace(result=patch.result._replace(windows=np.empty(0)))
        outcomes.append((patch, made))
    return outcomes
