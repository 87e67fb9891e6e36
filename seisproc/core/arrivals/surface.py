"""The surface-consistent fit: what the rest of a survey predicts of each pick.

Missing picks are NaN throughout. A weight is 1 for a clear pick, and less for a doubtful one.
"""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.medians import group_medians
from seisproc.core.numerics.robust import MAD_TO_SIGMA
from seisproc.survey.neighbours import Matrix
from seisproc.survey.spread import Spread

SWEEPS, ROUNDS = 3, 4  # of fitting each term in turn; and of weighing each pick by its misfit
# Weights that hold a term to 0: a shot's delay, and a receiver's or a local one.
SHOT_PRIOR, LOCAL_PRIOR = 0.05, 0.5
COMMON = 0.15  # mean weight at an offset, under which its few picks may be on noise
LAST_SLOPE = 0.8  # share of the farthest offset, from which a curve's last slope is measured
OUTLIER = 2.5  # times the scatter, at which a pick's weight is halved
USABLE = 0.1  # weight from which a pick tells of the scatter
FEWEST_SHOTS = 3  # for a receiver's delay to be more than its own picks' errors


class Delays(NamedTuple):
    """``time = curve(offset) + shot + receiver``, each given for every trace."""

    curve: Array
    shot: Array
    receiver: Array

    @property
    def time(self) -> Array:
        return self.usual + self.shot

    @property
    def usual(self) -> Array:
        """Under a shot with no delay of its own."""
        return self.curve + self.receiver


class Prediction(NamedTuple):
    time: Array
    scatter: Array  # standard deviation of the picks about it, at that offset


class Fit(NamedTuple):
    delays: Delays
    predicted: Prediction


def stands_alone(spread: Spread) -> bool:
    """Whether records cannot help each other."""
    return not spread.located or len(spread.records) < FEWEST_SHOTS


def fit(time: Array, spread: Spread, weight: Array | float = 1.0) -> Fit:
    """By least squares, reweighted so that wrong picks lose their say."""
    common = spread.offset <= reach(weight + 0 * time, COMMON, spread)
    given, time = weight * np.isfinite(time) * common, np.nan_to_num(time)
    weight, delays = given, Delays(*np.zeros((3, len(time))))
    for _ in range(ROUNDS):
        for _ in range(SWEEPS):
            delays = _sweep(time, weight, delays, spread)
        predicted = _from_the_others(time, weight, delays, spread)
        scatter = _scatter(np.where(given > USABLE, time - predicted, np.nan), spread)
        weight = given / (1 + np.square((time - predicted) / (OUTLIER * scatter)))
    return Fit(delays, Prediction(predicted, scatter))


def _sweep(time: Array, weight: Array, delays: Delays, spread: Spread) -> Delays:
    """A station with few picks is drawn towards the delays of the receivers round it."""
    curve = _curve(time - delays.shot - delays.receiver, weight, spread)
    if stands_alone(spread):
        shot = _mean(time - curve, weight, spread.shot, 0, SHOT_PRIOR)
        return Delays(curve, shot, delays.receiver)
    ground = _ground(spread.around_shot, delays.receiver, weight, spread)
    shot = _mean(time - curve - delays.receiver, weight, spread.shot, ground, SHOT_PRIOR)
    ground = _ground(spread.around_station, time - curve - shot, weight, spread)
    receiver = _mean(time - curve - shot, weight, spread.station, ground, LOCAL_PRIOR)
    return Delays(curve, shot, receiver)


def _ground(around: Matrix, delay: Array, weight: Array, spread: Spread) -> Array:
    total, count = (around @ np.bincount(spread.station, x) for x in (weight * delay, weight))
    return np.asarray(total / (count + 1e-6))


def _mean(values: Array, weight: Array, label: Array, usual: Array | float, prior: float) -> Array:
    total = np.bincount(label, weight * values) + prior * usual
    return np.asarray(total / (np.bincount(label, weight) + prior))[label]


def _from_the_others(time: Array, weight: Array, delays: Delays, spread: Spread) -> Array:
    """The delays without each trace's own share, and then the misfit of each kind of neighbour.

    Neighbours along the shot give the shot's share and neighbouring shots give the receiver's,
    so a station's own delay is kept however much it differs from the next one's.
    """
    along_shot, along_receiver = spread.along_shot, spread.along_receiver
    others = np.bincount(spread.station, weight)[spread.station] - weight + LOCAL_PRIOR
    predicted = delays.time - (time - delays.time) * weight / others * (not stands_alone(spread))

    def around(values: Array) -> Array:
        return np.asarray(along_shot @ (along_shot @ (along_receiver @ values)))

    for summed in (around, along_shot.dot, along_receiver.dot):
        predicted += summed(weight * (time - predicted)) / (summed(weight) + LOCAL_PRIOR)
    return predicted


def _scatter(misfit: Array, spread: Spread) -> Array:
    offset, usual = by_offset(np.abs(misfit), spread)
    if not len(offset):
        return np.full(len(misfit), np.inf)
    usual = np.convolve(np.pad(usual, 1, "edge"), [0.25, 0.5, 0.25], "valid")
    return MAD_TO_SIGMA * np.interp(spread.offset, offset, usual) + 1e-9


def _curve(time: Array, weight: Array, spread: Spread) -> Array:
    """Through the mean of each bin of offsets."""
    total, *sums = (np.bincount(spread.offset_bin, weight * x) for x in (1, spread.offset, time))
    used = total > USABLE
    offset, mean = (x[used] / total[used] for x in sums)
    return curve_through(offset, mean, spread.offset)


def curve_through(offset: Array, time: Array, wanted: Array) -> Array:
    """Straight lines from the origin through rising offsets, continued at the last slope."""
    if not len(offset):
        return np.zeros(len(wanted))
    x, t = (np.r_[0, offset], np.r_[0, time]) if offset[0] > 0 else (offset, time)
    slope = (t[-1] - np.interp(LAST_SLOPE * x[-1], x, t)) / ((1 - LAST_SLOPE) * x[-1] + 1e-9)
    return np.interp(wanted, x, t) + max(slope, 0) * np.maximum(wanted - x[-1], 0)


def reach(weight: Array, least: float, spread: Spread) -> float:
    """The offset out to which the mean weight is mostly above `least`. NaN does not count."""
    surplus = np.cumsum(np.bincount(spread.offset_bin, np.nan_to_num(weight - least)))
    return float(spread.offset[spread.offset_bin <= surplus.argmax()].max())


def by_offset(values: Array, spread: Spread) -> tuple[Array, Array]:
    """The median offset and value in each bin that has any."""
    offset = group_medians(np.where(np.isnan(values), np.nan, spread.offset), spread.offset_bin)
    median = group_medians(values, spread.offset_bin)
    return offset[np.isfinite(median)], median[np.isfinite(median)]


def mean_along_shot(values: Array, counted: Array, spread: Spread) -> Array:
    """The mean of the `counted` ones round each trace, on its side of its shot."""
    total, count = (spread.along_shot @ x + x for x in (values * counted, 1.0 * counted))
    return np.asarray(total / np.maximum(count, 1e-9))
