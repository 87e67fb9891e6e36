"""Fit each method without some of the picks, and keep the one that predicts those best."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.statics.chainage import chainage
from seisproc.core.statics.curve import fit_curve
from seisproc.core.statics.delays import DelayFit, starting_layers
from seisproc.core.statics.layers import Layers, is_uphole
from seisproc.core.statics.misfit import fits_better
from seisproc.core.statics.section import Section, from_gradient, from_layers, in_boreholes
from seisproc.core.statics.tomography import Tomography
from seisproc.core.statics.traveltimes import Traveltimes
from seisproc.errors import InputError
from seisproc.settings import StaticsSettings

DELAY_TIME, TOMOGRAPHY = "delay-time", "tomography"
WITHHELD = 10  # one pick in so many
MOST_PICKS, MOST_RAYS = 300_000, 40_000  # that are fitted: more add time and memory, and no more
STEPS, LAST_STEPS = 10, 3  # of the delay-time fit: without the withheld picks, and then with them
SECOND_REFRACTOR = 1.2  # times the first one's velocity, or it is the same rock
NEAR_PERCENT = 5  # of the picks: the nearest, which hold the rare direct arrivals
NO_DIRECT = "no direct arrivals tell the weathering's velocity; give it with --weathering-velocity"
NO_LAYERS = "the times do not flatten with offset, as a refractor's do; try --method tomography"
RIVAL = 1.15  # times the winner's misfit, within which another model might as well be the truth


class Entry(NamedTuple):
    method: str
    withheld: Array  # residuals, in the order of the picks
    model: Layers | Section
    finish: Callable[[], Layers | Section]  # the same with all the picks

    @property
    def misfit(self) -> float:
        return float(np.abs(self.withheld).mean())


class Outcome(NamedTuple):
    method: str
    model: Layers | Section
    rivals: list[Layers | Section]
    times: Traveltimes  # those that were fitted
    residual: Array
    along: Array | None
    holdouts: dict[str, float]  # mean absolute misfit of each method that was tried
    direct_misfit: float | None  # as a share of their times; None if no direct arrivals are seen


def best_model(times: Traveltimes, settings: StaticsSettings) -> Outcome:
    along = chainage(times)
    if along is None and settings.method == TOMOGRAPHY:
        raise InputError("tomography needs a line, and this layout is 3-D; use --method delay-time")
    may_trace = along is not None and settings.method != DELAY_TIME
    picked = times.take((times.time > 0) & (times.source != times.receiver))
    picked = _thinned(picked, MOST_RAYS if may_trace else MOST_PICKS)
    used = np.random.default_rng(0).permutation(len(picked)) % WITHHELD > 0
    try:
        layered, direct_misfit = _delay_times(picked, used, settings)
    except InputError as error:
        if not may_trace or (settings.method == "auto" and isinstance(error, _NoDirectArrivals)):
            raise
        layered, direct_misfit = None, None
    entries = [layered] if layered else []
    if may_trace and along is not None:
        entries.append(_tomography(picked, used, along, layered))
    allowed = [one for one in entries if settings.method in ("auto", one.method)]
    winner = min(allowed, key=lambda one: one.misfit)
    # A smooth section trades velocity for depth, so the layers are its rival however they fit.
    close = [one for one in entries if one is layered or one.misfit < RIVAL * winner.misfit]
    model, rivals = winner.finish(), [one.model for one in close if one is not winner]
    residual = picked.time - model.predict(picked)
    holdouts = {one.method: one.misfit for one in allowed}
    return Outcome(winner.method, model, rivals, picked, residual, along, holdouts, direct_misfit)


def _winner(entries: list[Entry]) -> Entry:
    """The simplest comes first, and wins a draw."""
    simplest, other = entries[0], entries[-1]
    return other if fits_better(other.withheld, simplest.withheld) else simplest


def _thinned(times: Traveltimes, most: int) -> Traveltimes:
    """Picks of stations that have few are kept first, and so are the nearest ones."""
    if len(times) <= most:
        return times
    fold = times.by_site()
    plenty = np.minimum(fold[times.source], fold[times.receiver]).astype(np.float32)
    plenty[times.distance <= np.percentile(times.distance, NEAR_PERCENT)] /= WITHHELD
    plenty[is_uphole(times)] = 0
    rank = plenty * np.random.default_rng(0).random(len(times), np.float32)
    return times.take(np.sort(np.argpartition(rank, most)[:most]))


def _delay_times(
    times: Traveltimes, used: Array, settings: StaticsSettings
) -> tuple[Entry, float | None]:
    if in_boreholes(times):
        raise InputError("delay times need receivers on the ground; use --method tomography")
    known, entries, misfits = settings.weathering_velocity, list[Entry](), []
    for count in [settings.refractors] if settings.refractors else [1, 2]:
        curve = fit_curve(times.take(used), count)
        if not curve or (entries and curve.slowness[1] < SECOND_REFRACTOR * curve.slowness[-1]):
            continue
        if known and known * curve.slowness[-1] >= 1:
            below = f"the refractor's {1 / curve.slowness[-1]:.0f} m/s"
            raise InputError(f"a --weathering-velocity of {known:g} m/s is not under {below}")
        start = starting_layers(times, curve, known)
        fit = DelayFit(times, start, bool(known))
        layers = fit.refined(fit.settled(start, curve, used), used, STEPS)
        finish = partial(fit.refined, layers, np.ones_like(used), LAST_STEPS)
        entries.append(Entry(DELAY_TIME, fit.residual(layers)[~used], layers, finish))
        misfits.append(fit.direct_misfit(layers))
    if not entries:
        raise InputError(NO_LAYERS)
    winner = _winner(entries)
    misfit = misfits[0 if winner is entries[0] else -1]
    if misfit is None and not known:
        raise _NoDirectArrivals(NO_DIRECT)
    return winner, misfit


def _tomography(times: Traveltimes, used: Array, along: Array, layered: Entry | None) -> Entry:
    """From a gradient; and from the layers, unless that has already beaten them."""
    smooth = _inverted(times, used, from_gradient(times, along))
    if (
        not (layered and isinstance(layered.model, Layers))
        or layered.misfit > RIVAL * smooth.misfit
    ):
        return smooth
    return _winner([_inverted(times, used, from_layers(times, along, layered.model)), smooth])


class _NoDirectArrivals(InputError):
    """Either method would be guessing."""


def _inverted(times: Traveltimes, used: Array, start: Section) -> Entry:
    fit = Tomography(times, start)
    best, everything = fit.search(fit.first, used), np.ones_like(used)
    withheld = best.residual[~used]
    return Entry(TOMOGRAPHY, withheld, best.section, lambda: fit.step(best, everything).section)
