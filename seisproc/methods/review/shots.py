"""What the page holds of each shot. Times are in milliseconds there."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.records import Shots
from seisproc.errors import InputError
from seisproc.io.csvwriter import csv_chunks
from seisproc.io.matching import match
from seisproc.io.picks import PickList
from seisproc.methods.picking.doubts import Doubts
from seisproc.methods.picking.edits import Edits
from seisproc.methods.picking.given_edits import time_limits
from seisproc.methods.shared.line import Line

BEFORE, AFTER = 8, 6  # periods about the times at which each arrival may be
FINEST = 40  # samples a period: more would not show
ROUNDING = 0.002  # milliseconds, by which a saved time must keep within its limits
LARGEST = 127  # in eight bits


@dataclass(frozen=True)
class Reviewed:
    line: Line
    shots: Shots  # without their hum
    time: Array
    uncertainty: Array
    status: Array
    period: float
    edits: Edits
    doubts: Doubts

    @cached_property
    def doubtful(self) -> Array:
        """The doubts that no edit has settled."""
        return self.doubts.any & ~self.edits.edited

    @cached_property
    def limits(self) -> tuple[Array, Array]:
        return time_limits(self.line)

    @cached_property
    def place(self) -> Array:
        """The offset, negative behind the source."""
        spread = self.line.spread
        return spread.offset * np.where(spread.forward, 1, -1)


def _listed(values: Array) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.astype(float).round(3).tolist()]


def _identities(line: Line, used: Array) -> list[str]:
    """For each trace, how its row of edits.csv begins."""
    rows = line.rows[used]
    columns = rows + 1, *line.wanted.numbers[rows].T, *np.hstack(line.ends(rows)).T
    text = b"".join(csv_chunks({str(n): column for n, column in enumerate(columns)}))
    return text.decode().splitlines()[1:]


def edit_rows(reviewed: Reviewed) -> list[tuple[str, float | None]]:
    """All the earlier edits, on the page's shots or not. A rejection has no time."""
    edits = reviewed.edits
    used = np.flatnonzero(edits.edited)
    return list(zip(_identities(reviewed.line, used), _listed(1e3 * edits.time[used])))


def other_rows(line: Line, files: Sequence[PickList]) -> list[tuple[str, float | None]]:
    """The edits of traces that are not in use, as under `--select`."""
    in_use, rows = {*map(tuple, line.wanted.numbers[line.rows].tolist())}, {}
    for picks in (picks for picks in files if len(picks.time)):
        time, rejected = picks.as_edits()
        edited = np.isfinite(time) | rejected
        if picks.numbers is None and len(match(picks, edited, line.wanted).strays):
            cause = "it has no shot and channel numbers, so Save would lose the rest; use --shots"
            raise InputError(f"{picks.path}: some of it lies outside the selection, and {cause}")
        for n, numbers in enumerate([] if picks.numbers is None else picks.numbers.tolist()):
            if edited[n] and tuple(numbers) not in in_use:
                place = np.r_[picks.ends[0][n], picks.ends[1][n]] if picks.ends else [np.nan] * 6
                cells = ("" if np.isnan(x) else f"{x:.12g}" for x in (*numbers, *place))
                rows[",".join(["", *cells])] = _listed(1e3 * time[n : n + 1])[0]
    return list(rows.items())


def shot_data(reviewed: Reviewed, number: int) -> dict[str, object]:
    line, spread = reviewed.line, reviewed.line.spread
    rows = spread.records[number][spread.order_on_ground(spread.records[number])]
    reasons = reviewed.doubts.reasons
    earliest, latest = (1e3 * limit[rows] for limit in reviewed.limits)
    opposite = spread.reciprocal[rows]
    opposite_ids = np.where(opposite < 0, "", _identities(line, opposite)).tolist()
    return {
        "number": line.shot_number(rows),
        "ids": _identities(line, rows),
        "channel": line.wanted.numbers[line.rows[rows], 1].tolist(),
        "offset": _listed(reviewed.place[rows]),
        "along": _listed(spread.receiver[rows] @ spread.direction - _origin(line)),
        "time": _listed(1e3 * reviewed.time[rows]),
        "uncertainty": _listed(1e3 * reviewed.uncertainty[rows]),
        "status": reviewed.status[rows].tolist(),
        "doubt": np.select([holds[rows] for holds in reasons.values()], [*reasons], "").tolist(),
        "expected": _listed(1e3 * reviewed.doubts.expected[rows]),
        "earliest": _listed(earliest + ROUNDING),
        "latest": _listed(latest - ROUNDING),
        "line": spread.line[rows].tolist(),
        "reciprocal": _listed(1e3 * np.append(reviewed.time, np.nan)[opposite]),
        "reciprocalIds": opposite_ids,
        "neighbours": [_listed(1e3 * times) for times in _neighbours(reviewed, rows)],
        **_windows(reviewed, rows),
    }


def _origin(line: Line) -> float:
    return float(line.spread.receiver[0] @ line.spread.direction)


def _neighbours(reviewed: Reviewed, rows: Array) -> list[Array]:
    """The picks of the two nearest shots, at this shot's offsets on the same receiver lines."""
    spread, place = reviewed.line.spread, reviewed.place
    firsts = [record[0] for record in spread.records]
    away = np.hypot(*(spread.source[firsts] - spread.source[rows[0]]).T)
    away += 1e-9 * np.abs(np.arange(len(firsts)) - spread.shot[rows[0]])  # for shots at one place
    curves = []
    for other in (spread.records[n] for n in np.argsort(away)[1:3]):
        other, curve = other[np.argsort(place[other])], np.full(len(rows), np.nan)
        for line in np.unique(spread.line[rows]):
            own = spread.line[rows] == line
            known = other[(spread.line[other] == line) & np.isfinite(reviewed.time[other])]
            if len(known):
                times = reviewed.time[known]
                curve[own] = np.interp(place[rows[own]], place[known], times, np.nan, np.nan)
        curves.append(curve)
    return curves


def _windows(reviewed: Reviewed, rows: Array) -> dict[str, object]:
    """Square roots of the amplitudes over each trace's peak, so that faint onsets survive."""
    record, period = reviewed.shots.record(rows), reviewed.period
    likely = reviewed.time, reviewed.edits.time, reviewed.doubts.expected, reviewed.doubts.usual
    times = [one[rows] for one in likely]
    early, late = (np.nan_to_num(extreme.reduce(times)) for extreme in (np.fmin, np.fmax))
    skipped = np.floor((early - BEFORE * period - record.start) / record.interval).clip(0)
    first = record.start + skipped * record.interval
    length = np.max(late + AFTER * period - first)
    length = min(max(length, AFTER * period), np.max(record.end - first))
    step = record.interval * np.ceil(period / FINEST / record.interval)
    cut = record.cut(first, step, max(int(length / step), 2), 1 / (2 * step))
    cut /= np.abs(cut).max(axis=1, keepdims=True) + 1e-37
    packed = np.rint(LARGEST * np.sign(cut) * np.sqrt(np.abs(cut))).astype(np.int8)
    samples = base64.b64encode(packed.tobytes()).decode()
    return {"first": _listed(1e3 * first), "step": 1e3 * step, "samples": samples}
