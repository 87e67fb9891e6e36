"""A person's edits, held strictly against the survey: one that went astray would be lost work."""

import logging

import numpy as np

from seisproc.core.picking.edits import Edits
from seisproc.errors import InputError
from seisproc.io.matching import NONE, check_places, described, match
from seisproc.io.picks import PickList
from seisproc.workflows.refraction import Line

log = logging.getLogger(__name__)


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
    start, length = line.shots.start, line.survey.count * line.survey.interval
    if (outside := (edits.time < np.minimum(start, 0)) | (edits.time > start + length)).any():
        cause = "is picked outside its trace; check the unit of its times"
        raise InputError(f"{described(picks, found.row[outside][0])} {cause}")
    return edits
