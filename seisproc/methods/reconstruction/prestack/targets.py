"""The traces that reconstruction across shots writes, and the headers of the new ones."""

from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array, joined, labels, occurrence, rows_of
from seisproc.errors import InputError
from seisproc.io import pickcolumns
from seisproc.io.geometry.columns import ELEVATION, Y
from seisproc.io.seismic.reader import Survey
from seisproc.io.tables import read_table
from seisproc.survey import headers, positions
from seisproc.survey.absent import Pegs, absent_traces
from seisproc.survey.gathers import take
from seisproc.survey.neighbours import interpolation
from seisproc.survey.traces import Traces

SAME_PLACE = 0.01  # metres within which a target is a recorded trace
SHOT_FIRST = 1e3  # weight of the source's place in finding a header to copy
BIN_WORDS = ("iline", "xline", "cdp", "cdpx", "cdpy")


class Targets(NamedTuple):
    """For each trace of the output."""

    row: Array  # in the input: its own, or for a new trace the one whose header it takes
    new: Array
    source: Array  # (trace, 3) in metres
    receiver: Array
    shot: Array  # the numbers in its header
    channel: Array


def as_recorded(survey: Survey) -> Targets:
    table, count = survey.table, len(survey)
    ends = positions.ends(table, survey.header.in_feet)
    return Targets(np.arange(count), np.zeros(count, bool), *ends, table["fldr"], table["tracf"])


def with_absent(every: Targets, seismic: Array) -> Targets:
    """They go among the others if those are in order of shot and channel, and else after them."""
    recorded = rows_of(every, seismic)
    shots, stations = Pegs.of(recorded.source, recorded.shot), Pegs.of(recorded.receiver)
    shot, station = absent_traces(shots, stations)
    if not len(shot):
        return every
    source, receiver = shots.place[shot], stations.place[station]
    like = _nearest(recorded, shots.place[shots.nearest[shot]], receiver)[1]
    numbers = _shot_numbers(shots, recorded.shot, shot, every.shot.max())
    channels = _channels(recorded, (shots, stations), like, (shot, station))
    new = Targets(recorded.row[like], np.ones(len(shot), bool), source, receiver, numbers, channels)
    both = _with_free_channels(joined([every, new]))
    in_order = (np.diff(labels(every.shot, every.channel)) > 0).all()
    return rows_of(both, np.lexsort((both.channel, both.shot))) if in_order else both


def _nearest(recorded: Targets, source: Array, receiver: Array) -> tuple[Array, Array]:
    """For each pair: whether it is recorded; and the nearest trace of the nearest shot."""

    def points(sources: Array, receivers: Array) -> Array:
        return np.c_[SHOT_FIRST * sources[:, :2], receivers[:, :2]]

    tree = scipy.spatial.KDTree(points(recorded.source, recorded.receiver))
    like = tree.query(points(source, receiver))[1]
    apart = np.c_[recorded.source[like] - source, recorded.receiver[like] - receiver]
    return np.abs(apart[:, [0, 1, 3, 4]]).max(axis=1) <= SAME_PLACE, like


def _shot_numbers(shots: Pegs, recorded: Array, wanted: Array, last: int) -> Array:
    """An absent shot takes the number that the shots beside it skip, or else one after the last."""
    pegs, first = np.unique(shots.of_trace, return_index=True)
    number = np.interp(np.arange(len(shots.line)), pegs, recorded[first])
    skipped = headers.is_whole(number) & ~np.isin(number.round(), recorded)
    unnumbered = (shots.nearest != np.arange(len(number))) & ~skipped
    return np.where(unnumbered, last + np.cumsum(unnumbered), number.round()).astype(int)[wanted]


def _channels(
    recorded: Targets, pegs: tuple[Pegs, Pegs], like: Array, absent: tuple[Array, Array]
) -> Array:
    """Counted on from those of the traces that they are `like`, as far along their own spreads."""
    shot, station = (np.r_[end.of_trace, new] for end, new in zip(pegs, absent))
    cable = labels(shot, pegs[1].line[station])
    first = np.asarray(scipy.ndimage.minimum(station, cable, range(cable.max() + 1)))
    along = station - first[cable]
    order = np.lexsort((pegs[1].of_trace, recorded.shot))
    way = 1 if np.median(np.diff(recorded.channel[order])) >= 0 else -1
    return np.asarray(recorded.channel[like] + way * (along[len(recorded.row) :] - along[like]))


def _with_free_channels(wanted: Targets) -> Targets:
    """A new trace whose channel is taken gets one after all the others."""
    taken = (occurrence(labels(wanted.shot, wanted.channel)) > 0) | (wanted.channel < 1)
    moved, channel = np.flatnonzero(wanted.new & taken), wanted.channel.copy()
    channel[moved] = channel.max() + 1 + occurrence(wanted.shot[moved])
    return wanted._replace(channel=channel)


def read_targets(path: str, recorded: Targets) -> Targets:
    """In the table's order. Shots and channels are counted from 1 unless it numbers them."""
    table = read_table(path)
    if not pickcolumns.has_ends(table):
        raise InputError(f"{path}: no columns source_x and receiver_x; {table.columns}")
    source, receiver = pickcolumns.ends(table)
    known = np.r_[recorded.source, recorded.receiver][:, :2]
    if known[:, 1].any() and pickcolumns.metres(table, positions.SOURCES, Y) is None:
        raise InputError(f"{path}: the survey has y, so it needs source_y and receiver_y too")
    middle = (source + receiver)[:, :2] / 2
    if np.abs(middle - known.mean(axis=0)).max(axis=1).min() > np.ptp(known, axis=0).max():
        raise InputError(f"{path}: its positions lie far off the survey; they must be in metres")
    if pickcolumns.metres(table, positions.SOURCES, ELEVATION) is None:
        source[:, 2] = _heights(recorded.source, source)
        receiver[:, 2] = _heights(recorded.receiver, receiver)
    same, like = _nearest(recorded, source, receiver)
    place = labels(*source[:, :2].T)
    shot = labels(np.unique(place, return_index=True)[1][place]) + 1
    if (column := table.find(*pickcolumns.SHOT)) is not None:
        shot = table.whole_numbers(column)
    channel = occurrence(shot) + 1
    if (column := table.find(*pickcolumns.CHANNEL)) is not None:
        channel = table.whole_numbers(column)
    return Targets(recorded.row[like], ~same, source, receiver, shot, channel)


def _heights(recorded: Array, wanted: Array) -> Array:
    known, first = np.unique(recorded[:, :2], axis=0, return_index=True)
    places, which = np.unique(wanted[:, :2], axis=0, return_inverse=True)
    return np.asarray(interpolation(places, known) @ recorded[first, 2])[which.ravel()]


class Headers:
    """Reads the traces of the output, with the new ones as dead zeros."""

    def __init__(self, survey: Survey, wanted: Targets, recorded: Targets, renumber: bool) -> None:
        self._survey, self._wanted, self._renumber = survey, wanted, renumber
        self._bins: dict[str, Array] = {}
        if wanted.new.any():
            table = take(survey.table_with(*headers.MIDPOINT), recorded.row)
            self._bins = _bins(table, _midpoints(recorded), _midpoints(wanted))

    def traces(self, places: Array) -> Traces:
        survey, wanted = self._survey, rows_of(self._wanted, places)
        traces, new = survey.read(wanted.row), wanted.new
        if self._renumber:
            numbers = {"tracl": places + 1, "tracr": places + 1}
            for name, values in (numbers | {"fldr": wanted.shot, "tracf": wanted.channel}).items():
                headers.put(traces.headers, name, values)
        if new.any():
            traces.headers[new] = self._moved(traces.headers[new], places[new])
            traces.samples[new] = 0
        return traces

    def _moved(self, raw: Array, places: Array) -> Array:
        wanted, header = rows_of(self._wanted, places), self._survey.header
        unit = positions.metres_per_unit(header.in_feet)
        depth, signed = headers.get_length(raw, "sdepth"), self._survey.table["offset"].min() < 0
        sx, sy, selev, gx, gy, gelev = np.c_[wanted.source, wanted.receiver].T / unit
        bins = {name: values[places] for name, values in self._bins.items()}
        plan = {name: bins.pop(name) for name in headers.MIDPOINT if name in bins}
        plan |= {"sx": sx, "sy": sy, "gx": gx, "gy": gy}
        for name, length in (plan | {"selev": selev + depth, "gelev": gelev}).items():
            scalar = headers.get(raw, headers.scalar_of(name))
            headers.put(raw, name, length / headers.scaled(np.ones(len(raw)), scalar))
        for name, values in bins.items():
            headers.put(raw, name, values)
        positions.put_offsets(raw)
        if not signed:
            headers.put(raw, "offset", np.abs(headers.get(raw, "offset")))
        headers.put(raw, "trid", headers.DEAD)
        return raw


def _midpoints(traces: Targets) -> Array:
    return (traces.source + traces.receiver)[:, :2] / 2


def _bins(table: headers.Table, recorded: Array, wanted: Array) -> dict[str, Array]:
    """The words that follow from the midpoint: by a linear fit if one holds, else the nearest's."""
    origin, found = recorded.mean(axis=0), {}
    known, terms = (np.c_[np.ones(len(x)), x - origin] for x in (recorded, wanted))
    nearest = scipy.spatial.KDTree(recorded).query(wanted)[1]
    for name in (name for name in BIN_WORDS if np.ptp(table[name])):
        is_length = name in headers.MIDPOINT
        values = positions.length(table, name) if is_length else table[name]
        fit = np.linalg.lstsq(known, values, 1e-9)[0]
        linear = np.abs(known @ fit - values).max() < 1
        found[name] = (terms @ fit).round(9 * is_length) if linear else values[nearest]
        known, terms = np.c_[known, values], np.c_[terms, found[name]]
    return found
