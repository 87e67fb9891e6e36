"""Stack the repeated blows at each source position into one record."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import ndimage, sparse

from seisproc.arrays import Array, groups, labels, occurrence
from seisproc.core.numerics.mutes import between, mute_edges
from seisproc.core.numerics.shifting import delayed
from seisproc.errors import InputError
from seisproc.io.seismic.reader import Survey
from seisproc.messages import listed, log
from seisproc.methods.shared.results import Summary, TraceFiles, TraceResult
from seisproc.methods.stacking.blows import stacked
from seisproc.parallel.runner import Runner
from seisproc.parallel.tasks import Later
from seisproc.parallel.workers import Workers
from seisproc.survey import headers, positions
from seisproc.survey.components import components
from seisproc.survey.gathers import take
from seisproc.survey.traces import Traces

FOLD = "nvs"  # bytes 31-32
MOST_FOLD = 32767


class Spread(NamedTuple):
    """The traces of one record of the output. Blows and traces are numbered as they first come."""

    rows: Array
    blow: Array
    trace: Array
    start: Array  # of each trace, in seconds: the earliest among its blows
    start_range: float  # by which a blow may start later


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
        (writer,), places = files.writers(survey.header), _places(survey)
        spreads = [one for rows in places for one in _spreads(survey, rows)]
        longer = max(one.start_range for one in spreads) / (survey.interval or 1)
        how = survey.count + int(np.ceil(longer - 1e-6)), self.subtract
        tasks = ((Later(survey.excerpt(one.rows).read), one, *how) for one in spreads)
        for traces, blows in run("Stacking", _stacked, tasks, len(spreads)):
            writer.write(traces)
            found.append(blows)
        return summarise(found, self.subtract)


def _places(survey: Survey) -> list[Array]:
    """The rows at each source position, in the order in which those first come."""
    key = survey.overrides.gather_by
    table = survey.table_with(key, "ep")
    if key:
        place = labels(table[key])
    elif positions.has_coordinates(table):
        place = labels(*positions.ends(table, survey.header.in_feet)[0].round(2).T)
    elif table["ep"].any():
        place = labels(table["ep"])
    elif _located(table) and not table["sx"].any():
        log.warning(f"{survey.name}: every source stands at 0, so all blows are taken as one shot")
        place = np.zeros(len(survey), int)
    else:
        cure = "give --geometry or --source-spacing, or name a word with --gather-by"
        raise InputError(
            f"{survey.name}: no source positions tell which blows belong together; {cure}"
        )
    return groups(_as_they_come(place))


def _located(table: headers.Table) -> bool:
    return any(np.ptp(table[name]) for name in ("gx", "gy", "gelev"))


def _spreads(survey: Survey, rows: Array) -> Iterator[Spread]:
    """The blows at one place, in sets that share receivers."""
    table = take(survey.table, rows)
    blow, trace = _cells(table)
    shared = sparse.coo_array((np.ones(len(rows)), (blow, trace))).tocsr()
    links = sparse.block_array([[None, shared], [shared.T, None]])
    for own in groups(sparse.csgraph.connected_components(links)[1][blow]):
        start, number = table["start"][own], _as_they_come(trace[own])
        first = np.asarray(ndimage.minimum(start, number, range(number.max() + 1)))
        late = start - first[number]
        yield Spread(rows[own], _as_they_come(blow[own]), number, first, late.max())


def _cells(table: headers.Table) -> tuple[Array, Array]:
    """Each row's blow, and its trace in the stack."""
    place = positions.ends(table, False)[1].round(2).T if _located(table) else [table["tracf"]]
    kind = components(table)
    receiver = labels(kind, np.where(kind > 0, 0, table["tracf"]), *place)
    repeat = occurrence(labels(table["fldr"], receiver))
    # Traces that share a receiver within a record are its components if their channels differ.
    channel_repeat = occurrence(labels(table["fldr"], receiver, table["tracf"]))
    component = occurrence(labels(table["fldr"], receiver, channel_repeat)) * (repeat > 0)
    return _as_they_come(labels(table["fldr"], channel_repeat)), labels(receiver, component)


def _as_they_come(label: Array) -> Array:
    _, first, which = np.unique(label, return_index=True, return_inverse=True)
    return labels(first[which])


def _stacked(
    traces: Traces, spread: Spread, count: int, subtract: bool
) -> tuple[Traces, list[Blow]]:
    """Headers and auxiliary channels are those of the first blow that is used."""
    blow, trace = spread.blow, spread.trace
    seismic = components({"trid": headers.get(traces.headers, "trid")}) > 0
    samples = np.where((traces.live & seismic)[:, None], traces.samples, 0)
    late = (traces.start - spread.start[trace]) / (traces.interval or 1)
    top, bottom = np.add(mute_edges(samples), late)
    recorded = between(top, bottom, count)
    found = stacked(delayed(samples, late, count) * recorded, blow, trace, subtract)
    used, order = found.used, np.lexsort((blow, found.sign[blow] == 0, trace))
    kept = order[np.unique(trace[order], return_index=True)[1]]
    start = np.where(seismic[kept], spread.start, traces.start[kept])
    padded = np.pad(traces.samples[kept], ((0, 0), (0, count - samples.shape[1])))
    first = Traces(padded, traces.interval, start, traces.headers[kept])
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
    single = [own[0].record for own in places if min(blow.sign for blow in own) >= 0]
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
    elif subtract and single:
        summary.warnings.append(f"nothing to subtract from: {_listed(single)}")
    return summary


def _listed(records: list[int] | list[str]) -> str:
    return f"record {listed(records)}"
