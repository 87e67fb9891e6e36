"""Pick the first breaks of a survey, and write them."""

import logging
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from seisproc.arrays import Array
from seisproc.core.picking.edits import Edits, with_edits
from seisproc.core.picking.picks import Picks
from seisproc.core.picking.survey import pick_survey
from seisproc.errors import InputError
from seisproc.io import pickword
from seisproc.io.csvwriter import csv_of_rows
from seisproc.io.pickword import PickWord
from seisproc.io.sgt import LEAST_TIME, Sgt, sgt_text
from seisproc.io.vs import vs_text
from seisproc.settings import PickSettings
from seisproc.survey import marks
from seisproc.survey.blunders import Blunder
from seisproc.tasks import Run
from seisproc.workflows.edits import edits_in
from seisproc.workflows.job import Job
from seisproc.workflows.pick.columns import pick_columns
from seisproc.workflows.pick.geometry import check_geometry
from seisproc.workflows.refraction import Line, open_line
from seisproc.workflows.swaths import by_swaths, swaths

BESIDE_SOURCE = 2e-3  # metres: an .sgt file would give both ends one position, which it forbids
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Request:
    format: str  # csv, sgt, vs or segy
    word: PickWord  # for segy
    guide: str | None
    compare: str | None
    edits: str | None


@dataclass(frozen=True)
class Picked:
    line: Line
    picks: Picks
    settings: PickSettings
    others: Array | None  # someone else's times, to compare with
    edits: Edits | None
    unedited: Array  # the times before them
    blunders: list[Blunder]

    @cached_property
    def trusted(self) -> Array:
        """The times that are `ok`, and NaN for the rest."""
        return np.where(self.picks.status == "ok", self.picks.time, np.nan)

    @cached_property
    def reciprocal_misfit(self) -> Array:
        """Each trusted time less that of its reciprocal trace."""
        misfit = np.full_like(self.trusted, np.nan)
        for part, places, own in swaths(self.line) if self.line.has_coordinates else ():
            time = self.trusted[places]
            misfit[places[own]] = (time - np.append(time, np.nan)[part.spread.reciprocal])[own]
        return misfit


def pick(job: Job, settings: PickSettings, request: Request) -> Picked:
    line = open_line(job.survey(), job.gather_by, needs_positions=request.format in ("sgt", "vs"))
    others = line.picks_from(request.compare) if request.compare else None
    edits = edits_in(line, request.edits) if request.edits else None
    automatic, blunders = automatic_picks(line, settings, line.guide(request.guide), job.run)
    picks = automatic
    if edits:
        picks = with_edits(automatic, edits, line.shots.without_hum())
    picked = Picked(line, picks, settings, others, edits, automatic.time, blunders)
    if request.format == "segy":
        _write_traces(job, picked, request.word)
    elif request.format == "sgt":
        job.output.write(_sgt(line, picks).encode())
    elif request.format == "vs":
        job.output.write(_vs(line, picks).encode())
    else:
        job.output.write_all(
            csv_of_rows(partial(pick_columns, line, picks, edits), len(line.survey))
        )
    return picked


def _sgt(line: Line, picks: Picks) -> str:
    source, receiver = line.section
    apart = np.abs(source - receiver).max(axis=1) > BESIDE_SOURCE
    usable = (picks.status == "ok") & (picks.time >= LEAST_TIME) & apart
    if not usable.any():
        cause = "no pick is good enough for an .sgt file"
        raise InputError(f"{line.survey.name}: {cause}; the CSV shows why")
    chosen = Sgt(source[usable], receiver[usable], picks.time[usable])
    return sgt_text(chosen, picks.uncertainty[usable])


def _vs(line: Line, picks: Picks) -> str:
    source, receiver = line.section
    if source.shape[1] > 2 or not (ok := picks.status == "ok").any():
        cause = "a .vs file needs one line, and picks that are ok"
        raise InputError(f"{line.survey.name}: {cause}; the CSV holds all")
    return vs_text(source[ok, 0], receiver[ok, 0], picks.time[ok], line.spread.spacing)


def automatic_picks(
    line: Line, settings: PickSettings, guide: Array | None, run: Run
) -> tuple[Picks, list[Blunder]]:
    picks, word = by_swaths(pick_survey, line, settings, guide, run), line.survey.table[marks.WORD]
    picks, blunders = check_geometry(line, picks, settings, run)
    return picks.at_most(marks.quality(word[line.rows])) if word.any() else picks, blunders


def _write_traces(job: Job, picked: Picked, word: PickWord) -> None:
    survey = picked.line.survey
    times = np.full(len(survey), np.nan)
    times[picked.line.rows] = picked.trusted
    writer = replace(job, note=f"{job.note} {pickword.NOTE}{word}").writer(survey.header)
    for rows in survey.blocks():
        traces = survey.read(rows)
        if traces.headers[:, word.word.span].any():
            log.warning(f"{survey.name}: the word {word} was in use, and now holds the picks")
        word.put(traces.headers, times[rows])
        writer.write(traces)
