"""How far to trust the picks."""

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from seisproc.arrays import Array, labels, spaced
from seisproc.core.arrivals.network_input import FASTEST
from seisproc.core.arrivals.records import FINE
from seisproc.methods.picking.edits import Edits
from seisproc.methods.picking.picks import Picks
from seisproc.methods.shared.blunders import name_blunders
from seisproc.methods.shared.line import Line
from seisproc.methods.shared.results import Summary
from seisproc.methods.shared.swaths import swaths
from seisproc.survey.stations import SAME_PLACE, WIDEST_STATION, clusters

if TYPE_CHECKING:
    from seisproc.methods.picking.method import Picked

STATUSES = ("ok", "weak", "dead", "trigger")
CHANNELS_NAMED = 8  # in a warning; the report has them all
TRIED = 2000  # picks, that tell the moveout
NOISY = 0.9  # share of the picks that are ok, under which a stack would help
TOLERANCES_MS = (1, 2, 4, 8)


def summarise(picked: "Picked") -> Summary:
    summary, counts, flipped, late = Summary(), Counter[str](), [], []
    for _, places, own in swaths(picked.line):  # so that a large survey's are never held at once
        picks = picked.picks_at(places := places[own])
        counts.update({status: int(np.sum(picks.status == status)) for status in STATUSES})
        flipped.append(places[picks.reversed])
        late.append(places[picks.trigger_shift != 0])
    _count(picked, counts, summary)
    _reciprocal_misfit(picked, summary)
    name_blunders(picked.blunders, picked.line.survey.table["fldr"], summary, "in doubt")
    _reversed_channels(picked.line, np.sort(np.concatenate(flipped)), summary)
    _mistimed_triggers(picked, np.sort(np.concatenate(late)), summary)
    if picked.edits:
        _edits(picked, picked.edits, summary)
    if picked.others is not None:
        _compare(picked.picks, picked.others, summary)
    return summary


def _count(picked: "Picked", counts: Counter[str], summary: Summary) -> None:
    line, first = picked.line, picked.picks_at(np.arange(1))
    traces, shots, period_ms = len(line.survey), line.shot_count, 1e3 * first.period
    counts["dead"] += traces - len(line.rows)
    summary.figures |= {"traces": traces, "shots": shots, "period_ms": period_ms, "status": counts}
    listed = ", ".join(f"{count} {status}" for status, count in counts.items() if count)
    summary.notes.append(
        f"{traces} traces in {shots} shots: {listed}; dominant period {period_ms:.3g} ms"
    )
    if first.two_sided:
        how = ", so it is timed at its centre (see --wavelet)" * (picked.settings.phase == "onset")
        summary.notes.append(f"the wavelet is two-sided, as a vibrator's is{how}")
    summary.figures["two_sided"] = first.two_sided
    if _lacks_moveout(picked):
        summary.warnings.append(
            "the arrivals come hardly later with offset: are the traces stored in reduced time,"
            " without delays that say so, or are the positions wrong?"
        )
    if counts["ok"] < NOISY * len(line.rows) and _has_repeated_blows(line):
        summary.warnings.append("noisy blows are repeated at one place; try `seisproc stack` first")
    elif counts["ok"] < len(line.rows) / 2:
        summary.warnings.append(
            "fewer than half of the picks are to be trusted; try `seisproc svi` first, or --guide"
        )


def _lacks_moveout(picked: "Picked") -> bool:
    """Whether the farther half of the picks follows the nearer faster than any wave could."""
    line, some = picked.line, spaced(len(picked.line.rows), TRIED)
    time = picked.picks_at(some).time
    some, time = some[np.isfinite(time)], time[np.isfinite(time)]
    distance = np.linalg.norm(np.subtract(*line.ends(line.rows[some])), axis=1)
    if not (line.has_coordinates and len(some) > 1):
        return False
    near, far = np.array_split(np.argsort(distance), 2)
    farther, later = (np.median(x[far]) - np.median(x[near]) for x in (distance, time))
    return bool(farther > max(FASTEST * later, FASTEST * line.survey.interval))


def _has_repeated_blows(line: Line) -> bool:
    sources = line.ends(line.rows[np.unique(line.shot, return_index=True)[1]])[0]
    return line.has_coordinates and len(np.unique(sources, axis=0)) < len(sources) * 2 / 3


def _reciprocal_misfit(picked: "Picked", summary: Summary) -> None:
    apart = 1e3 * np.abs(picked.reciprocal_misfit[1])
    pairs, median, p95 = len(apart) // 2, np.nan, np.nan
    if len(apart):
        median, p95 = np.median(apart), np.percentile(apart, 95)
        summary.notes.append(
            f"reciprocal times of {pairs} pairs differ by {median:.2g} ms (95%: {p95:.2g} ms)"
        )
    summary.figures["reciprocal_misfit"] = {"pairs": pairs, "median_ms": median, "p95_ms": p95}


def _reversed_channels(line: Line, flipped: Array, summary: Summary) -> None:
    rows = line.rows[_one_a_station(line, flipped)]
    found = list(zip(line.survey.table["tracf"][rows], line.ends(rows)[1]))
    summary.figures["reversed_channels"] = [
        {"channel": channel, "receiver": place} for channel, place in found
    ]
    if found:
        places = ", ".join(f"{n} at x = {place[0]:g} m" for n, place in found[:CHANNELS_NAMED])
        summary.warnings.append(f"{len(found)} channel(s) have reversed polarity: {places}")


def _one_a_station(line: Line, places: Array) -> Array:
    """The first of these traces at each receiver station."""
    if not len(places):
        return places
    spacing = next(swaths(line)).line.spread.spacing
    plan = line.ends(line.rows[places])[1][:, :2] / spacing
    station = labels(*(clusters(axis, SAME_PLACE, WIDEST_STATION) for axis in plan.T))
    return places[np.unique(station, return_index=True)[1]]


def _mistimed_triggers(picked: "Picked", late: Array, summary: Summary) -> None:
    line, fixed = picked.line, picked.settings.fix_triggers
    first = late[np.unique(line.shot[late], return_index=True)[1]]
    shots = line.survey.table["fldr"][line.rows[first]]
    found = list(zip(shots, 1e3 * picked.picks_at(first).trigger_shift))
    summary.figures["mistimed_triggers"] = [
        {"shot": shot, "shift_ms": ms, "fixed": fixed} for shot, ms in found
    ]
    if found:
        shifts = ", ".join(f"shot {shot} by {ms:+.1f} ms" for shot, ms in found)
        cure = "corrected" if fixed else "see --fix-triggers"
        summary.warnings.append(f"mistimed triggers: {shifts}; {cure}")


def _edits(picked: "Picked", edits: Edits, summary: Summary) -> None:
    given, rejected = np.isfinite(edits.time), int(edits.rejected.sum())
    before = picked.unedited(picked.line.places).time
    moved = np.abs(picked.picks.time - before) > picked.picks.period / FINE
    followed = int(np.sum(moved & ~given))
    summary.figures["edits"] = {"picked": given.sum(), "rejected": rejected, "followed": followed}
    summary.notes.append(
        f"edits: {given.sum()} picked and {rejected} rejected; {followed} other picks followed them"
    )


def _compare(picks: Picks, others: Array, summary: Summary) -> None:
    """A trace that the other side picked and this one did not counts as a miss."""
    given = np.isfinite(others)
    error = 1e3 * (picks.time - others)[given]
    both = error[np.isfinite(error)]
    within = {ms: np.mean(np.abs(error) <= ms) for ms in TOLERANCES_MS}
    covered = np.mean(np.abs(error) <= 1e3 * picks.uncertainty[given])
    bias = np.median(both) if len(both) else np.nan
    summary.figures["comparison"] = {
        "picks": given.sum(),
        **{f"within_{ms}_ms": share for ms, share in within.items()},
        "within_uncertainty": covered,
        "median_difference_ms": bias,
    }
    summary.notes.append(
        f"against {given.sum()} given picks: {within[1]:.0%} within 1 ms, {within[2]:.0%} within"
        f" 2 ms, {covered:.0%} within the uncertainty; median difference {bias:+.2f} ms"
    )
