"""Choose the shots that most need review, and write the page that holds them."""

import hashlib
import os
from collections.abc import Iterable, Sequence

import numpy as np

from seisproc.arrays import Array, spaced
from seisproc.core.arrivals.wavelet import survey_wavelet
from seisproc.errors import InputError
from seisproc.io.matching import NONE, check_places, described
from seisproc.io.picks import PickList, read_picks
from seisproc.io.seismic.overrides import Span
from seisproc.io.seismic.reader import Survey
from seisproc.methods.picking.doubts import doubts
from seisproc.methods.picking.edits import Edits
from seisproc.methods.picking.given_edits import (
    OUTSIDE,
    edits_in,
    outside_traces,
)
from seisproc.methods.picking.method import automatic_picks
from seisproc.methods.review.shots import Reviewed, edit_rows, other_rows, shot_data
from seisproc.methods.shared.line import Line, open_line
from seisproc.methods.shared.results import Summary, as_survey
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Run
from seisproc.plots.review import as_json, page
from seisproc.settings import PickSettings

MOSTLY = 0.5  # of the picks; if more lie outside their traces, their unit is wrong
KNOWN_BY = 64  # traces, whose samples tell a line from others with its spread
MOST_BYTES = 49_000_000  # of data, so that the whole page stays under 50 MB


def review(
    survey: Survey,
    picks: str | None,
    edits: Sequence[str],
    spans: tuple[Span, ...] | None,
    run: Runner,
) -> tuple[Iterable[bytes], Summary]:
    """The page, which holds the shots in those `spans`."""
    line = open_line(as_survey(survey), needs_positions=False)
    given = read_picks(picks) if picks else None
    files = [read_picks(path, may_be_empty=True) for path in edits]
    if not files and given and (given.marked != "").any():  # so that Save keeps those edits
        files = [given]
    reviewed = _reviewed(line, given, edits_in(line, files), run)
    wanted = _most_doubtful_first(reviewed, spans)
    earlier = edit_rows(reviewed) + other_rows(line, files)
    shots, room = [], MOST_BYTES - len(as_json(earlier))
    for number in wanted:
        shot = as_json(shot_data(reviewed, number))
        if (room := room - len(shot)) < 0:
            break
        shots.append(shot)
        run.progress("Cutting windows", len(shots), len(wanted))
    if not shots:
        raise InputError(f"{line.survey.name}: one shot is too large for a page; see --select")
    name, total = os.path.basename(line.survey.name), len(line.spread.records)
    about = {"name": name, "total": total, "period": 1e3 * reviewed.period, "edits": earlier}
    about |= {"inMetres": line.spread.in_metres, "key": _fingerprint(line)}
    about["page"] = hashlib.sha256("".join([as_json(about), *shots]).encode()).hexdigest()
    return page(as_json(about), shots), _summary(reviewed, wanted[: len(shots)], len(wanted))


def _reviewed(line: Line, given: PickList | None, edits: Edits, run: Run) -> Reviewed:
    shots = line.shots.without_hum()
    if given and not (given.marked != "").any():
        time, uncertainty, status = _given_picks(line, given)
        period = survey_wavelet(shots, None, run).period
    else:
        own = automatic_picks(line, PickSettings(), None, run)[0](line.places)
        time, uncertainty, status, period = own.time, own.uncertainty, own.status, own.period
    if given and (given.marked != "").any():  # it has lost what lay under its edits
        kept = line.matched(given, given.marked != "").row != NONE
        pairs = zip((time, uncertainty, status), _given_picks(line, given))
        time, uncertainty, status = (np.where(kept, *pair) for pair in pairs)
    found = doubts(time, status, line.spread, period)
    return Reviewed(line, shots, time, uncertainty, status, period, edits, found)


def _given_picks(line: Line, given: PickList) -> tuple[Array, Array, Array]:
    found = line.matched(given, np.ones(len(given.time), bool))
    if line.has_coordinates:
        check_places(given, found, line.wanted)
    stated, time = given.seconds("uncertainty"), found.of(given.time)
    picked, outside = np.isfinite(time), outside_traces(line, time)
    if picked.any() and np.mean(outside[picked]) > MOSTLY:
        raise InputError(f"{described(given, found.row[outside][0])} {OUTSIDE}")
    status = found.of(np.where(given.status == "", "ok", given.status), "weak")
    known = np.isin(status, ("dead", "trigger")) | ((status == "ok") & np.isfinite(time))
    return time, 0 * time if stated is None else found.of(stated), np.where(known, status, "weak")


def _most_doubtful_first(reviewed: Reviewed, spans: tuple[Span, ...] | None) -> list[int]:
    line = reviewed.line
    share = np.bincount(line.spread.shot, reviewed.doubtful) / np.bincount(line.spread.shot)
    numbers = [line.shot_number(rows) for rows in line.spread.records]
    order = np.argsort(-share, kind="stable").tolist()
    chosen = [n for n in order if not spans or any(a <= numbers[n] <= b for a, b in spans)]
    if not chosen:
        cause = f"--shots names none of its shots, which run from {min(numbers)} to {max(numbers)}"
        raise InputError(f"{line.survey.name}: {cause}")
    return chosen


def _fingerprint(line: Line) -> str:
    """Under which the pages of earlier versions left their edits of this line in the browser."""
    wanted, digest = line.wanted, hashlib.sha256()
    some = line.shots.read(spaced(len(line.rows), KNOWN_BY))
    for column in (wanted.numbers, *wanted.ends, some):
        digest.update(column.tobytes())
    return digest.hexdigest()


def _summary(reviewed: Reviewed, numbers: list[int], wanted: int) -> Summary:
    spread, held = reviewed.line.spread, len(numbers)
    doubtful = reviewed.doubtful & np.isin(spread.shot, numbers)
    shots = len(np.unique(spread.shot[doubtful]))
    summary = Summary({"shots": len(spread.records), "held": held, "doubtful": doubtful.sum()})
    summary.notes.append(f"{held} shots on the page; {doubtful.sum()} doubtful picks in {shots}")
    if held < wanted:
        cause = f"the page has room for the {held} most doubtful of {wanted} shots"
        summary.warnings.append(f"{cause}; --shots chooses others")
    return summary
