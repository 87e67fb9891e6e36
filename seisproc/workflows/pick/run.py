"""Pick the first breaks of a survey, and write them."""

import logging
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seisproc.arrays import Array
from seisproc.core.picking.edits import Edits, with_edits
from seisproc.core.picking.picks import Picks
from seisproc.core.picking.survey import pick_survey
from seisproc.errors import InputError
from seisproc.io import pickword
from seisproc.io.csvwriter import csv_chunks
from seisproc.io.picks import PICKED, REJECTED, read_picks
from seisproc.io.pickword import PickWord
from seisproc.io.sgt import LEAST_TIME, Sgt, sgt_text
from seisproc.settings import PickSettings
from seisproc.survey import marks, positions
from seisproc.tasks import Run
from seisproc.workflows.edits import edits_on
from seisproc.workflows.job import Job
from seisproc.workflows.refraction import Line, open_line

BESIDE_SOURCE = 2e-3  # metres: an .sgt file would give both ends one position, which it forbids
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Request:
    format: str  # csv, sgt or segy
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

    @cached_property
    def trusted(self) -> Array:
        """The times that are `ok`, and NaN for the rest."""
        return np.where(self.picks.status == "ok", self.picks.time, np.nan)

    @cached_property
    def reciprocal_misfit(self) -> Array:
        """Each trusted time less that of its reciprocal trace."""
        return self.trusted - np.append(self.trusted, np.nan)[self.line.spread.reciprocal]


def pick(job: Job, settings: PickSettings, request: Request) -> Picked:
    line = open_line(job.survey(), job.gather_by, needs_positions=request.format == "sgt")
    others = line.picks_from(request.compare) if request.compare else None
    edits = edits_on(line, read_picks(request.edits)) if request.edits else None
    picks = automatic = automatic_picks(line, settings, line.guide(request.guide), job.run)
    if edits:
        picks = with_edits(automatic, edits, line.shots.without_hum())
    picked = Picked(line, picks, settings, others, edits, automatic.time)
    if request.format == "segy":
        _write_traces(job, picked, request.word)
    elif request.format == "sgt":
        job.output.write(_sgt(line, picks).encode())
    else:
        job.output.write_all(csv_chunks(_columns(line, picks, edits)))
    return picked


def _columns(line: Line, picks: Picks, edits: Edits | None) -> dict[str, Array]:
    table, count = line.survey.table, len(line.survey)

    def for_all(values: Array, otherwise: float | str) -> Array:
        if len(values) == count:
            return values
        column = np.full(count, otherwise, values.dtype)
        column[line.rows] = values
        return column

    return {
        "trace": np.arange(1, count + 1),
        "shot": table["fldr"],
        "channel": table["tracf"],
        **{f"source_{axis}": values for axis, values in zip("xyz", line.source.T)},
        **{f"receiver_{axis}": values for axis, values in zip("xyz", line.receiver.T)},
        "offset_m": _offsets(line),
        "time_ms": for_all(1e3 * picks.time, np.nan),
        "uncertainty_ms": for_all(1e3 * picks.uncertainty, np.nan),
        "confidence": for_all(picks.confidence, 0),
        "status": for_all(picks.status, "dead"),
        "source_depth_m": positions.source_depths(table, line.survey.header.in_feet),
        "uphole_ms": np.where(table["uphole_ms"] > 0, table["uphole_ms"], np.nan),
        "edited": for_all(_edited(edits, len(line.rows)), ""),
    }


def _offsets(line: Line) -> Array:
    if line.has_coordinates:
        return positions.offsets(line.source, line.receiver)
    stated = positions.stated_offsets(line.survey.table, line.survey.header.in_feet)
    return np.abs(stated) if stated.any() else np.full(len(stated), np.nan)


def _sgt(line: Line, picks: Picks) -> str:
    source, receiver = line.section
    apart = np.abs(source - receiver).max(axis=1) > BESIDE_SOURCE
    usable = (picks.status == "ok") & (picks.time >= LEAST_TIME) & apart
    if not usable.any():
        cause = "no pick is good enough for an .sgt file"
        raise InputError(f"{line.survey.name}: {cause}; the CSV shows why")
    chosen = Sgt(source[usable], receiver[usable], picks.time[usable])
    return sgt_text(chosen, picks.uncertainty[usable])


def automatic_picks(line: Line, settings: PickSettings, guide: Array | None, run: Run) -> Picks:
    picks = pick_survey(line.shots, settings, guide, run)
    return picks.at_most(marks.quality(line.survey.table[marks.WORD][line.rows]))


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


def _edited(edits: Edits | None, count: int) -> Array:
    if not edits:
        return np.full(count, "")
    return np.select([np.isfinite(edits.time), edits.rejected], [PICKED, REJECTED], "")
