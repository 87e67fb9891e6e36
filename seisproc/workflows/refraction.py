"""A survey as shot records, which is how `pick` and `svi` see it."""

import logging
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.consistency import guide_times
from seisproc.core.arrivals.records import Shots
from seisproc.errors import InputError
from seisproc.io.matching import NONE, Match, Wanted, match
from seisproc.io.picks import PickList, read_picks
from seisproc.io.seismic.reader import Survey
from seisproc.survey import gathers, marks, positions
from seisproc.survey.components import chosen_component
from seisproc.survey.layouts import in_section, spread_of, unlocated_spread
from seisproc.survey.shots import gather_numbers
from seisproc.survey.spread import Spread
from seisproc.survey.stations import SAME_PLACE
from seisproc.tasks import Later

log = logging.getLogger(__name__)

FEWEST_SAMPLES = 32  # a few periods

LOUDNESS_CHANNELS = 3  # a median of so many outvotes one noisy geophone


def _loudest(samples: Samples) -> int:
    """The trace beside the source: it shakes for long, as crackle on a cable does not."""
    level = np.median(np.abs(samples - np.median(samples, axis=1, keepdims=True)), axis=1)
    padded = np.pad(level, LOUDNESS_CHANNELS // 2, "edge")
    usual = np.median(sliding_window_view(padded, LOUDNESS_CHANNELS), axis=1)
    return int(np.argmax(level * (usual == usual.max())))


@dataclass(frozen=True)
class Line:
    survey: Survey
    rows: Array  # the survey's rows that are used: one component, and no auxiliary channel
    source: Array  # (row, 3) metres, for every row of the survey
    receiver: Array
    shots: Shots  # numbered as `rows` is
    has_coordinates: bool

    @cached_property
    def section(self) -> tuple[Array, Array]:
        """The used rows' sources and receivers, as an `.sgt` file has them."""
        return in_section(self.spread.shot, self.source[self.rows], self.receiver[self.rows])

    @property
    def spread(self) -> Spread:
        return self.shots.spread

    def shot_number(self, record: Array) -> int:
        return int(self.survey.table["fldr"][self.rows[record[0]]])

    @cached_property
    def wanted(self) -> Wanted:
        numbers = np.c_[self.survey.table["fldr"], self.survey.table["tracf"]]
        ends = self.source[self.rows], self.receiver[self.rows]
        return Wanted(numbers, self.rows, ends, self.section, SAME_PLACE * self.spread.spacing)

    def matched(self, picks: PickList, among: Array) -> Match:
        found = match(picks, among, self.wanted)
        if (found.row == NONE).all():
            raise InputError(f"{picks.path}: none of its picks belongs to a trace of the input")
        if strays := len(found.strays):
            log.warning(f"{picks.path}: {strays} of its picks belong to no trace of the input")
        return found

    def picks_from(self, path: str, modelled: bool = False) -> Array:
        """Someone's times for each used row. If `modelled`, those that `statics` fitted will do."""
        picks = read_picks(path)
        fitted = picks.seconds("fitted") if modelled else None
        times = picks.trusted if fitted is None else fitted
        return self.matched(picks, np.isfinite(times)).of(times)

    def guide(self, path: str | None) -> Array | None:
        """A time for every used row, from the few picks in a file."""
        if path is None:
            return None
        times = self.picks_from(path, modelled=True)
        given = np.flatnonzero(np.isfinite(times))
        return guide_times(self.spread, given, times[given])


def open_line(survey: Survey, gather_by: str | None, needs_positions: bool) -> Line:
    if survey.count < FEWEST_SAMPLES:
        cause = f"traces of {survey.count} samples are too short to hold a first arrival"
        raise InputError(f"{survey.name}: {cause}")
    table = survey.table_with(gather_by)
    rows = np.flatnonzero(chosen_component(table, survey.overrides.component)).astype(np.int32)
    source, receiver = positions.ends(table, survey.header.in_feet)
    part = rows if len(rows) < len(survey) else slice(None)  # views, as the table may be large
    used = gathers.take(table, part)
    gather, has_coordinates = gather_numbers(used, gather_by), positions.has_coordinates(used)

    def fetch(chosen: Array, count: int | None) -> Later[Samples]:
        return survey.later_samples(rows[chosen], count)

    def loudest(record: Array) -> int:
        return _loudest(fetch(record, None).now())

    if has_coordinates:
        spread = spread_of(gather, source[part], receiver[part])
    elif needs_positions:
        cause = "no source and receiver coordinates in the headers"
        raise InputError(f"{survey.name}: {cause}; give them with --geometry")
    else:
        cause = "no coordinates, so shots are picked without each other's help"
        log.warning(f"{survey.name}: {cause}; see --geometry")
        spread = unlocated_spread(used, gather, survey.header.in_feet, loudest)
    rebuilt = marks.is_rebuilt(used[marks.WORD])
    shots = Shots(fetch, survey.interval, used["start"], spread, rebuilt=rebuilt)
    return Line(survey, rows, source, receiver, shots, has_coordinates)
