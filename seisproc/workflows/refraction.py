"""A survey as shot records, which is how `pick` and `svi` see it."""

import logging
from dataclasses import dataclass

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.arrivals.consistency import guide_times
from seisproc.core.arrivals.records import Shots
from seisproc.errors import InputError
from seisproc.io.picks import Wanted, read_picks
from seisproc.io.seismic.reader import Survey
from seisproc.survey import gathers, positions
from seisproc.survey.components import chosen_component
from seisproc.survey.shots import shot_records, unlocated_spread
from seisproc.survey.spread import Spread
from seisproc.survey.stations import SAME_PLACE

log = logging.getLogger(__name__)

FEWEST_SAMPLES = 32  # a few periods


@dataclass(frozen=True)
class Line:
    survey: Survey
    rows: Array  # the survey's rows that are used: one component, and no auxiliary channel
    source: Array  # (row, 3) metres, for every row of the survey
    receiver: Array
    shots: Shots  # numbered as `rows` is

    @property
    def spread(self) -> Spread:
        return self.shots.spread

    def shot_number(self, record: Array) -> int:
        return int(self.survey.table["fldr"][self.rows[record[0]]])

    def picks_from(self, path: str) -> Array:
        """Someone's picks in seconds, for each used row."""
        table, spread = self.survey.table, self.spread
        ends = spread.in_section(self.source), spread.in_section(self.receiver)
        wanted = Wanted(table["fldr"], table["tracf"], *ends, SAME_PLACE * spread.spacing)
        return read_picks(path, wanted)[self.rows]

    def guide(self, path: str | None) -> Array | None:
        """A time for every used row, from the few picks in a file."""
        if path is None:
            return None
        times = self.picks_from(path)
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
    shot = shot_records(used, gather_by)

    def read(chosen: Array) -> Samples:
        return survey.live_samples(rows[chosen])

    def loudest(record: Array) -> int:
        return int(np.abs(survey.read(rows[record]).samples).sum(axis=1).argmax())

    if positions.has_coordinates(used):
        spread = Spread(shot, source[part, :2], receiver[part, :2])
    elif needs_positions:
        cause = "no source and receiver coordinates in the headers"
        raise InputError(f"{survey.name}: {cause}; give them with --geometry")
    else:
        cause = "no coordinates, so shots are picked without each other's help"
        log.warning(f"{survey.name}: {cause}; see --geometry")
        spread = unlocated_spread(used, shot, survey.header.in_feet, loudest)
    return Line(survey, rows, source, receiver, Shots(read, survey.interval, used["start"], spread))
