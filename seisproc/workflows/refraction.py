"""A survey as shot records, which is how `pick` and `svi` see it."""

import logging
from dataclasses import dataclass

import numpy as np

from seisproc import geometry
from seisproc.arrays import Array, Samples, groups, labels, spaced
from seisproc.core.picking.consistency import guide_times
from seisproc.core.picking.rough import Shots
from seisproc.core.spread import Spread
from seisproc.errors import InputError
from seisproc.io.picks import read_picks
from seisproc.io.survey import Survey

log = logging.getLogger(__name__)

FEWEST_SAMPLES = 32


@dataclass(frozen=True)
class Line:
    survey: Survey
    rows: Array  # the survey's rows that are used: one component, and no auxiliary channel
    source: Array  # (row, 3) metres, for every row of the survey
    receiver: Array
    shots: Shots  # numbered as `rows` is

    def shot_number(self, record: Array) -> int:
        return int(self.survey.table["fldr"][self.rows[record[0]]])

    def along(self, places: Array) -> Array:
        """Positions as pyGIMLi takes them: distance along the line and height, or x, y and z in a 3-D layout."""
        spread = self.shots.spread
        if spread.line.any():
            return places
        if np.ptp(spread.receiver[:, 1]) == 0:
            return places[:, ::2]
        origin = (spread.receiver @ spread.direction).min()
        return np.column_stack([places[:, :2] @ spread.direction - origin, places[:, 2]])

    def picks_from(self, path: str) -> Array:
        table, rows = self.survey.table, self.rows
        ends = self.along(self.source), self.along(self.receiver)
        return read_picks(path, table["fldr"], table["tracf"], *ends, self.shots.spread.spacing / 4)[rows]

    def guide(self, path: str | None) -> Array | None:
        if path is None:
            return None
        times = self.picks_from(path)
        given = np.flatnonzero(np.isfinite(times))
        return guide_times(self.shots.spread, given, times[given])

    def telling_records(self, badness: Array, most: int = 3) -> list[Array]:
        """Some records spread over the survey, and last the worst; `badness` has a value for each trace."""
        spread = self.shots.spread
        worst = int(np.argmax(np.bincount(spread.shot, np.nan_to_num(badness)) / np.bincount(spread.shot)))
        others = [n for n in spaced(len(spread.records), most + 1)[::2][: most - 1] if n != worst]
        records = (spread.records[n] for n in [*others, worst])
        return [rows[np.lexsort((spread.receiver[rows] @ spread.direction, spread.line[rows]))] for rows in records]


def open_line(survey: Survey, gather_by: str | None, needs_positions: bool) -> Line:
    if survey.count < FEWEST_SAMPLES:
        raise InputError(f"{survey.name}: traces of {survey.count} samples are too short to hold a first arrival")
    table = survey.table | (survey.scan([gather_by]) if gather_by else {})
    rows = np.flatnonzero(geometry.chosen_component(table, survey.overrides.component)).astype(np.int32)
    source, receiver = geometry.positions(table, survey.header.in_feet)
    part = rows if len(rows) < len(survey) else slice(None)  # views, as a long survey's table is large
    used = {name: column[part] for name, column in table.items()}
    shot = geometry.shot_records(used, gather_by)

    def read(chosen: Array) -> Samples:
        return survey.live_samples(rows[chosen])

    if geometry.has_coordinates(used):
        spread = Spread(shot, source[part, :2], receiver[part, :2])
    elif needs_positions:
        raise InputError(f"{survey.name}: no source and receiver coordinates in the headers; give them with --geometry")
    else:
        offset = _offsets_without_coordinates(survey, used, shot, rows)
        spread = Spread(labels(shot), np.zeros((len(rows), 2)), np.outer(offset, [1, 0]), located=False)
    return Line(survey, rows, source, receiver, Shots(read, survey.interval, used["start"], spread))


def _offsets_without_coordinates(survey: Survey, table: geometry.Table, shot: Array, rows: Array) -> Array:
    log.warning(f"{survey.name}: no coordinates, so shots are picked without each other's help; see --geometry")
    offset = table["offset"] * (geometry.FOOT if survey.header.in_feet else 1.0)
    for record in groups(shot):
        channel = table["tracf"][record] if np.ptp(table["tracf"][record]) else np.arange(len(record))
        if not offset[record].any():  # the loudest channel stands in for the source
            loudest = np.abs(survey.read(rows[record]).samples).sum(axis=1).argmax()
            offset[record] = channel - channel[loudest] + 0.5
        elif offset[record].min() >= 0:  # unsigned offsets hide the two sides of a split spread
            offset[record] *= np.where(channel < channel[offset[record].argmin()], -1, 1)
    return offset
