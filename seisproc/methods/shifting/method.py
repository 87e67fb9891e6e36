"""Apply statics to traces, or take them back."""

from os import PathLike
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, spaced
from seisproc.core.numerics.sinc import delay
from seisproc.errors import InputError, UsageError
from seisproc.io.seismic.fileheader import FileHeader
from seisproc.io.seismic.reader import Survey
from seisproc.io.seismic.stretches import Stream
from seisproc.io.seismic.writer import Outlet, Unwritten, deliver
from seisproc.io.stationstatics import KINDS, StationStatics, statics_in
from seisproc.io.tables import parse_table
from seisproc.io.text import text_of
from seisproc.messages import log
from seisproc.methods.shared.results import Summary, TableResult, TraceFiles, TraceResult, source_of
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Later, Tasks
from seisproc.parallel.workers import Workers
from seisproc.survey import geographic, headers, health, positions
from seisproc.survey.components import components
from seisproc.survey.times import finest_divisors, milliseconds, put_times
from seisproc.survey.traces import Traces

SOURCE, RECEIVER, TOTAL = "sstat", "gstat", "tstat"
TRIED = 300  # traces whose times choose the scalar
SAME_STATICS = 0.25  # statics that differ by less than this share are the same, worked out again
ROUNDING_MS = 0.051  # up to this, the shift is rounded as its header word is, and can be undone


class Statics(NamedTuple):
    """Which ones to apply."""

    table: StationStatics | None  # without one, the headers' own statics
    undo: bool
    allow_missing: bool
    divisor: int = 0  # of the output's times, once it is chosen


class Block(NamedTuple):
    """Some traces of a survey."""

    rows: Array
    name: str
    header: FileHeader
    ends: Array | None  # (end, trace, 3), where their headers alone cannot tell


class Moves(NamedTuple):
    """Of one block."""

    traces: int
    missing: int
    least_ms: float
    most_ms: float


def shift(
    survey: Survey | Stream | TraceResult,
    statics: TableResult | str | PathLike | None = None,
    *,
    undo: bool = False,
    allow_missing: bool = False,
    workers: Workers = None,
) -> TraceResult:
    """Each trace moved by the sum of its source's and its receiver's static. Negative is earlier.

    statics : the result of `statics`, or its file; without one, those in the headers
    undo : take back all that the headers record as applied
    allow_missing : leave traces whose stations have no static
    """
    if statics and undo:
        raise UsageError("give statics or undo, not both")
    result, table = _Shifted(survey, None, workers), None
    if statics:
        with result.heard:
            source = source_of(statics)
            table = statics_in(parse_table(source.name, text_of(source)))
    result.statics = Statics(table, undo, allow_missing)
    return result


class _Shifted(TraceResult):
    command = "shift"
    statics: Statics

    @property
    def note(self) -> str:
        table, undo, *_ = self.statics
        how = "undo" if undo else f"statics={table.path}" if table else "from-headers"
        return f"{super().note} {how}"

    def _compute(self, files: TraceFiles, run: Runner) -> Summary:
        moves, request = list[Moves](), self.statics

        def noted(done: tuple[Unwritten, Moves]) -> Unwritten:
            moves.append(done[1])
            return done[0]

        for survey in self.stretches(_separable):
            survey.require_interval()
            header = survey.header.with_time_scalar()
            (outlet,) = files.outlets(header, len(survey), survey.count, survey.interval)
            request = request._replace(divisor=request.divisor or _divisor(survey, request, outlet))
            tasks = _tasks(survey, request, outlet)
            files.finish(map(noted, run("Shifting", _shifted, tasks, survey.block_count)))
        every = Moves(*np.transpose(moves))
        traces, missing = int(np.sum(every.traces)), int(np.sum(every.missing))
        low, high = np.min(every.least_ms), np.max(every.most_ms)
        if not (low or high or self.statics.table):
            applied, held = "no static has been applied", "its headers hold no statics to apply"
            raise InputError(f"{survey.name}: {applied if request.undo else held}")
        summary = Summary({"traces": traces, "missing": missing, "shift_ms": [low, high]})
        summary.notes.append(f"{traces} traces moved by {low:.2f} to {high:.2f} ms")
        if missing:
            summary.warnings.append(f"{missing} trace(s) have no static, and are left as they were")
        return summary


def _divisor(survey: Survey, request: Statics, outlet: Outlet) -> int:
    """One for the whole output, so that a program that ignores it is at least consistent."""
    raw, revision = survey.read(spaced(len(survey), TRIED)).headers, survey.header.revision
    largest = np.abs([milliseconds(raw, word, revision) for word in (SOURCE, RECEIVER)]).sum(0)
    largest += request.table.largest_ms if request.table else 0
    divisor = 1 if outlet.su else finest_divisors(raw, {TOTAL: largest}, revision).min()
    delay = milliseconds(raw, "delrt", revision)
    if outlet.su and request.table:
        log.warning(
            "SU holds whole milliseconds, so the statics are rounded; SEG-Y keeps fractions"
        )
    elif not outlet.su and np.any(np.abs(delay * divisor - headers.get(raw, "delrt")) > 0.5):
        cause = f"the delay is now stored times {divisor}, under the scalar in bytes 215-216"
        log.warning(f"{cause}; a program that ignores that scalar will misread it")
    return int(divisor)


def _tasks(survey: Survey, request: Statics, outlet: Outlet) -> Tasks:
    ends = _whole_survey_ends(survey) if request.table and _in_degrees(survey) else None
    for rows in survey.blocks():
        block = Block(rows, survey.name, survey.header, None if ends is None else ends[:, rows])
        yield Later(survey.excerpt(rows).read_undecoded), block, request, outlet


def _in_degrees(survey: Survey) -> bool:
    return headers.get(survey.read(np.arange(1)).headers, "counit")[0] in geographic.CODES


def _separable(survey: Survey) -> int:
    return 0 if _in_degrees(survey) else len(survey)


def _whole_survey_ends(survey: Survey) -> Array:
    """Degrees become metres about the survey's middle, so it must be the survey that was picked."""
    if survey.overrides.select:
        raise InputError(f"{survey.name}: with coordinates in degrees, select after shifting")
    return np.array(positions.ends(survey.table, survey.header.in_feet))


def _shifted(
    read: tuple[Traces, Array | None], block: Block, request: Statics, outlet: Outlet
) -> tuple[Unwritten, Moves]:
    (traces, records), revision = read, block.header.revision
    raw = traces.headers
    old = {word: milliseconds(raw, word, revision) for word in (SOURCE, RECEIVER, TOTAL)}
    if request.table:
        new, found, missing = _from_table(block, raw, old, request)
        _put_datum(raw, found, request.table.datum, block.header)
    else:
        new, missing = _from_headers(block.name, old, request.undo), 0
    length_ms = 1e3 * traces.interval * traces.samples.shape[1]
    _refuse_emptying(block, new[TOTAL] - old[TOTAL], length_ms)
    divisor = np.minimum(finest_divisors(raw, new, revision), request.divisor)
    if (divisor < request.divisor).any():
        log.warning(
            "some traces have times too long for the others' time scalar, and get their own"
        )
    stored = {word: np.rint(ms * divisor) / divisor for word, ms in new.items()}
    put_times(raw, stored, revision, max(revision, 1), None if outlet.su else divisor)
    exact = outlet.su | (np.abs(stored[TOTAL] - new[TOTAL]) <= ROUNDING_MS)
    if not exact.all():
        log.warning("beside a long mute or delay, the headers hold statics to a whole millisecond")
    lag_ms = np.where(exact, stored[TOTAL], new[TOTAL]) - old[TOTAL]
    delay(traces.samples, lag_ms / (1e3 * traces.interval))
    moves = Moves(len(traces), missing, lag_ms.min(), lag_ms.max())
    return deliver([outlet], block.rows, traces, stored=records), moves


def _refuse_emptying(block: Block, lag_ms: Array, length_ms: float) -> None:
    if len(longer := np.flatnonzero(np.abs(lag_ms) >= length_ms)):
        static = f"a static of {lag_ms[longer[0]]:g} ms is longer than its {length_ms:g} ms"
        raise InputError(
            f"{block.name}, trace {block.rows[longer[0]] + 1}: {static}; is it a null?"
        )


def _from_headers(name: str, old: dict[str, Array], undo: bool) -> dict[str, Array]:
    wanted = 0 * old[TOTAL] if undo else old[SOURCE] + old[RECEIVER]
    if not undo and old[TOTAL].any():
        raise InputError(f"{name}: statics have been applied already; take them back with --undo")
    return {TOTAL: wanted}


def _from_table(
    block: Block, raw: Array, old: dict[str, Array], request: Statics
) -> tuple[dict[str, Array], Array, int]:
    """The new static words, which traces have both their stations, and how many lack one."""
    words = {name: headers.get(raw, name) for name in (*positions.WORDS, "trid")}
    table = request.table
    assert table
    both = positions.ends(words, block.header.in_feet) if block.ends is None else block.ends
    ends = dict(zip(KINDS, both))
    statics = {kind: table.at(kind, places) for kind, places in ends.items()}
    seismic = components(words) > 0
    needed = seismic & ~health.flagged_dead(words["trid"])
    if needed.sum() > 1 and not np.any([end[needed, :2] for end in both]):
        raise InputError(f"{block.name}: its traces have no positions; give them with --geometry")
    for kind, static in statics.items():
        if len(lost := ends[kind][needed & np.isnan(static)]) and not request.allow_missing:
            cause = f"no {kind} at x = {lost[0, 0]:.10g}, y = {lost[0, 1]:.10g} m"
            raise InputError(
                f"{table.path}: {cause}, where {block.name} has one; see --allow-missing"
            )
    source, receiver = statics.values()
    found = seismic & np.isfinite(source + receiver)
    _refuse_twice(block.name, old[TOTAL][found], (source + receiver)[found])
    applied = old[TOTAL] != 0  # statics that were never applied give way to the new ones
    new = {
        word: np.where(found, old[word] * applied + static, old[word])
        for word, static in {SOURCE: source, RECEIVER: receiver, TOTAL: source + receiver}.items()
    }
    return new, found, int(np.sum(needed & ~found))


def _refuse_twice(name: str, applied: Array, wanted: Array) -> None:
    if not (moved := applied != 0).any():
        return
    if np.abs(applied - wanted)[moved].sum() <= SAME_STATICS * np.abs(wanted[moved]).sum():
        cause = "these statics have been applied already, as bytes 103-104 show"
        raise InputError(f"{name}: {cause}; take them back with --undo")
    log.warning(f"{name}: other statics have been applied already, and these are added to them")


def _put_datum(raw: Array, rows: Array, datum: float | None, header: FileHeader) -> None:
    """Under the elevations' own scalar, if that can hold it."""
    if datum is None or not rows.any():
        return
    part, height = raw[rows], datum / positions.metres_per_unit(header.in_feet)
    steps = height / headers.scaled(np.ones(len(part)), headers.get(part, "scalel"))
    if headers.is_whole(steps).all():
        headers.put(part, "sdel", steps)
        headers.put(part, "gdel", steps)
    else:
        headers.put_lengths(part, "scalel", dict.fromkeys(("sdel", "gdel"), height + 0 * steps))
    raw[rows] = part
