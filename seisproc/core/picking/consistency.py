"""What the rest of a survey says about each pick. Missing picks are NaN throughout."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, groups, labels
from seisproc.core.robust import MAD_TO_SIGMA, group_medians, robust_scale, row_medians
from seisproc.core.spread import Spread


class Delays(NamedTuple):
    """``time = trend(offset) + shot + receiver``, each given for every trace."""

    trend: Array
    shot: Array
    receiver: Array

    @property
    def time(self) -> Array:
        return self.trend + self.shot + self.receiver


def offset_bins(spread: Spread) -> Array:
    """Bins a station wide near the source, where the curve bends, wider far out, and never nearly empty."""
    stations = spread.offset / spread.spacing
    fine = labels(np.rint(np.where(stations < 20, stations, 20 + 20 * np.log(np.maximum(stations, 20) / 20))))
    filling = np.bincount(fine, np.where(stations < 6, 1 / 4, 1 / 16))
    return labels(np.floor(np.cumsum(filling) - filling))[fine]


def along_offset(values: Array, spread: Spread, bins: Array) -> Array:
    """The median of `values` at each trace's offset."""
    median, centre = group_medians(values, bins), group_medians(np.where(np.isnan(values), np.nan, spread.offset), bins)
    known = np.isfinite(median)
    return np.interp(spread.offset, centre[known], median[known]) if known.any() else np.zeros(len(values))


def decompose(time: Array, spread: Spread) -> Delays:
    """Surface-consistent delays by median polish."""
    bins, shot, receiver = offset_bins(spread), np.zeros(len(time)), np.zeros(len(time))
    covered = np.bincount(spread.station, np.isfinite(time))[spread.station] >= 3
    for _ in range(3):
        trend = along_offset(time - shot - receiver, spread, bins)
        shot = np.nan_to_num(group_medians(time - trend - receiver, spread.shot))[spread.shot]
        receiver = np.nan_to_num(group_medians(time - trend - shot, spread.station))[spread.station] * covered
    return Delays(trend, shot, receiver)


def neighbours(label: Array, spread: Spread, reach: int) -> Array:
    """For each trace, those next to it in offset under the same label, (trace, 2 * reach); -1 where there is none."""
    order = np.lexsort((spread.shot, spread.offset, label))
    place = np.arange(len(order), dtype=np.int32)[:, None] + np.r_[-reach:0, 1 : reach + 1].astype(np.int32)
    other = order.astype(np.int32)[place.clip(0, len(order) - 1)]
    found = np.empty_like(other)
    found[order] = np.where((place >= 0) & (place < len(order)) & (label[other] == label[order, None]), other, -1)
    return found


def median_of(values: Array, others: Array) -> Array:
    return row_medians(np.append(values, np.nan).astype(np.float32)[others])


def predict(time: Array, spread: Spread, delays: Delays) -> tuple[Array, Array]:
    """Each pick as foretold by the others, and the standard deviation of that forecast.

    Neighbours along the shot give the shot's share and neighbouring shots give the receiver's,
    so a station's own delay is kept however much it differs from the next one's.
    """
    residual = time - delays.time
    in_shot = neighbours(spread.branch, spread, 3)
    in_receiver = neighbours(labels(spread.station, spread.forward), spread, 3)
    by_shot = np.nan_to_num(median_of(residual, in_shot))
    forecast = delays.time + by_shot + np.nan_to_num(median_of(residual - by_shot, in_receiver))
    opposite = np.append(time, np.nan)[reciprocals(spread)]
    if robust_scale(time - opposite) < 3 * robust_scale(time - forecast):  # not so with buried shots
        agrees = np.abs(opposite - forecast) < 6 * robust_scale(time - forecast)
        forecast = np.where(agrees, (2 * forecast + opposite) / 3, forecast)
    # A pick has a say in its own station's delay, which flatters the forecast where shots are few.
    flattery = 1 + 6 / np.bincount(spread.station)[spread.station]
    return forecast, MAD_TO_SIGMA * flattery * along_offset(np.abs(time - forecast), spread, offset_bins(spread))


def reciprocals(spread: Spread) -> Array:
    """The trace with source and receiver exchanged; -1 where there is none."""
    if not spread.located:
        return np.full(len(spread.shot), -1)
    places = spread.receiver[np.unique(spread.station, return_index=True)[1]]
    shot_station = np.full(len(spread.records), -1)
    for shot, rows in enumerate(spread.records):
        distance = np.hypot(*(places - spread.source[rows[0]]).T)
        shot_station[shot] = distance.argmin() if distance.min() < spread.spacing / 4 else -1
    at = shot_station[spread.shot]
    key, wanted = at * len(places) + spread.station, spread.station * len(places) + at
    order = np.argsort(key, kind="stable")
    other = order[np.searchsorted(key[order], wanted).clip(max=len(key) - 1)]
    return np.where((at >= 0) & (at != spread.station) & (key[other] == wanted), other, -1)


def trigger_shifts(time: Array, spread: Spread, delays: Delays, period: float) -> Array:
    """For each record, how much too late all its times are; 0 where the trigger is sound.

    Slow ground under a shot delays it too, but also its neighbours, and not the traces beside the source.
    """
    count = len(spread.records)
    shifts = np.zeros(count)
    own = group_medians(time - delays.trend - delays.receiver, spread.shot)
    places = spread.source[[rows[0] for rows in spread.records]]
    timed = np.flatnonzero(np.isfinite(own))
    if len(timed) < 3:
        return shifts
    nearest = [timed[np.argsort(np.hypot(*(places[timed] - places[n]).T), kind="stable")[:9]] for n in timed]
    excess = own[timed] - np.median(own[nearest], axis=1)
    bar = max(period / 3, 5 * robust_scale(excess))
    for shot, shift in zip(timed[np.abs(excess) > bar], excess[np.abs(excess) > bar]):
        rows = spread.records[shot][np.isfinite(time[spread.records[shot]])]
        misfit = (time - delays.time)[rows[np.argsort(spread.offset[rows], kind="stable")]]
        if len(rows) >= 4 and max(abs(np.median(misfit[:4])), robust_scale(misfit)) < abs(shift) / 2:
            shifts[shot] = shift
    return shifts


def guide_times(spread: Spread, rows: Array, times: Array) -> Array:
    """A time for every trace from a few picks: interpolated in offset, then between the nearest picked shots."""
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
                np.where(within, _curve(spread.offset[own], by_row[own], spread.offset[record]), overall[record])
            )
        guide[record] = np.average(curves, axis=0, weights=1 / (distance[nearest] + 1e-3 * spread.spacing))
    return guide


def _curve(offset: Array, time: Array, wanted: Array) -> Array:
    """Straight lines from the origin through the picks, continued at the slope of their farther half."""
    label = labels(offset)
    x, t = group_medians(offset, label), group_medians(time, label)
    x, t = (np.r_[0, x], np.r_[0, t]) if x[0] > 0 else (x, t)
    half = (len(x) - 1) // 2
    slope = (t[-1] - t[half]) / (x[-1] - x[half]) if len(x) > 1 else 0.0
    return np.interp(wanted, x, t) + max(slope, 0) * np.maximum(wanted - x[-1], 0)
