"""Pick the first breaks of a survey, and write them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from seisproc.arrays import Array
from seisproc.io import pickword
from seisproc.io.csvwriter import csv_of_rows
from seisproc.io.output import Target, opened
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.sweeps import CORRELATE, needs_correlating
from seisproc.io.seismic.writer import TraceWriter
from seisproc.messages import Listener, log
from seisproc.methods.picking.edits import Edits, with_edits
from seisproc.methods.picking.given_edits import edits_in
from seisproc.methods.picking.output import as_sgt, as_vs, pick_columns, write_traces
from seisproc.methods.picking.picker import pick_survey
from seisproc.methods.picking.picks import Picks, PicksAt
from seisproc.methods.picking.summary import summarise
from seisproc.methods.shared.line import Line, SomePicks, open_line
from seisproc.methods.shared.results import Figure, Summary, TableResult, TraceResult, as_survey
from seisproc.methods.shared.swaths import by_swaths, swaths, taken
from seisproc.parallel.tasks import Run
from seisproc.parallel.workers import Workers, runner_for
from seisproc.settings import PICK_FORMATS, PICK_WORD, PickSettings
from seisproc.survey import marks
from seisproc.survey.blunders import Blunder, blunders

FAIR = 0.1  # confidence; wrong positions lower it, so more than the `ok` picks are checked


def pick(
    survey: Survey | TraceResult,
    settings: PickSettings | None = None,
    *,
    guide: SomePicks | None = None,
    edits: SomePicks | Sequence[SomePicks] | None = None,
    compare: SomePicks | None = None,
    workers: Workers = None,
) -> "Picked":
    """The first breaks. The result's `picks` has their times in seconds after the shot.

    guide : a few rough picks to search near
    edits : corrections to keep and to follow; of several files, the later wins
    compare : someone else's picks, to score against in the report
    """
    survey, settings = as_survey(survey), settings or PickSettings()
    with Listener(survey.warnings) as heard, runner_for(workers) as run:
        line = open_line(survey, needs_positions=False)
        others = line.picks_from(compare) if compare else None
        files = [edits] if isinstance(edits, SomePicks) else edits
        edited = edits_in(line, files) if files else None
        automatic, mistakes = automatic_picks(line, settings, line.guide(guide), run)
        final = automatic
        if edited:
            picks = with_edits(automatic(line.places), edited, line.shots.without_hum())
            final = partial(taken, picks)
    return Picked(line, final, settings, others, edited, automatic, mistakes, heard)


def automatic_picks(
    line: Line, settings: PickSettings, guide: Array | None, run: Run
) -> tuple[PicksAt, list[Blunder]]:
    found = by_swaths(pick_survey, line, settings, guide, run)
    if uncorrelated := needs_correlating(line.survey):
        log.warning(f"{line.survey.name}: {CORRELATE}")

    def picks_at(places: Array) -> Picks:
        quality = marks.quality(line.survey.table[marks.WORD][line.rows[places]])
        return found(places).at_most(quality * (not uncorrelated))

    located = line.has_coordinates and not uncorrelated
    return picks_at, list(_blunders(line, found)) if located else []


def _blunders(line: Line, picks_at: PicksAt) -> Iterator[Blunder]:
    """Booked positions that the picks contradict."""
    for part, places, own in swaths(line):
        picks = picks_at(places)
        time = np.where((picks.confidence > FAIR) | (picks.status == "trigger"), picks.time, np.nan)
        found = blunders(*line.ends(part.rows), part.shot, time)
        yield from (one._replace(rows=part.rows[one.rows]) for one in found if own[one.rows[0]])


@dataclass(eq=False, repr=False)
class Picked(TableResult):
    command = "pick"

    line: Line
    picks_at: PicksAt  # places among the line's rows
    settings: PickSettings
    others: Array | None  # someone else's times, to compare with
    edits: Edits | None
    unedited: PicksAt
    blunders: list[Blunder]
    heard: Listener

    @cached_property
    def picks(self) -> Picks:
        """Of all the line's rows."""
        return self.picks_at(self.line.places)

    @cached_property
    def reciprocal_misfit(self) -> Array:
        """Offsets, and each trusted time less its reciprocal's, where both are known."""
        found = [np.empty((2, 0), np.float32)]
        for part, places, own in swaths(self.line) if self.line.has_coordinates else ():
            time = self.picks_at(places).trusted
            misfit = time - np.append(time, np.nan)[part.spread.reciprocal]
            known = np.flatnonzero(own & np.isfinite(misfit))
            found.append(np.array([part.spread.offset[known], misfit[known]], np.float32))
        return np.hstack(found)

    @cached_property
    def summary(self) -> Summary:
        return summarise(self)

    def csv(self) -> Iterator[bytes]:
        columns = partial(pick_columns, self.line, self.picks_at, self.edits)
        return csv_of_rows(columns, len(self.line.survey))

    def write(self, path: Target, *, format: str | None = None, word: str = PICK_WORD) -> None:
        """As "csv", "sgt", "vs" or "segy"; by default as the name ends, or else as CSV.

        word : the byte, type and unit of the header word that holds the picks in SEG-Y
        """
        with self.heard, opened(picks=path) as outputs:
            output = outputs["picks"]
            kind = PICK_FORMATS.get(format or output.suffix, "csv")
            if kind == "segy":
                chosen = pickword.for_writing(word)
                note = f"{self.note} {pickword.NOTE}{chosen}"
                writer = TraceWriter(output, self.line.survey.header, note)
                write_traces(self.line, self.picks.trusted, chosen, writer)
            elif kind == "csv":
                output.write_all(self.csv())
            else:
                output.write((as_sgt if kind == "sgt" else as_vs)(self.line, self.picks).encode())

    def figure(self) -> Figure:
        from seisproc.methods.picking.figure import draw

        return draw(self)
