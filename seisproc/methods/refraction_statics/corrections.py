"""Statics from a model of the near surface, and how far to trust each."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from seisproc.arrays import Array, labels
from seisproc.errors import InputError
from seisproc.io.tables import Table
from seisproc.methods.refraction_statics.columns import Weathering
from seisproc.methods.refraction_statics.ensemble import SIGMAS
from seisproc.methods.refraction_statics.misfit import pick_weights, scatter
from seisproc.methods.refraction_statics.selection import Outcome, best_model
from seisproc.methods.refraction_statics.suspects import is_reversed
from seisproc.methods.refraction_statics.traveltimes import GivenPicks, Traveltimes, between_sites
from seisproc.parallel.tasks import Run
from seisproc.settings import StaticsSettings
from seisproc.survey.blunders import ELEVATION, POSITION, Blunder, blunders

SLOWEST = 30  # m/s, under that of shear waves in peat
SEEN_FOLD, UNSEEN_STATIONS = 2, 8  # picks that measure a delay; stations over which it is forgotten
ROUND_VELOCITY = 50  # m/s, to which a chosen replacement velocity is rounded
# The share by which the weathering's mean velocity may be off: at least, and if it is not seen.
VELOCITY_DOUBT, UNSEEN_DOUBT = 0.05, 0.25
DELAY_WANDER = 0.15  # share of the weathering's time by which it may change at each station
STATIONS_COMPARED = 9  # over which two models' disagreement is averaged


@dataclass(frozen=True)
class Stations:
    """One value for each station, in metres and seconds."""

    position: Array  # (station, 3)
    static: Array  # negative moves events earlier
    uncertainty: Array  # beside the other stations
    fold: Array
    depth: Array  # below the ground
    thickness: Array
    weathering_velocity: Array
    refractor_velocity: Array


@dataclass(frozen=True)
class Statics:
    sources: Stations
    receivers: Stations
    fitted: Array  # the modelled time of each pick
    method: str
    datum: float
    replacement_velocity: float
    holdout_misfit: float  # mean absolute, on withheld picks


@dataclass(frozen=True)
class Solution:
    statics: Statics
    outcome: Outcome
    times: Traveltimes
    rows: Array  # of the given picks, that `times` begins with
    bulk_doubt: float  # seconds by which all statics differ in another model
    blunders: list[Blunder]  # whose picks were left out
    shots_given: Array  # of every given pick

    @property
    def stations(self) -> Stations:
        """The sources, and then the receivers."""
        ends = vars(self.statics.sources).values(), vars(self.statics.receivers).values()
        return Stations(*map(np.concatenate, zip(*ends)))


def solve(
    given: GivenPicks, settings: StaticsSettings, boreholes: Table | None, run: Run
) -> Solution:
    _check_velocities(settings)
    given, mistakes = _without_blunders(given)
    times, rows = between_sites(given)
    fitted = np.full(len(given.time), np.nan)
    outcome = best_model(times, settings, boreholes, run)
    times = times.take(slice(len(rows)))
    fitted[rows] = outcome.model.predict(times)
    weathering = _blended(outcome, times, settings.replacement_velocity)
    datum = float(np.ceil(times.ground.max())) if settings.datum is None else settings.datum
    velocity = settings.replacement_velocity or _rounded(weathering.refractor_velocity)
    static = to_datum(times, weathering, datum, velocity)
    others = [
        (one.weathering(times, settings.replacement_velocity), weight)
        for one, weight in outcome.ensemble
    ]
    apart = [(to_datum(times, one, datum, velocity) - static, weight) for one, weight in others]
    uncertainty = _uncertainty(outcome, weathering, velocity, apart)
    mean = weathering.thickness / np.where(weathering.ground_time, weathering.ground_time, np.nan)

    def stations(end: Array) -> Stations:
        fold = np.bincount(end, np.isfinite(times.time), len(times.sites)).astype(int)
        columns = times.sites, static, uncertainty, fold, times.depth, weathering.thickness, mean
        return Stations(*(one[np.unique(end)] for one in (*columns, weathering.refractor_velocity)))

    ends, holdout = (times.source, times.receiver), outcome.holdouts[outcome.method]
    sources, receivers = map(stations, ends)
    statics = Statics(sources, receivers, fitted, outcome.method, datum, velocity, holdout)
    bulk = max((abs(float(np.median(one))) for one, _ in apart), default=np.nan)
    return Solution(statics, outcome, times, rows, bulk, mistakes, given.shot)


def _blended(outcome: Outcome, times: Traveltimes, velocity: float | None) -> Weathering:
    parts = [weight * np.array(one.weathering(times, velocity)) for one, weight in outcome.blend]
    return Weathering(*np.sum(parts, axis=0))


def _check_velocities(settings: StaticsSettings) -> None:
    for name in "replacement_velocity", "weathering_velocity", "bedrock":
        if (getattr(settings, name) or np.inf) < SLOWEST:
            given = f"a {name.replace('_', ' ')} of {getattr(settings, name):g} m/s"
            raise InputError(f"{given} is slower than any ground; give it in m/s, not km/s")


def _without_blunders(given: GivenPicks) -> tuple[GivenPicks, list[Blunder]]:
    """A station that is nowhere near its booked place gets no static."""
    shot = labels(np.nan_to_num(given.shot), *given.source.T)
    found = blunders(given.source, given.receiver, shot, given.time)
    if not found:
        return given, found
    time, source, receiver = given.time.copy(), given.source.copy(), given.receiver.copy()
    for one in found:
        time[one.rows] = np.nan
        for end in (source, receiver) if one.kind in (POSITION, ELEVATION) else ():
            end[(end == one.position).all(axis=1)] = np.nan
    return given._replace(source=source, receiver=receiver, time=time), found


def to_datum(times: Traveltimes, weathering: Weathering, datum: float, velocity: float) -> Array:
    """``-(t_w + (z_b - datum) / velocity)``. A site below the base starts from its own height."""
    base = np.minimum(times.ground - weathering.thickness, times.sites[:, 2])
    return -(weathering.site_time + (base - datum) / velocity)


def _rounded(velocities: Array) -> float:
    return float(max(round(np.median(velocities) / ROUND_VELOCITY), 1) * ROUND_VELOCITY)


def _uncertainty(
    outcome: Outcome, weathering: Weathering, velocity: float, apart: list[tuple[Array, float]]
) -> Array:
    """From the picks' scatter, the weathering's velocity, and the statics of the ensemble."""
    times = outcome.times
    seen = outcome.direct_misfit if is_reversed(outcome) and outcome.direct_misfit else UNSEEN_DOUBT
    from_velocity = np.clip(seen, VELOCITY_DOUBT, UNSEEN_DOUBT) * weathering.thickness / velocity
    variance = _picks_variance(outcome, np.median(weathering.ground_time)) + from_velocity**2
    variance += _unseen_variance(outcome)
    order = np.argsort(times.sites[:, 0] if outcome.along is None else outcome.along)
    for difference, weight in apart:
        beside = (difference - np.median(difference))[order]
        variance[order] += weight * ndimage.uniform_filter1d(beside**2, STATIONS_COMPARED)
    return SIGMAS * np.sqrt(variance)


def _unseen_variance(outcome: Outcome) -> Array | float:
    """A site that sees only the deep refractor cannot tell how its delay divides between layers."""
    times, layers = outcome.times, outcome.layers
    if not layers or len(layers.delays) < 2:
        return 0.0
    seen = times.by_site(layers.each(times, np.argmin) == 1) >= SEEN_FOLD
    if seen.sum() < 2:
        return 0.0
    away = KDTree(times.sites[seen]).query(times.sites)[0] / (UNSEEN_STATIONS * times.spacing)
    return np.asarray(layers.delays[0, seen].var() * np.minimum(away, 1))


def _picks_variance(outcome: Outcome, usual_time: float) -> Array:
    """Of each site's mean residual. A site without picks borrows from the nearest that has some."""
    times, residual = outcome.times, outcome.residual
    usual = scatter(residual)
    weight = pick_weights(residual, times.doubt, usual) ** 2
    total = times.by_site(weight)
    seen = np.flatnonzero(total > 0)
    bias = times.by_site(weight * residual)[seen] / total[seen]
    wander = (DELAY_WANDER * usual_time) ** 2
    own = np.minimum(1 / total[seen] + bias**2, wander + usual**2)
    away, nearest = KDTree(times.sites[seen]).query(times.sites)
    return own[nearest] + wander * away / times.spacing
