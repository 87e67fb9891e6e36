"""The surface-consistent fit: what the rest of a survey predicts of each pick.

Missing picks are NaN throughout.
"""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.numerics.medians import group_medians, neighbour_medians
from seisproc.core.numerics.robust import MAD_TO_SIGMA
from seisproc.survey.spread import Spread

REACH = 3  # neighbours on either side
ROUNDS = 3  # of median polish, by which it has settled
FEWEST_SHOTS = 3  # for a receiver's delay to be more than its own picks' errors
# An offset's picks count if they are this share of its traces, or so many; fewer may be on noise.
COMMONLY_PICKED, ENOUGH_PICKS = 0.25, 5
LAST_SLOPE = 0.7  # share of the farthest offset, from which a curve's last slope is measured


class Delays(NamedTuple):
    """``time = curve(offset) + shot + receiver``, each given for every trace."""

    curve: Array
    shot: Array
    receiver: Array

    @property
    def time(self) -> Array:
        return self.curve + self.shot + self.receiver


class Prediction(NamedTuple):
    time: Array
    scatter: Array  # standard deviation of the picks about it, at that offset


def stands_alone(spread: Spread) -> bool:
    """Whether records cannot help each other."""
    return not spread.located or len(spread.records) < FEWEST_SHOTS


def curve_through(offset: Array, time: Array, wanted: Array) -> Array:
    """Straight lines from the origin through rising offsets, continued at the last slope."""
    if not len(offset):
        return np.zeros(len(wanted))
    x, t = (np.r_[0, offset], np.r_[0, time]) if offset[0] > 0 else (offset, time)
    far = min(np.searchsorted(x, LAST_SLOPE * x[-1]), len(x) - 2)
    slope = np.median(np.diff(t[far:]) / np.diff(x[far:])) if len(x) > 1 else 0.0
    return np.interp(wanted, x, t) + max(slope, 0) * np.maximum(wanted - x[-1], 0)


def by_offset(values: Array, spread: Spread) -> tuple[Array, Array]:
    """The median offset and value in each bin that has any."""
    offset, median = (
        group_medians(x, spread.offset_bin) for x in (spread.offset + 0 * values, values)
    )
    return offset[np.isfinite(median)], median[np.isfinite(median)]


def decompose(time: Array, spread: Spread) -> Delays:
    """By median polish."""
    time = np.where(_commonly_picked(time, spread), time, np.nan)
    shot: Array = np.zeros(len(time))
    receiver: Array = np.zeros(len(time))
    covered = np.bincount(spread.station, np.isfinite(time)) >= FEWEST_SHOTS
    for _ in range(ROUNDS):
        curve = curve_through(*by_offset(time - shot - receiver, spread), spread.offset)
        shot = _medians(time - curve - receiver, spread.shot)[spread.shot]
        receiver = (covered * _medians(time - curve - shot, spread.station))[spread.station]
    return Delays(curve, shot, receiver)


def _medians(values: Array, label: Array) -> Array:
    return np.nan_to_num(group_medians(values, label))


def along_shot(values: Array, spread: Spread) -> Array:
    """The median of the neighbouring traces on the same side of the same shot, or else 0."""
    return np.nan_to_num(neighbour_medians(values, spread.branch, spread.shot_order, REACH))


def mean_along_shot(values: Array, counted: Array, spread: Spread) -> Array:
    """The mean of the `counted` ones round each trace, on its side of its shot."""
    order, means = spread.shot_order, np.empty(len(values))
    place, gap = np.arange(len(order)), 2 * REACH
    place += gap * spread.branch[order]  # so that no mean reaches into the next branch
    total, count = (
        np.convolve(np.bincount(place, x[order]), np.ones(2 * gap + 1))[place + gap]
        for x in (values * counted, counted)
    )
    means[order] = total / np.maximum(count, 1)
    return means


def along_receiver(values: Array, spread: Spread) -> Array:
    """The median of the same receiver under the neighbouring shots on the same side, or else 0."""
    side = 2 * spread.station + spread.forward
    return np.nan_to_num(neighbour_medians(values, side, spread.receiver_order, REACH))


def predict(time: Array, spread: Spread) -> Prediction:
    """Each pick from the others: the delays, and then the misfit of its neighbours.

    Neighbours along the shot give the shot's share and neighbouring shots give the receiver's,
    so a station's own delay is kept however much it differs from the next one's.
    """
    predicted = decompose(time, spread).time
    by_receiver = np.zeros(len(time))
    for _ in range(2):
        by_shot = along_shot(time - predicted - by_receiver, spread)
        by_receiver = along_receiver(time - predicted - by_shot, spread)
    predicted += by_shot + by_receiver
    offset, misfit = by_offset(np.abs(time - predicted), spread)
    usual = np.interp(spread.offset, offset, misfit) if len(offset) else np.full(len(time), np.inf)
    return Prediction(predicted, MAD_TO_SIGMA * usual)


def _commonly_picked(time: Array, spread: Spread) -> Array:
    picked, bins = np.isfinite(time), spread.offset_bin
    count, size = np.bincount(bins, picked), np.bincount(bins)
    return np.asarray((count >= np.minimum(COMMONLY_PICKED * size, ENOUGH_PICKS))[bins])
