"""Pick first breaks, write them, and say how far to trust them."""

import logging

import numpy as np

from seisproc import geometry
from seisproc.arrays import Array
from seisproc.core.picking.survey import Picks, pick_survey
from seisproc.errors import InputError
from seisproc.io import picks as picks_io
from seisproc.io.report import Report
from seisproc.settings import PickSettings
from seisproc.workflows.job import Job, save_figure
from seisproc.workflows.refraction import Line, open_line

log = logging.getLogger(__name__)

STATUSES = ("ok", "weak", "dead", "trigger")


def pick(
    job: Job, settings: PickSettings, sgt: bool, guide: str | None, compare: str | None, gather_by: str | None
) -> Report:
    line = open_line(job.survey(), gather_by, needs_positions=sgt)
    others = line.picks_from(compare) if compare else None
    picks = pick_survey(line.shots, settings, line.guide(guide), job.run)
    for chunk in [_sgt(line, picks).encode()] if sgt else picks_io.csv_chunks(_columns(line, picks)):
        job.output.write(chunk)
    trusted = np.where(picks.status == "ok", picks.time, np.nan)
    misfit = trusted - np.append(trusted, np.nan)[line.shots.spread.reciprocal]
    report = _quality(line, picks, misfit, settings)
    if others is not None:
        report["comparison"] = _compare(picks, others)
    if job.qc:
        _draw(job, line, picks, misfit)
    return report


def _columns(line: Line, picks: Picks) -> dict[str, Array]:
    table, count = line.survey.table, len(line.survey)

    def for_all(values: Array, otherwise: float | str) -> Array:
        if len(values) == count:
            return values
        column = np.full(count, otherwise, values.dtype)
        column[line.rows] = values
        return column

    spread = line.shots.spread
    unit = geometry.FOOT if line.survey.header.in_feet else 1.0
    stated = np.abs(table["offset"]) * unit if table["offset"].any() else np.full(count, np.nan)
    columns = {"trace": np.arange(1, count + 1), "shot": table["fldr"], "channel": table["tracf"]}
    for end, places in (("source", line.source), ("receiver", line.receiver)):
        columns |= {f"{end}_{axis}": places[:, n] for n, axis in enumerate("xyz")}
    return columns | {
        "offset_m": np.hypot(*(line.receiver - line.source)[:, :2].T) if spread.located else stated,
        "time_ms": for_all(1e3 * picks.time, np.nan),
        "uncertainty_ms": for_all(1e3 * picks.uncertainty, np.nan),
        "confidence": for_all(picks.confidence, 0),
        "status": for_all(picks.status, "dead"),
    }


def _sgt(line: Line, picks: Picks) -> str:
    source, receiver = line.along(line.source[line.rows]), line.along(line.receiver[line.rows])
    usable = (picks.status == "ok") & (picks.time >= 1e-6) & (np.abs(source - receiver).max(axis=1) > 2e-3)
    if not usable.any():
        raise InputError(f"{line.survey.name}: no pick is good enough for an .sgt file; the CSV shows why")
    return picks_io.sgt_text(source[usable], receiver[usable], picks.time[usable], picks.uncertainty[usable])


def _quality(line: Line, picks: Picks, misfit: Array, settings: PickSettings) -> Report:
    spread, counts = line.shots.spread, {status: int(np.sum(picks.status == status)) for status in STATUSES}
    counts["dead"] += len(line.survey) - len(line.rows)
    log.info(
        f"{len(line.survey)} traces in {len(spread.records)} shots: "
        + ", ".join(f"{counts[status]} {status}" for status in STATUSES if counts[status])
        + f"; dominant period {1e3 * picks.period:.3g} ms"
    )
    if counts["ok"] < len(line.rows) / 2:
        log.warning("fewer than half of the picks are to be trusted; try `seisproc svi` first, or --guide")
    apart = 1e3 * np.abs(misfit[np.isfinite(misfit)])
    reciprocal = {"pairs": len(apart) // 2, "median_ms": np.nan, "p95_ms": np.nan}
    if len(apart):
        reciprocal |= {"median_ms": np.median(apart), "p95_ms": np.percentile(apart, 95)}
        log.info(
            "reciprocal times of {pairs} pairs differ by {median_ms:.2g} ms (95%: {p95_ms:.2g} ms)".format(**reciprocal)
        )
    flipped = np.flatnonzero(picks.reversed)
    flipped = line.rows[flipped[np.unique(spread.station[flipped], return_index=True)[1]]]
    channels = [{"channel": line.survey.table["tracf"][row], "receiver": line.receiver[row]} for row in flipped]
    if channels:
        places = ", ".join(f"{c['channel']} at x = {c['receiver'][0]:g} m" for c in channels[:8])
        log.warning(f"{len(channels)} channel(s) have reversed polarity: {places}")
    triggers = [
        {"shot": line.shot_number(rows), "shift_ms": 1e3 * picks.trigger_shift[rows[0]], "fixed": settings.fix_triggers}
        for rows in spread.records
        if picks.trigger_shift[rows[0]]
    ]
    if triggers:
        shifts = ", ".join("shot {shot} by {shift_ms:+.1f} ms".format(**trigger) for trigger in triggers)
        log.warning(f"mistimed triggers: {shifts}; " + ("corrected" if settings.fix_triggers else "see --fix-triggers"))
    return {
        "traces": len(line.survey), "shots": len(spread.records), "period_ms": 1e3 * picks.period,
        "status": counts,
        "reciprocal_misfit": reciprocal, "reversed_channels": channels, "mistimed_triggers": triggers,
    }  # fmt: skip


def _compare(picks: Picks, others: Array) -> Report:
    """A trace that the other side picked and this one did not counts as a miss."""
    given = np.isfinite(others)
    error = 1e3 * (picks.time - others)[given]
    both = error[np.isfinite(error)]
    score = {
        "picks": given.sum(),
        **{f"within_{ms}_ms": np.mean(np.abs(error) <= ms) for ms in (1, 2, 4, 8)},
        "within_uncertainty": np.mean(np.abs(error) <= 1e3 * picks.uncertainty[given]),
        "median_difference_ms": np.median(both) if len(both) else np.nan,
    }
    log.info(
        "against {picks} given picks: {within_1_ms:.0%} within 1 ms, {within_2_ms:.0%} within 2 ms,"
        " {within_uncertainty:.0%} within the uncertainty; median difference {median_difference_ms:+.2f} ms".format(
            **score
        )
    )
    return score


def _draw(job: Job, line: Line, picks: Picks, misfit: Array) -> None:
    from seisproc.plots.refraction import PickedRecord, pick_figure
    from seisproc.plots.sections import Section

    shots, spread = line.shots, line.shots.spread
    records = [
        PickedRecord(
            Section(shots.read(rows), shots.interval, shots.start[rows], f"Shot {line.shot_number(rows)}"),
            (picks.time + picks.trigger_shift * (picks.status != "trigger"))[rows],
            picks.uncertainty[rows],
            picks.status[rows] == "ok",
        )
        for rows in line.telling_records(1 - picks.confidence)
    ]
    along, time = spread.receiver @ spread.direction, np.where(picks.status == "ok", picks.time, np.nan)
    along -= along.min()
    curves = [(along[rows], time[rows]) for rows in shots.some_rows(40)]
    assert job.qc
    save_figure(pick_figure(records, picks.period, curves, spread.offset, misfit), job.qc)
