"""Fit each method to the picks, and weigh the models by cross-validation.

No choice is all or nothing, so the statics do not jump when one pick more tips the balance.
"""

from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np

from seisproc.arrays import Array, labels
from seisproc.errors import InputError
from seisproc.io.tables import Table
from seisproc.methods.refraction_statics.boreholes import Boreholes, boreholes_in
from seisproc.methods.refraction_statics.chainage import chainage
from seisproc.methods.refraction_statics.curve import fit_curve
from seisproc.methods.refraction_statics.delays import DelayFit, starting_layers
from seisproc.methods.refraction_statics.layers import Layers, is_uphole
from seisproc.methods.refraction_statics.misfit import preference, scatter, tamed
from seisproc.methods.refraction_statics.section import (
    from_gradient,
    from_layers,
    in_boreholes,
    mean_of,
)
from seisproc.methods.refraction_statics.tomography import Tomography, VelocityGrid
from seisproc.methods.refraction_statics.traveltimes import Traveltimes
from seisproc.methods.refraction_statics.volume import volume_of
from seisproc.parallel.tasks import Run, run_here
from seisproc.settings import StaticsSettings
from seisproc.survey.stations import principal_axes

DELAY_TIME, TOMOGRAPHY = "delay-time", "tomography"
FOLDS, ENOUGH_WITHHELD = 7, 1000  # folds are withheld in turn, until so many picks have been
MOST_PICKS = 300_000  # for delay times: more add time and memory, and no more
MOST_PATHS = 40_000  # picks; a line with more is traced as a 3-D layout is
SECOND_REFRACTOR = 1.2  # times the first one's velocity, or it is the same rock
AS_GOOD = 0.1  # share of the least misfit; a model that misses by so much more weighs a third
LAST_STEPS = (0.6, 0.5, 0.3, 0.2)  # from the mean of the models
OTHER_METHOD = 0.25  # its weight in the variance: the truth is taken to lie halfway
NEAR_PERCENT, NEAR_FAVOUR = 5, 10  # the nearest picks hold the rare direct arrivals, so more stay


Model: TypeAlias = Layers | VelocityGrid
Weighted: TypeAlias = list[tuple[Model, float]]


class Candidate(NamedTuple):
    """What one method makes of the picks."""

    model: Model
    withheld: Array  # residuals of picks that a fit had not seen
    blend: Weighted  # the models whose statics are averaged
    noise: Weighted  # models from resampled picks


class Outcome(NamedTuple):
    method: str
    model: Model
    withheld: Array
    blend: Weighted  # of both methods
    ensemble: Weighted  # the models that fit as well, whose scatter is the uncertainty
    times: Traveltimes  # those that were fitted
    residual: Array
    along: Array | None
    holdouts: dict[str, float]  # mean absolute misfit of each method that was tried
    direct_misfit: float | None  # as a share of their times; None if no direct arrivals are seen
    layers: Layers | None  # the best by delay times
    boreholes: Boreholes | None


def best_model(
    times: Traveltimes, settings: StaticsSettings, drilled: Table | None, run: Run
) -> Outcome:
    along, picked = chainage(times), _in_order(times)
    path = along if len(picked) <= MOST_PATHS else None
    fewer = _thinned(picked, MOST_PICKS)
    layered = _either(*_delay_times(fewer, settings))
    _check_solvable(times, bool(layered), path is not None, settings.method)
    holes = None
    if drilled and settings.bedrock:
        if path is None:
            raise InputError(f"{drilled.path}: boreholes constrain only a line's section")
        holes = boreholes_in(drilled, picked, path, settings.bedrock)
    method = TOMOGRAPHY if holes else settings.method
    tried = {DELAY_TIME: layered} if layered and method != TOMOGRAPHY else {}
    if method == TOMOGRAPHY or (method == "auto" and path is not None):
        tried[TOMOGRAPHY] = _tomogram(picked, path, layered, settings, holes, run)
    found, layers = _either(*tried.values()), layered.model if layered else None
    assert found
    assert not isinstance(layers, VelocityGrid)
    others = [
        (one.model, OTHER_METHOD)
        for one in (layered, *tried.values())
        if one and one.model is not found.model
    ]
    return Outcome(
        method=DELAY_TIME if isinstance(found.model, Layers) else TOMOGRAPHY,
        model=found.model,
        withheld=found.withheld,
        blend=found.blend,
        ensemble=found.blend + found.noise + others[:1],
        times=picked,
        residual=picked.time - found.model.predict(picked),
        along=along,
        holdouts={name: float(np.abs(one.withheld).mean()) for name, one in tried.items()},
        direct_misfit=layers.direct_misfit(fewer) if layers else None,
        layers=layers,
        boreholes=holes,
    )


def _in_order(times: Traveltimes) -> Traveltimes:
    """The usable picks, sorted so that the order of the rows does not matter."""
    picked = times.take((times.time > 0) & (times.source != times.receiver))
    return picked.take(np.lexsort((picked.time, picked.receiver, picked.shot)))


def _check_solvable(times: Traveltimes, has_layers: bool, is_line: bool, method: str) -> None:
    """Without layers, only tomography along a line has a start."""
    if has_layers or (is_line and method != DELAY_TIME):
        return
    if in_boreholes(times):
        raise InputError("delay times need receivers on the ground; use --method tomography")
    cure = "try --method tomography" if is_line else "check picks and positions"
    raise InputError(f"the times do not flatten with offset, as a refractor's do; {cure}")


def _either(simple: Candidate | None = None, richer: Candidate | None = None) -> Candidate | None:
    """The richer model counts as far as it predicts withheld picks better."""
    if not (simple and richer):
        return simple
    share = preference(richer.withheld, simple.withheld)
    parts = (simple, 1 - share), (richer, share)
    blend = [(model, weight * part) for one, part in parts for model, weight in one.blend if part]
    return (richer if share > 0.5 else simple)._replace(blend=blend)


def folds(times: Traveltimes) -> list[Array]:
    """Diagonals of the table of sources by receivers, so that the geometry alone fixes them."""
    along = times.sites[:, :2] @ principal_axes(times.sites[:, :2])[:, 0]
    source, receiver = (labels(along[end], end) for end in (times.source, times.receiver))
    fold = np.where(is_uphole(times), -1, (source + receiver) % FOLDS)
    count = min(int(np.ceil(FOLDS * ENOUGH_WITHHELD / len(times))), FOLDS)
    return [fold == n for n in range(count) if (fold == n).any()]


def _thinned(times: Traveltimes, most: int) -> Traveltimes:
    """Picks of stations that have few are kept first, and so are the nearest ones."""
    if len(times) <= most:
        return times
    fold = times.by_site()
    plenty = np.minimum(fold[times.source], fold[times.receiver]).astype(np.float32)
    plenty[times.distance <= np.percentile(times.distance, NEAR_PERCENT)] /= NEAR_FAVOUR
    plenty[is_uphole(times)] = 0
    rank = plenty * np.random.default_rng(0).random(len(times), np.float32)
    return times.take(np.sort(np.argpartition(rank, most)[:most]))


def _delay_times(times: Traveltimes, settings: StaticsSettings) -> list[Candidate]:
    """With one refractor and with two, as far as the times have that shape."""
    known, found = settings.weathering_velocity, list[Candidate]()
    counts = [settings.refractors] if settings.refractors else [1, 2]
    for curve in (fit_curve(times, count) for count in counts if not in_boreholes(times)):
        if not curve or (found and curve.slowness[1] < SECOND_REFRACTOR * curve.slowness[-1]):
            continue
        if known and known * curve.slowness[-1] >= 1:
            below = f"the refractor's {1 / curve.slowness[-1]:.0f} m/s"
            raise InputError(f"a --weathering-velocity of {known:g} m/s is not under {below}")
        start = starting_layers(times, curve, known)
        fit = DelayFit(times, start, bool(known))
        layers = fit.refined(fit.settled(start, curve))
        withheld = np.concatenate([fit.withheld(layers, fold) for fold in folds(times)])
        found.append(Candidate(layers, withheld, [(layers, 1.0)], []))
    return found


def _tomogram(
    times: Traveltimes,
    along: Array | None,
    layered: Candidate | None,
    settings: StaticsSettings,
    holes: Boreholes | None,
    run: Run,
) -> Candidate:
    """Under a line it is the mean of the models from each start, fitted once more.

    A gradient fits a sharp base as well as layers do, but deeper; the picks alone cannot choose.
    So the statics follow the simplest start, as far as no other predicts withheld picks better.
    """
    how, depth = (settings.smoothing, holes), settings.grid_depth
    layers = [one for one in (layered.blend if layered else []) if isinstance(one[0], Layers)]
    if along is None:
        best = max(layers, key=lambda one: one[1])[0]
        return _fitted(times, volume_of(times, cast(Layers, best)), run, *how)[0]
    gradient = from_gradient(times, along, depth)
    starts = [from_layers(times, along, cast(Layers, one), depth) for one, _ in layers] + [gradient]
    tasks = [(times, start, run_here, *how) for start in starts]
    fits, misfits = zip(*run("Fitting from each start", _fitted, tasks, len(tasks)))
    merits = np.exp(-(misfits / np.min(misfits)) / AS_GOOD)
    weights = np.r_[[weight for _, weight in layers], 1] * merits
    weights /= weights.sum()
    mean = mean_of([one.model for one in fits], weights, starts[weights.argmax()])
    simplest = _either(_either(*fits[:-1]), fits[-1]) or fits[-1]
    return Candidate(
        Tomography(times, mean, run, *how).converged(LAST_STEPS).grid,
        np.average([one.withheld for one in fits], 0, weights),
        simplest.blend,
        [(model, weight * part) for one, weight in zip(fits, weights) for model, part in one.noise],
    )


def _fitted(times: Traveltimes, start: VelocityGrid, *how: Any) -> tuple[Candidate, float]:
    """The fit, and its mean misfit."""
    fit = Tomography(times, start, *how)
    trial = fit.converged()
    withheld, noisy = fit.resampled(trial, folds(times), FOLDS)
    noise: Weighted = [(one, 1 / len(noisy)) for one in noisy]
    misfit = tamed(trial.residual, scatter(trial.residual)).mean()
    return Candidate(trial.grid, withheld, [(trial.grid, 1.0)], noise), misfit
