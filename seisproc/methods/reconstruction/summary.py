"""What `reconstruct` did, and how far to trust it."""

from collections.abc import Iterator

import numpy as np

from seisproc.io.report import Report
from seisproc.messages import listed
from seisproc.methods.reconstruction import leakage
from seisproc.methods.reconstruction.holdout import NO_SKILL_DB, POOR_DB
from seisproc.methods.reconstruction.report import Findings, PrestackReport
from seisproc.methods.shared.results import Summary

LARGE_STATICS = 0.05  # periods, at which a tenth of a filled trace's energy is lost to them
SLIGHT = 0.25  # share of its energy; a trace that loses less fits badly, but may hold no noise


def summarise(found: Findings) -> Summary:
    scores = [score for gather in found.by_gather for score in gather.holdouts]
    holdout = float(np.median(scores)) if scores else np.nan
    if found.prestack:
        scores = [tile.snr_db() for tile in found.prestack.by_tile if len(tile.misfit)]
        holdout = found.prestack.judged.snr_db()
    worst, edits = min(scores, default=np.nan), sorted(found.edits.items())
    figures: Report = {
        "traces": found.traces,
        "gathers": found.gathers,
        "absent": found.absent,
        "inserted": found.inserted,
        "layout": found.kind,
        "missing_traces": sorted(found.missing),
        "erratic_traces": sorted(found.edits),
        "edited_traces": [
            {"trace": trace, "replaced_share": replaced, "removed_share": removed}
            for trace, (replaced, removed) in edits
        ],
        "doubtful_traces": [trace for trace, (_, removed) in edits if removed < SLIGHT],
        "holdouts": [
            key | {"holdout_snr_db": np.median(own) if own else None}
            for key, own in found.by_gather
        ],
        "leakage": found.leaked / max(found.judged, 1),
        "unfilled": found.unfilled,
        "unfilled_shots": _unfilled_shots(found),
        "last_change": float(found.last_change),
        "holdout_snr_db": holdout,
        "worst_holdout_snr_db": worst,
    }
    trust = f"SNR on held-out traces {holdout:.1f} dB (worst tile {worst:.1f} dB)"
    notes = [
        f"{found.traces} traces ({found.kind}, {found.gathers} in all):"
        f" {len(found.missing)} missing, {len(found.edits)} erratic, {found.inserted} inserted",
        trust if scores else "no traces held out",
    ]
    if found.prestack:
        figures["statics_ms"] = 1e3 * found.prestack.scatter * found.prestack.period
    if found.edits:
        dropped = sum(replaced == 1 for replaced, _ in found.edits.values())
        notes.append(
            f"of the erratic traces, {dropped} were replaced whole"
            f" and {len(found.edits) - dropped} in part; --report lists them"
        )
    if found.absent > found.inserted:
        notes.append(
            f"{found.absent} traces are absent from the numbering; --fill-gaps inserts them"
        )
    return Summary(figures, notes, list(_warnings(found)))


def _unfilled_shots(found: Findings) -> list[int]:
    if found.prestack:
        return found.prestack.shots_without(found.prestack.filled)
    return found.trial.shots_without(False) if found.trial else []


def _warnings_prestack(found: Findings, tried: PrestackReport) -> Iterator[str]:
    if tried.scatter > LARGE_STATICS and (found.prestack or tried.recorded.is_areal()):
        cure = "if their statics are still in, take them out with `seisproc shift`"
        yield (
            f"traces are {1e3 * tried.scatter * tried.period:.2g} ms out of step with their"
            " neighbours in other shots, which spoils reconstruction across shots; "
            + ("residual statics or noise may be the cause" if found.shifted else cure)
        )
    score = tried.judged.snr_db()
    if shots := _unfilled_shots(found):
        fate = "left dead" if found.prestack else "not filled"
        yield (
            f"{len(shots)} absent or dead shot(s) are {fate}, since withheld shots are predicted"
            f" at only {score:.1f} dB: {listed(shots)}"
        )
    if tried is found.prestack and tried.filled.any() and not score >= POOR_DB:
        yield "held-out traces are predicted poorly: filled traces are little better than guesses"


def _warnings(found: Findings) -> Iterator[str]:
    if (mean := found.leaked / max(found.judged, 1)) > leakage.HIGH:
        yield (
            f"signal was removed with the noise (leakage {mean:.2f});"
            " look at --qc, and try --keep-recorded"
        )
    if tried := found.prestack or found.trial:
        yield from _warnings_prestack(found, tried)
    yield from sorted(found.cautions)
    if found.unfilled:
        yield f"{found.unfilled} traces cannot be predicted, and are left dead"
    poor = [own for _, own in found.by_gather if own and NO_SKILL_DB <= np.median(own) < POOR_DB]
    if poor and (found.missing or found.edits or found.inserted):
        yield (
            f"held-out traces are predicted poorly in {len(poor)} of {len(found.by_gather)}"
            " gathers: their filled traces are little better than guesses"
        )
