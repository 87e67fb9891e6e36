"""A survey as shot records, which is how `pick` and `svi` see it."""

from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from typing import TypeAlias

import numpy as np

from seisproc.arrays import Array, Samples, labels
from seisproc.core.arrivals.guide import guide_times
from seisproc.core.arrivals.records import Shots
from seisproc.core.numerics.filters import running_median
from seisproc.errors import InputError
from seisproc.io.matching import NONE, Match, TraceKeys, match
from seisproc.io.picks import PickList, from_table, read_picks
from seisproc.io.seismic.reader import Survey
from seisproc.io.tables import parse_table
from seisproc.io.text import text_of
from seisproc.messages import log
from seisproc.methods.shared.results import TableResult, source_of
from seisproc.parallel.tasks import Later
from seisproc.survey import gathers, headers, positions
from seisproc.survey.components import chosen_component
from seisproc.survey.layouts import in_section, spread_of, unlocated_spread
from seisproc.survey.shots import gather_numbers
from seisproc.survey.spread import Spread
from seisproc.survey.stations import SAME_PLACE

SomePicks: TypeAlias = str | PathLike | PickList | TableResult  # a file, or the result of `pick`

FEWEST_SAMPLES = 32  # a few periods

LOUDNESS_CHANNELS = 3  # a median of so many outvotes one noisy geophone


def _loudest(samples: Samples) -> int:
    """The trace beside the source: it shakes for long, as crackle on a cable does not."""
    level = np.median(np.abs(samples - np.median(samples, axis=1, keepdims=True)), axis=1)
    usual = running_median(level, LOUDNESS_CHANNELS, "edge")
    return int(np.argmax(level * (usual == usual.max())))


@dataclass(frozen=True)
class Line:
    survey: Survey
    rows: Array  # the survey's rows that are used: one component, and no auxiliary channel
    shot: Array  # each used row's record, numbered from 0
    ends: positions.Ends  # of any rows of the survey
    has_coordinates: bool

    @cached_property
    def shot_count(self) -> int:
        return int(self.shot.max()) + 1

    @property
    def places(self) -> Array:
        """Of all the used rows."""
        return np.arange(len(self.rows))

    def require_positions(self) -> None:
        if not self.has_coordinates:
            cause = "no source and receiver coordinates in the headers"
            raise InputError(f"{self.survey.name}: {cause}; give them with --geometry")

    def part(self, places: Array) -> "Line":
        """The used rows at those rising places."""
        if len(places) == len(self.rows):
            return self
        return replace(self, rows=self.rows[places], shot=labels(self.shot[places]))

    @cached_property
    def shots(self) -> Shots:
        """Numbered as `rows` is."""
        survey, rows = self.survey, self.rows
        table = gathers.take(survey.table, rows)

        def fetch(chosen: Array) -> Later[Samples]:
            return survey.later_samples(rows[chosen])

        def loudest(record: Array) -> int:
            return _loudest(fetch(record).now())

        if self.has_coordinates:
            spread = spread_of(self.shot, *self.ends(rows))
        else:
            spread = unlocated_spread(table, self.shot, survey.header.in_feet, loudest)
        correlated = headers.get(survey.read(rows[:1]).headers, "corr")[0] == headers.CORRELATED
        two_sided = bool(correlated) or None
        return Shots(fetch, survey.interval, table["start"], spread, two_sided=two_sided)

    @cached_property
    def section(self) -> tuple[Array, Array]:
        """The used rows' sources and receivers, as an `.sgt` file has them."""
        return in_section(self.spread.shot, *self.ends(self.rows))

    @property
    def spread(self) -> Spread:
        return self.shots.spread

    def shot_number(self, record: Array) -> int:
        return int(self.survey.table["fldr"][self.rows[record[0]]])

    @cached_property
    def wanted(self) -> TraceKeys:
        numbers = np.c_[self.survey.table["fldr"], self.survey.table["tracf"]]
        ends = self.ends(self.rows)
        return TraceKeys(numbers, self.rows, ends, self.section, SAME_PLACE * self.spread.spacing)

    def matched(self, picks: PickList, among: Array) -> Match:
        found = match(picks, among, self.wanted)
        if (found.row == NONE).all():
            raise InputError(f"{picks.path}: none of its picks belongs to a trace of the input")
        if strays := len(found.strays):
            log.warning(f"{picks.path}: {strays} of its picks belong to no trace of the input")
        return found

    def picks_from(self, given: SomePicks, modelled: bool = False) -> Array:
        """Someone's times for each used row. If `modelled`, those that `statics` fitted will do."""
        picks = pick_list(given)
        fitted = picks.seconds("fitted") if modelled else None
        times = picks.trusted if fitted is None else fitted
        return self.matched(picks, np.isfinite(times)).of(times)

    def guide(self, picks: SomePicks | None) -> Array | None:
        """A time for every used row, from a few picks."""
        if picks is None:
            return None
        times = self.picks_from(picks, modelled=True)
        given = np.flatnonzero(np.isfinite(times))
        return guide_times(self.spread, given, times[given])


def pick_list(given: SomePicks, may_be_empty: bool = False) -> PickList:
    if isinstance(given, TableResult):
        source = source_of(given)
        return from_table(parse_table(source.name, text_of(source)))
    return given if isinstance(given, PickList) else read_picks(given, may_be_empty)


def open_line(survey: Survey, needs_positions: bool) -> Line:
    gather_by = survey.overrides.gather_by
    if survey.count < FEWEST_SAMPLES:
        cause = f"traces of {survey.count} samples are too short to hold a first arrival"
        raise InputError(f"{survey.name}: {cause}")
    table = survey.table_with(gather_by)
    rows = np.flatnonzero(chosen_component(table, survey.overrides.component)).astype(np.int32)
    ends = positions.Ends(table, survey.header.in_feet)
    used = gathers.take(table, rows) if len(rows) < len(survey) else table
    shot, has_coordinates = gather_numbers(used, gather_by), positions.has_coordinates(used)
    line = Line(survey, rows, shot, ends, has_coordinates)
    if needs_positions:
        line.require_positions()
    if not has_coordinates:
        cause = "no coordinates, so shots are picked without each other's help"
        log.warning(f"{survey.name}: {cause}; see --geometry")
    return line
