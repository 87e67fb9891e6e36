"""What the rest of a survey says about each pick. Missing picks are NaN throughout."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, groups, labels
from seisproc.core.numerics.medians import group_medians, neighbour_medians
from seisproc.core.numerics.robust import MAD_TO_SIGMA, robust_scale
from seisproc.survey.spread import Spread

REACH = 3  # neighbours on either side

FEWEST_SHOTS = 3  # for delays that are consistent at the surface
# Pairs of neighbours, by their steps from a trace, whose straight line foretells it.
PAIRS = ((-1, 1), (-2, 1), (-1, 2), (-2, 2), (-3, 3), (-3, -1), (1, 3))


def stands_alone(spread: Spread) -> bool:
    """Whether records cannot help each other."""
    return not spread.located or len(spread.records) < FEWEST_SHOTS


def from_neighbours(time: Array, spread: Spread) -> Array:
    """Each time as the median of lines through pairs of its neighbours on its own branch."""
    forecast = np.full(len(time), np.nan)
    for rows in groups(spread.branch[spread.shot_order]):
        rows = spread.shot_order[rows]
        offset, known = spread.offset[rows], np.isfinite(time[rows])
        if known.sum() > 2:
            smoothed = _by_pairs(offset[known], time[rows][known])
            forecast[rows] = _curve(offset[known], smoothed, offset)
        elif known.any():
            forecast[rows] = _curve(offset[known], time[rows][known], offset)
    return np.where(np.isnan(forecast), along_offset(time, spread), forecast)


def _by_pairs(offset: Array, time: Array) -> Array:
    a, b = np.arange(len(time)) + np.transpose(PAIRS)[..., None]
    inside = (a >= 0) & (b < len(time))
    a, b = a.clip(0, len(time) - 1), b.clip(0, len(time) - 1)
    share = (offset - offset[a]) / np.maximum(offset[b] - offset[a], 1e-9)
    lines = np.where(
        inside & (np.abs(share - 0.5) < 2), time[a] + share * (time[b] - time[a]), np.nan
    )
    medians = group_medians(lines.ravel(), np.tile(np.arange(len(time)), len(PAIRS)))
    return np.where(np.isnan(medians), time, medians)


class Delays(NamedTuple):
    """``time = trend(offset) + shot + receiver``, each given for every trace."""

    trend: Array
    shot: Array
    receiver: Array

    @property
    def time(self) -> Array:
        return self.trend + self.shot + self.receiver


def along_offset(values: Array, spread: Spread) -> Array:
    """The median of `values` at each trace's offset."""
    median, centre = (
        group_medians(part, spread.offset_bin) for part in (values, spread.offset + 0 * values)
    )
    known = np.isfinite(median)
    return (
        np.interp(spread.offset, centre[known], median[known])
        if known.any()
        else np.zeros(len(values))
    )


def decompose(time: Array, spread: Spread) -> Delays:
    """Surface-consistent delays by median polish."""
    shot, receiver = np.zeros(len(time)), np.zeros(len(time))
    covered = np.bincount(spread.station, np.isfinite(time))[spread.station] >= 3
    for _ in range(3):
        trend = along_offset(time - shot - receiver, spread)
        shot = np.nan_to_num(group_medians(time - trend - receiver, spread.shot))[spread.shot]
        receiver = (
            np.nan_to_num(group_medians(time - trend - shot, spread.station))[spread.station]
            * covered
        )
    return Delays(trend, shot, receiver)


def along_shot(values: Array, spread: Spread) -> Array:
    """The median of the neighbouring traces on the same side of the same shot."""
    return neighbour_medians(values, spread.branch, spread.shot_order, REACH)


def along_receiver(values: Array, spread: Spread) -> Array:
    """The median of the same receiver under the neighbouring shots on the same side."""
    return neighbour_medians(
        values, 2 * spread.station + spread.forward, spread.receiver_order, REACH
    )


def predict(time: Array, spread: Spread, delays: Delays) -> tuple[Array, Array]:
    """Each pick as foretold by the others, and the standard deviation of that forecast.

    Neighbours along the shot give the shot's share and neighbouring shots give the receiver's,
    so a station's own delay is kept however much it differs from the next one's.
    """
    if stands_alone(spread):
        forecast = from_neighbours(time, spread)
        return forecast, MAD_TO_SIGMA * along_offset(np.abs(time - forecast), spread)
    residual = time - delays.time
    by_shot = np.nan_to_num(along_shot(residual, spread))
    forecast = delays.time + by_shot + np.nan_to_num(along_receiver(residual - by_shot, spread))
    opposite = np.append(time, np.nan)[spread.reciprocal]
    if robust_scale(time - opposite) < 3 * (
        scatter := robust_scale(time - forecast)
    ):  # not so with buried shots
        agrees = np.abs(opposite - forecast) < 6 * scatter
        forecast = np.where(agrees, (2 * forecast + opposite) / 3, forecast)
    # A pick has a say in its own station's delay, which flatters the forecast where shots are few.
    flattery = 1 + 6 / np.bincount(spread.station)[spread.station]
    return forecast, MAD_TO_SIGMA * flattery * along_offset(np.abs(time - forecast), spread)


def trigger_shifts(time: Array, spread: Spread, delays: Delays, period: float) -> Array:
    """For each record, how much too late all its times are; 0 where the trigger is sound.

    Slow ground under a shot delays it too, but also its neighbours, and not the nearest traces.
    """
    count = len(spread.records)
    shifts = np.zeros(count)
    own = group_medians(time - delays.trend - delays.receiver, spread.shot)
    places = spread.source[[rows[0] for rows in spread.records]]
    timed = np.flatnonzero(np.isfinite(own))
    if len(timed) < 3:
        return shifts
    nearest = [
        timed[np.argsort(np.hypot(*(places[timed] - places[n]).T), kind="stable")[:9]]
        for n in timed
    ]
    excess = own[timed] - np.median(own[nearest], axis=1)
    bar = max(period / 3, 5 * robust_scale(excess))
    for shot, shift in zip(timed[np.abs(excess) > bar], excess[np.abs(excess) > bar]):
        rows = spread.records[shot][np.isfinite(time[spread.records[shot]])]
        misfit = (time - delays.time)[rows[np.argsort(spread.offset[rows], kind="stable")]]
        if (
            len(rows) >= 4
            and max(abs(np.median(misfit[:4])), robust_scale(misfit)) < abs(shift) / 2
        ):
            shifts[shot] = shift
    return shifts


def guide_times(spread: Spread, rows: Array, times: Array) -> Array:
    """A time for every trace from a few picks: interpolated in offset, then between shots."""
    picked = [rows[same] for same in groups(spread.shot[rows])]
    by_row = np.full(len(spread.shot), np.nan)
    by_row[rows] = times
    places, guide = spread.source[[own[0] for own in picked]], np.empty(len(spread.shot))
    overall = _curve(spread.offset[rows], times, spread.offset)
    for record in spread.records:
        distance = np.hypot(*(places - spread.source[record[0]]).T)
        nearest = np.argsort(distance, kind="stable")[:2]
        curves = []
        for own in (picked[n] for n in nearest):
            within = spread.offset[record] <= spread.offset[own].max()
            curves.append(
                np.where(
                    within,
                    _curve(spread.offset[own], by_row[own], spread.offset[record]),
                    overall[record],
                )
            )
        guide[record] = np.average(
            curves, axis=0, weights=1 / (distance[nearest] + 1e-3 * spread.spacing)
        )
    return guide


def _curve(offset: Array, time: Array, wanted: Array) -> Array:
    """Straight lines from the origin through the picks, continued at the farther half's slope."""
    label = labels(offset)
    x, t = group_medians(offset, label), group_medians(time, label)
    x, t = (np.r_[0, x], np.r_[0, t]) if x[0] > 0 else (x, t)
    half = (len(x) - 1) // 2
    slope = (t[-1] - t[half]) / (x[-1] - x[half]) if len(x) > 1 else 0.0
    return np.interp(wanted, x, t) + max(slope, 0) * np.maximum(wanted - x[-1], 0)
