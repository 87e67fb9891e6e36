"""Stack the repeated blows at each source position into one record."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, groups, labels, occurrence
from seisproc.core.numerics.shifting import delayed
from seisproc.errors import InputError
from seisproc.io.seismic.reader import Survey
from seisproc.methods.shared.results import (
    Summary,
    TraceFiles,
    TraceResult,
)
from seisproc.methods.stacking.blows import stacked
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Later
from seisproc.parallel.workers import Workers
from seisproc.survey import headers, positions
from seisproc.survey.components import components
from seisproc.survey.traces import Traces

FOLD = "nvs"  # bytes 31-32
MOST_FOLD = 32767
NAMED = 8  # blows in a message; the report has them all


class Blow(NamedTuple):
    record: int
    late_ms: float
    sign: int  # -1 if it was turned over, and 0 if it was left out


def stack(
    survey: Survey | TraceResult, *, subtract: bool = False, workers: Workers = None
) -> TraceResult:
    """One record from the repeated blows at each source position.

    subtract : for shear waves that were struck from opposite sides
    """
    result = _Stacked(survey, None, workers)
    result.subtract = subtract
    return result


class _Stacked(TraceResult):
    command = "stack"
    given: Survey
    subtract: bool

    def _compute(self, files: TraceFiles, run: Runner) -> Summary:
        survey, found = self.given, []
        (writer,), places = (
            files.writers(survey.header),
            _places(survey, survey.overrides.gather_by),
        )
        tasks = (
            (Later(survey.excerpt(rows).read), *_cells(survey, rows), self.subtract)
            for rows in places
        )
        for traces, blows in run("Stacking", _stacked, tasks, len(places)):
            writer.write(traces)
            found.append(blows)
        return summarise(found, self.subtract)


def _places(survey: Survey, gather_by: str | None) -> list[Array]:
    """The rows at each source position, in the order in which those first come."""
    table = survey.table_with(gather_by, "ep")
    if gather_by:
        place = labels(table[gather_by])
    elif positions.has_coordinates(table):
        place = labels(*positions.ends(table, survey.header.in_feet)[0].round(2).T)
    elif table["ep"].any():
        place = labels(table["ep"])
    else:
        cure = "give --geometry or --source-spacing, or name a word with --gather-by"
        raise InputError(
            f"{survey.name}: no source positions tell which blows belong together; {cure}"
        )
    return sorted(groups(place), key=lambda rows: int(rows[0]))


def _cells(survey: Survey, rows: Array) -> tuple[Array, Array]:
    """Each row's blow, and its trace in the stack. Both are numbered as they first come."""
    table = {name: column[rows] for name, column in survey.table.items()}
    located = any(np.ptp(table[name]) for name in ("gx", "gy", "gelev"))
    place = positions.ends(table, in_feet=False)[1].round(2).T if located else [table["tracf"]]
    kind = components(table)
    receiver = labels(kind, np.where(kind > 0, 0, table["tracf"]), *place)
    repeat = occurrence(labels(table["fldr"], receiver))
    # Traces that share a receiver within a record are its components if their channels differ.
    channel_repeat = occurrence(labels(table["fldr"], receiver, table["tracf"]))
    component = occurrence(labels(table["fldr"], receiver, channel_repeat)) * (repeat > 0)
    return _as_they_come(labels(table["fldr"], channel_repeat)), _as_they_come(
        labels(receiver, component)
    )


def _as_they_come(label: Array) -> Array:
    return labels(np.unique(label, return_index=True)[1][label])


def _stacked(
    traces: Traces, blow: Array, trace: Array, subtract: bool
) -> tuple[Traces, list[Blow]]:
    """Headers and auxiliary channels are those of the first blow that is used."""
    count, first_start = traces.samples.shape[1], traces.start.min()
    seismic = components({"trid": headers.get(traces.headers, "trid")}) > 0
    samples = np.where((traces.live & seismic)[:, None], traces.samples, 0)
    blows = np.zeros((blow.max() + 1, trace.max() + 1, count), np.float32)
    blows[blow, trace] = delayed(samples, (traces.start - first_start) / traces.interval, count)
    found = stacked(blows, subtract)
    used = found.used[blow, trace]
    order = np.lexsort((blow, found.sign[blow] == 0, trace))
    kept = order[np.unique(trace[order], return_index=True)[1]]
    start = np.where(seismic[kept], first_start, traces.start[kept])
    first = Traces(traces.samples[kept], traces.interval, start, traces.headers[kept])
    result = first.replaced(first.where_given(found.samples))
    fold = np.bincount(trace, used * np.maximum(headers.get(traces.headers, FOLD), 1))
    headers.put(result.headers, FOLD, np.where(seismic[kept], fold.clip(0, MOST_FOLD), 1))
    numbers = headers.get(traces.headers, "fldr")[np.unique(blow, return_index=True)[1]]
    headers.put(result.headers, "fldr", numbers[np.argmax(found.sign != 0)])
    late_ms = 1e3 * traces.interval * found.lag
    return result, [*map(Blow, numbers.tolist(), late_ms.tolist(), found.sign.astype(int).tolist())]


def summarise(places: list[list[Blow]], subtract: bool) -> Summary:
    blows = [blow for own in places for blow in own]
    left_out = [blow.record for blow in blows if blow.sign == 0]
    turned = [blow.record for blow in blows if blow.sign < 0]
    moved = [blow for blow in blows if blow.late_ms and blow.sign]
    summary = Summary({"blows": len(blows), "records": len(places)})
    summary.figures |= {"left_out": left_out, "turned": turned}
    summary.figures["moved"] = [{"record": one.record, "late_ms": one.late_ms} for one in moved]
    summary.notes.append(f"{len(blows)} blows make {len(places)} record(s)")
    if moved:
        worst = sorted(moved, key=lambda blow: -abs(blow.late_ms))
        summary.notes.append(
            f"mistimed, and aligned: {_listed([f'{n} by {ms:+.3g} ms' for n, ms, _ in worst])}"
        )
    if turned:
        summary.notes.append(f"{'subtracted' if subtract else 'turned over'}: {_listed(turned)}")
    if left_out:
        summary.warnings.append(f"left out, as too noisy or unlike the rest: {_listed(left_out)}")
    if len(blows) == len(places):
        summary.warnings.append("no source position has more than one blow")
    elif subtract and (
        single := [own[0].record for own in places if min(b.sign for b in own) >= 0]
    ):
        summary.warnings.append(f"nothing to subtract from: {_listed(single)}")
    return summary


def _listed(records: list[int] | list[str]) -> str:
    more = f" and {len(records) - NAMED} more" if len(records) > NAMED else ""
    return f"record {', '.join(map(str, records[:NAMED]))}{more}"
