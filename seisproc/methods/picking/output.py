"""The picks as a table, an .sgt or .vs file, or a word in the trace headers."""

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.picks import PICKED, REJECTED
from seisproc.io.pickword import SECONDS, PickWord
from seisproc.io.seismic.writer import TraceWriter
from seisproc.io.sgt import LEAST_TIME, Sgt, sgt_text
from seisproc.io.vs import vs_text
from seisproc.messages import log
from seisproc.methods.picking.edits import Edits
from seisproc.methods.picking.picks import Picks, PicksAt
from seisproc.methods.shared.line import Line
from seisproc.survey import gathers, positions

BESIDE_SOURCE = 2e-3  # metres: an .sgt file would give both ends one position, which it forbids


def pick_columns(
    line: Line, picks_at: PicksAt, edits: Edits | None, rows: Array
) -> dict[str, Array]:
    """For those rows of the survey, whether they were picked or not."""
    table, in_feet = gathers.take(line.survey.table, rows), line.survey.header.in_feet
    source, receiver = line.ends(rows)
    place = np.searchsorted(line.rows, rows.astype(line.rows.dtype)).clip(max=len(line.rows) - 1)
    picks = picks_at(place)

    def if_used(values: Array, otherwise: float | str) -> Array:
        return np.where(line.rows[place] == rows, values, otherwise)

    return {
        "trace": rows + 1,
        "shot": table["fldr"],
        "channel": table["tracf"],
        **{f"source_{axis}": values for axis, values in zip("xyz", source.T)},
        **{f"receiver_{axis}": values for axis, values in zip("xyz", receiver.T)},
        "offset_m": positions.offsets(source, receiver)
        if line.has_coordinates
        else _stated(line, rows),
        "time_ms": if_used(1e3 * picks.time, np.nan),
        "uncertainty_ms": if_used(1e3 * picks.uncertainty, np.nan),
        "confidence": if_used(picks.confidence, 0),
        "status": if_used(picks.status, "dead"),
        "source_depth_m": positions.source_depths(table, in_feet),
        "uphole_ms": np.where(table["uphole_ms"] > 0, table["uphole_ms"], np.nan),
        "edited": if_used(_edited(edits, place), ""),
    }


def _stated(line: Line, rows: Array) -> Array:
    """The offset word, unless it was never set."""
    word = line.survey.table["offset"]
    metres = np.abs(word[rows]) * positions.metres_per_unit(line.survey.header.in_feet)
    return metres if metres.any() or word.any() else np.full(len(rows), np.nan)


def _edited(edits: Edits | None, place: Array) -> Array:
    if not edits:
        return np.full(len(place), "")
    kinds = [np.isfinite(edits.time[place]), edits.rejected[place]]
    return np.select(kinds, [PICKED, REJECTED], "")


def as_sgt(line: Line, picks: Picks) -> str:
    line.require_positions()
    source, receiver = line.section
    apart = np.abs(source - receiver).max(axis=1) > BESIDE_SOURCE
    usable = (picks.status == "ok") & (picks.time >= LEAST_TIME) & apart
    if not usable.any():
        cause = "no pick is good enough for an .sgt file"
        raise InputError(f"{line.survey.name}: {cause}; the CSV shows why")
    chosen = Sgt(source[usable], receiver[usable], picks.time[usable])
    return sgt_text(chosen, picks.uncertainty[usable])


def as_vs(line: Line, picks: Picks) -> str:
    line.require_positions()
    source, receiver = line.section
    if source.shape[1] > 2 or not (ok := picks.status == "ok").any():
        cause = "a .vs file needs one line, and picks that are ok"
        raise InputError(f"{line.survey.name}: {cause}; the CSV holds all")
    for end in source[ok], receiver[ok]:
        if len(np.unique(end.round(3), axis=0)) > len(np.unique(end[:, 0].round(3))):
            cause = "a .vs file has no heights, and would put stations that differ at one place"
            raise InputError(f"{line.survey.name}: {cause}; use .sgt or CSV")
    if np.ptp(np.r_[source[ok, 1], receiver[ok, 1]]):
        log.warning("a .vs file has no heights; give SeisImager the elevations apart")
    return vs_text(source[ok, 0], receiver[ok, 0], picks.time[ok], line.spread.spacing)


def write_traces(line: Line, trusted: Array, word: PickWord, writer: TraceWriter) -> None:
    survey = line.survey
    times = np.full(len(survey), np.nan)
    times[line.rows] = trusted
    if word.word.kind[0] != "f" and SECONDS[word.unit] > survey.interval:
        log.warning(f"the word {word} rounds picks more coarsely than the traces are sampled")
    for rows in survey.blocks():
        traces = survey.read(rows)
        if traces.headers[:, word.word.span].any():
            log.warning(f"{survey.name}: the word {word} was in use, and now holds the picks")
        word.put(traces.headers, times[rows])
        writer.write(traces)
