"""A person's edits, held strictly against the survey: one that went astray would be lost work."""

import logging

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.matching import NONE, check_places, described, match
from seisproc.io.picks import PickList
from seisproc.methods.picking.edits import Edits
from seisproc.methods.shared.line import Line, SomePicks, pick_list

log = logging.getLogger(__name__)

OUTSIDE = "is picked outside its trace; check the unit of its times"


def edits_on(line: Line, picks: PickList) -> Edits:
    time, rejected = picks.as_edits()
    edited = np.isfinite(time) | rejected
    if not edited.any():
        raise InputError(f"{picks.path}: it holds no pick and no rejection")
    found = match(picks, edited, line.wanted)
    if len(found.strays) and not line.survey.overrides.select:
        more = f", nor do {len(found.strays) - 1} more" if len(found.strays) > 1 else ""
        cause = f"matches no trace of {line.survey.name}{more}"
        raise InputError(f"{described(picks, found.strays[0])} {cause}")
    if left := int(edited.sum()) - len(np.setdiff1d(found.row, NONE)):
        log.warning(f"{picks.path}: {left} edit(s) repeat others, or are of traces not in use")
    if line.has_coordinates:
        check_places(picks, found, line.wanted)
    edits = Edits(found.of(time), found.of(rejected, False))
    if (outside := outside_traces(line, edits.time)).any():
        raise InputError(f"{described(picks, found.row[outside][0])} {OUTSIDE}")
    return edits


def no_edits(line: Line) -> Edits:
    return Edits(np.full(len(line.rows), np.nan), np.zeros(len(line.rows), bool))


def edits_in(line: Line, given: SomePicks) -> Edits:
    picks = pick_list(given, may_be_empty=True)
    return edits_on(line, picks) if len(picks.time) else no_edits(line)


def time_limits(line: Line) -> tuple[Array, Array]:
    start = line.shots.start
    return np.minimum(start, 0), start + line.survey.count * line.survey.interval


def outside_traces(line: Line, time: Array) -> Array:
    earliest, latest = time_limits(line)
    return np.asarray((time < earliest) | (time > latest))
