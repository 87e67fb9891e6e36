"""What `statics` chose, how well it fits, and what looks wrong."""

import numpy as np

from seisproc.methods.refraction_statics.corrections import Solution
from seisproc.methods.refraction_statics.layers import Layers
from seisproc.methods.refraction_statics.misfit import WILD, scatter
from seisproc.methods.refraction_statics.suspects import (
    is_reversed,
    moves,
    pick_scatter,
    separate_parts,
)
from seisproc.methods.shared.blunders import name_blunders
from seisproc.methods.shared.results import Summary
from seisproc.settings import StaticsSettings
from seisproc.survey.blunders import ELEVATION, POSITION

NAMED = 5  # in a warning; the report has them all
LEAST_ERROR = 1e-3  # seconds; a shot's smaller error is not worth a word
# A fit is poor if it misses this share of the picks by this share of the usual time; or if its
# misfit is so many times the picks' own scatter, and more than a slight share of that time.
POOR_SHARE, POOR, ABOVE_SCATTER, SLIGHT = 0.25, 0.1, 2.5, 0.01


def summarise(solution: Solution, settings: StaticsSettings) -> Summary:
    summary = Summary()
    name_blunders(solution.blunders, solution.shots_given, summary, "left out")
    _fit(solution, summary)
    _statics(solution, settings, summary)
    _unpicked(solution, summary)
    _mistimed(solution, summary)
    _misplaced(solution, summary)
    return summary


def _fit(solution: Solution, summary: Summary) -> None:
    outcome, model = solution.outcome, solution.outcome.model
    holdouts = {method: 1e3 * misfit for method, misfit in outcome.holdouts.items()}
    picks, misfit = int(np.isfinite(solution.times.time).sum()), np.abs(outcome.residual)
    refractors = len(model.delays) if isinstance(model, Layers) else None
    summary.figures |= {
        "method": outcome.method,
        "picks": picks,
        "picks_fitted": len(misfit),
        "refractors": refractors,
        "misfit_ms": 1e3 * misfit.mean(),
        "rms_misfit_ms": 1e3 * np.sqrt(np.mean(misfit**2)),
        "holdout_misfit_ms": holdouts[outcome.method],
        "holdout_misfit_ms_by_method": holdouts,
    }
    how = f"with {refractors} refractor(s)" if isinstance(model, Layers) else f"from {model.start}"
    others = "".join(f"; {m} {ms:.2f} ms" for m, ms in holdouts.items() if m != outcome.method)
    summary.notes.append(
        f"{picks} picks; {outcome.method} {how} misses them by {1e3 * misfit.mean():.2f} ms,"
        f" and withheld ones by {holdouts[outcome.method]:.2f} ms{others}"
    )
    usual = np.median(outcome.times.time)
    above_scatter = scatter(misfit) > ABOVE_SCATTER * pick_scatter(outcome.times) + SLIGHT * usual
    if above_scatter or np.mean(misfit > POOR * usual) > POOR_SHARE:
        summary.warnings.append("the model fits poorly: check the picks and the geometry with --qc")


def _statics(solution: Solution, settings: StaticsSettings, summary: Summary) -> None:
    found, receivers = solution.statics, solution.statics.receivers
    uncertainty, bulk = 1e3 * np.median(receivers.uncertainty), 1e3 * solution.bulk_doubt
    summary.figures |= {
        "sources": len(found.sources.static),
        "receivers": len(receivers.static),
        "datum_m": found.datum,
        "replacement_velocity": found.replacement_velocity,
        "median_uncertainty_ms": uncertainty,
        "bulk_difference_ms": bulk,
    }
    chosen = [" (chosen)" * (v is None) for v in (settings.datum, settings.replacement_velocity)]
    low, high = 1e3 * receivers.static.min(), 1e3 * receivers.static.max()
    summary.notes.append(
        f"datum {found.datum:g} m{chosen[0]}, replacement velocity {found.replacement_velocity:g}"
        f" m/s{chosen[1]}; receivers' statics {low:.1f} to {high:.1f} ms, give or take"
        f" {uncertainty:.1f}; weathering {np.median(receivers.thickness):.3g} m thick"
    )
    if bulk > uncertainty:
        summary.notes.append(
            f"by another model that fits about as well, all statics would move by {bulk:.1f} ms"
        )
    if not is_reversed(solution.outcome):
        cause = "the line is shot from one side, where dip and velocity look alike"
        summary.warnings.append(f"{cause}, so the statics may tilt along it")
    if solution.outcome.direct_misfit is None and not settings.weathering_velocity:
        assumed = np.nanmedian(receivers.weathering_velocity)
        cause = "no direct arrivals tell the weathering's velocity"
        rough = f"{assumed:.0f} m/s is assumed, so the statics are rough"
        summary.warnings.append(f"{cause}, and {rough}; see --weathering-velocity")


def _unpicked(solution: Solution, summary: Summary) -> None:
    found, parts = solution.statics, separate_parts(solution.outcome.times)
    bare = sum(int(np.sum(end.fold == 0)) for end in (found.sources, found.receivers))
    outside = len(found.fitted) - len(solution.rows)
    outside -= sum(len(one.rows) for one in solution.blunders if one.kind in (POSITION, ELEVATION))
    summary.figures |= {"stations_without_picks": bare, "separate_parts": parts}
    if bare:
        summary.warnings.append(
            f"no pick connects {bare} station(s): their statics are interpolated, with a fold of 0."
            " `svi`, or `pick --guide`, may give them picks"
        )
    if parts > 1:
        summary.warnings.append(
            f"the stations fall into {parts} groups that no pick connects; give separate lines a"
            " run each, with the same --datum and --replacement-velocity"
        )
    if outside > 0:
        summary.warnings.append(f"{outside} unpicked row(s) lie far outside, and get no static")


def _mistimed(solution: Solution, summary: Summary) -> None:
    outcome, times = solution.outcome, solution.times
    errors, first = outcome.model.shot_errors, np.unique(times.shot, return_index=True)[1]
    places = times.sites[times.source[first]]
    numbers = solution.shots_given[solution.rows[first]]
    numbers = np.where(numbers < 0, np.nan, numbers)  # such a shot has a name
    late = np.flatnonzero(np.abs(errors) > max(WILD * scatter(outcome.residual), LEAST_ERROR))
    summary.figures["shot_time_errors"] = [
        {"shot": numbers[n], "source": places[n], "error_ms": 1e3 * errors[n]} for n in late
    ]
    if len(late):
        worst = late[np.argsort(-np.abs(errors[late]))][:NAMED]
        listed = ", ".join(f"{1e3 * errors[n]:+.1f} ms at x = {places[n, 0]:.10g} m" for n in worst)
        summary.notes.append(f"{len(late)} shot(s) are mistimed, which no static holds: {listed}")


def _misplaced(solution: Solution, summary: Summary) -> None:
    sites = solution.times.sites
    velocity = float(np.median(solution.statics.receivers.refractor_velocity))
    for kind in ("source", "receiver"):
        move = moves(solution.outcome, kind == "source", velocity)
        wrong = np.flatnonzero(move.any(axis=1))
        summary.figures[f"misplaced_{kind}s"] = [
            {"position": sites[n], "move_m": move[n]} for n in wrong
        ]
        if len(wrong):
            listed = ", ".join(
                f"x = {sites[n, 0]:.10g} m by {np.hypot(*move[n]):.2g} m" for n in wrong[:NAMED]
            )
            summary.warnings.append(f"{len(wrong)} {kind}(s) may be misplaced: {listed}")
