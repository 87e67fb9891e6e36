"""Fit each method to the picks, and weigh the models by cross-validation.

No choice is all or nothing, so the statics do not jump when one pick more tips the balance.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, labels
from seisproc.errors import InputError
from seisproc.methods.refraction_statics.chainage import chainage
from seisproc.methods.refraction_statics.curve import fit_curve
from seisproc.methods.refraction_statics.delays import DelayFit, starting_layers
from seisproc.methods.refraction_statics.layers import Layers, is_uphole
from seisproc.methods.refraction_statics.misfit import preference
from seisproc.methods.refraction_statics.section import from_gradient, from_layers, in_boreholes
from seisproc.methods.refraction_statics.tomography import Tomography, VelocityGrid
from seisproc.methods.refraction_statics.traveltimes import Traveltimes
from seisproc.methods.refraction_statics.volume import volume_of
from seisproc.parallel.tasks import Run
from seisproc.settings import StaticsSettings
from seisproc.survey.stations import principal_axes

DELAY_TIME, TOMOGRAPHY = "delay-time", "tomography"
FOLDS, ENOUGH_WITHHELD = 7, 1000  # folds are withheld in turn, until so many picks have been
MOST_PICKS = 300_000  # for delay times: more add time and memory, and no more
MOST_PATHS = 40_000  # picks; a line with more is traced as a 3-D layout is
SECOND_REFRACTOR = 1.2  # times the first one's velocity, or it is the same rock
NEAR_PERCENT, NEAR_FAVOUR = 5, 10  # the nearest picks hold the rare direct arrivals, so more stay


class Candidate(NamedTuple):
    method: str
    model: Layers | VelocityGrid
    withheld: Array  # residuals of picks that a fit had not seen
    weight: float = 1.0  # its share in the statics

    @property
    def misfit(self) -> float:
        return float(np.abs(self.withheld).mean())


class Outcome(NamedTuple):
    method: str
    model: Layers | VelocityGrid  # the one of most weight
    blend: list[tuple[Layers | VelocityGrid, float]]  # all that have weight
    rivals: list[Layers | VelocityGrid]  # the other models that were fitted
    times: Traveltimes  # those that were fitted
    residual: Array
    along: Array | None
    holdouts: dict[str, float]  # mean absolute misfit of each method that was tried
    direct_misfit: float | None  # as a share of their times; None if no direct arrivals are seen
    layers: Layers | None  # the best by delay times


def best_model(times: Traveltimes, settings: StaticsSettings, run: Run) -> Outcome:
    along, picked = chainage(times), _in_order(times)
    path = along if len(picked) <= MOST_PATHS else None
    fewer = _thinned(picked, MOST_PICKS)
    layered = _delay_times(fewer, settings)
    _check_solvable(times, bool(layered), path is not None, settings.method)
    layered = _weighed(layered[:1], layered[1:])
    traced = settings.method == TOMOGRAPHY or (settings.method == "auto" and path is not None)
    grids = _tomograms(picked, path, layered, run) if traced else []
    fitted = {own[0].method: own for own in (layered, grids) if own}
    allowed = {name: own for name, own in fitted.items() if settings.method in ("auto", name)}
    weighed = _weighed(*allowed.values())
    winner, layers = _best(weighed), _best(layered).model if layered else None
    assert not isinstance(layers, VelocityGrid)
    return Outcome(
        method=winner.method,
        model=winner.model,
        blend=[(one.model, one.weight) for one in weighed],
        rivals=_rivals(winner, weighed, fitted),
        times=picked,
        residual=picked.time - winner.model.predict(picked),
        along=along,
        holdouts={name: _best(own).misfit for name, own in allowed.items()},
        direct_misfit=layers.direct_misfit(fewer) if layers else None,
        layers=layers,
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


def _rivals(
    winner: Candidate, weighed: list[Candidate], fitted: dict[str, list[Candidate]]
) -> list[Layers | VelocityGrid]:
    """The other method's best model, and the other models of the winner's that have weight."""
    other = [_best(own) for name, own in fitted.items() if name != winner.method]
    same = [one for one in weighed if one.method == winner.method and one is not winner]
    return [one.model for one in other + same]


def _best(candidates: list[Candidate]) -> Candidate:
    return max(candidates, key=lambda one: one.weight)


def _weighed(simple: list[Candidate], richer: Sequence[Candidate] = ()) -> list[Candidate]:
    """The richer models count as far as they predict withheld picks better."""
    if not richer:
        return simple
    withheld = (sum(one.weight * one.withheld for one in own) for own in (richer, simple))
    share = preference(*map(np.asarray, withheld))
    parts = [(one, 1 - share) for one in simple] + [(one, share) for one in richer]
    return [one._replace(weight=one.weight * part) for one, part in parts if part > 0]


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
        found.append(Candidate(DELAY_TIME, layers, withheld))
    return found


def _tomograms(
    times: Traveltimes, along: Array | None, layered: list[Candidate], run: Run
) -> list[Candidate]:
    """From the layers where there are any: a gradient fits a sharp base as well, but too deep."""
    if not layered and along is not None:
        return [_tomogram(times, from_gradient(times, along), 1, run)]
    found = []
    for _, layers, _, weight in layered:
        assert isinstance(layers, Layers)
        start = volume_of(times, layers) if along is None else from_layers(times, along, layers)
        found.append(_tomogram(times, start, weight, run))
    return found


def _tomogram(times: Traveltimes, start: VelocityGrid, weight: float, run: Run) -> Candidate:
    fit = Tomography(times, start, run)
    found = fit.converged()
    withheld = np.concatenate([fit.withheld(found, fold) for fold in folds(times)])
    return Candidate(TOMOGRAPHY, found.grid, withheld, weight)
