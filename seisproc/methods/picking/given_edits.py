"""A person's edits, held strictly against the survey: one that went astray would be lost work."""

from collections.abc import Sequence

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.matching import NONE, check_places, described, match
from seisproc.io.picks import PickList
from seisproc.messages import listed, log
from seisproc.methods.picking.edits import Edits
from seisproc.methods.shared.line import Line, SomePicks, pick_list

SAME_TIME = 1e-6  # seconds, as files round them
OUTSIDE = "is picked outside its trace; check the unit of its times"


def _edits_on(line: Line, picks: PickList) -> Edits:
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


def edits_in(line: Line, files: Sequence[SomePicks]) -> Edits:
    """Where two of them edit one trace, the later wins."""
    joined = Edits(np.full(len(line.rows), np.nan), np.zeros(len(line.rows), bool))
    for picks in (pick_list(one, may_be_empty=True) for one in files):
        if len(picks.time):
            later = _edits_on(line, picks)
            same = np.isclose(joined.time, later.time, rtol=0, atol=SAME_TIME, equal_nan=True)
            if len(rows := line.rows[joined.edited & later.edited & ~same]):
                names = [f"shot {shot} channel {n}" for shot, n in line.wanted.numbers[rows]]
                log.warning(f"{picks.path}: it overrules an earlier file on {listed(names, 20)}")
            joined = Edits(*(np.where(later.edited, *pair) for pair in zip(later, joined)))
    return joined


def time_limits(line: Line) -> tuple[Array, Array]:
    start = line.shots.start
    return np.minimum(start, 0), start + line.survey.count * line.survey.interval


def outside_traces(line: Line, time: Array) -> Array:
    earliest, latest = time_limits(line)
    return np.asarray((time < earliest) | (time > latest))
