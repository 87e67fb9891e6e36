"""Pick the first breaks of a survey, and write them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisproc.arrays import Array
from seisproc.core.picking.picks import Picks
from seisproc.core.picking.survey import pick_survey
from seisproc.errors import InputError
from seisproc.io.csvwriter import csv_chunks
from seisproc.io.sgt import LEAST_TIME, Sgt, sgt_text
from seisproc.settings import PickSettings
from seisproc.survey import marks, positions
from seisproc.workflows.job import Job
from seisproc.workflows.refraction import Line, open_line

BESIDE_SOURCE = 2e-3  # metres: an .sgt file would give both ends one position, which it forbids


@dataclass(frozen=True)
class Picked:
    line: Line
    picks: Picks
    settings: PickSettings
    others: Array | None  # someone else's times, to compare with

    @cached_property
    def trusted(self) -> Array:
        """The times that are `ok`, and NaN for the rest."""
        return np.where(self.picks.status == "ok", self.picks.time, np.nan)

    @cached_property
    def reciprocal_misfit(self) -> Array:
        """Each trusted time less that of its reciprocal trace."""
        return self.trusted - np.append(self.trusted, np.nan)[self.line.spread.reciprocal]


def pick(
    job: Job, settings: PickSettings, sgt: bool, guide: str | None, compare: str | None
) -> Picked:
    line = open_line(job.survey(), job.gather_by, needs_positions=sgt)
    others = line.picks_from(compare) if compare else None
    picks = pick_survey(line.shots, settings, line.guide(guide), job.run)
    picks = picks.at_most(marks.quality(line.survey.table[marks.WORD][line.rows]))
    for chunk in [_sgt(line, picks).encode()] if sgt else csv_chunks(_columns(line, picks)):
        job.output.write(chunk)
    return Picked(line, picks, settings, others)


def _columns(line: Line, picks: Picks) -> dict[str, Array]:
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
