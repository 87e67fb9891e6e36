"""The moveout guide: roughly when each first arrival comes, from whole records or a few picks."""

import numpy as np
import scipy

from seisproc.arrays import Array, groups, labels
from seisproc.core.arrivals import surface
from seisproc.core.arrivals.candidates import LIKELY, Candidates
from seisproc.core.arrivals.records import Shots, Wavelet
from seisproc.core.arrivals.windows import in_whole
from seisproc.core.numerics.medians import group_medians
from seisproc.parallel.tasks import Run
from seisproc.survey.spread import Spread

GUIDE_TRACES, GUIDE_RECORDS = 2400, 8  # at least so many of each are seen whole
AFTER_ARRIVALS = 6  # periods shown, for slow ground, and for a trigger that fired early
LOST = 0.6  # of the usual share of picks that agree with the other records
NEAREST = 5  # picks, whose median gives a trace its lag


def moveout_guide(shots: Shots, wavelet: Wavelet, run: Run) -> Array:
    spread = shots.spread
    wanted = max(GUIDE_TRACES * len(spread.records) // len(spread.shot), GUIDE_RECORDS)
    # Time over offset only falls with offset, which bounds the last arrival.
    bound = wavelet.time * max(spread.offset.max() / max(wavelet.offset, 1e-9), 1)
    latest = max(bound, 0) + AFTER_ARRIVALS * wavelet.period
    time, weight = _whole_picks(shots, shots.some_rows(wanted), wavelet, latest, run)
    return np.where(weight > LIKELY, time, surface.fit(time, spread, weight).predicted.time)


def lags_of_lost_records(
    picks: Candidates, delays: surface.Delays, shots: Shots, wavelet: Wavelet, run: Run
) -> Array:
    """How much later than usual the arrivals of a mistimed or misplaced record come; else 0.

    Such a record has few clear `picks` that fit the `delays`, and many more when it is seen whole.
    """
    spread, lag = shots.spread, np.zeros(len(picks.time))
    fits = picks.clear & (np.abs(picks.time - delays.time) < wavelet.period / 4)
    fitting = np.bincount(spread.shot, fits)
    share = fitting / np.bincount(spread.shot)
    lost = np.flatnonzero(share < LOST * np.median(share))
    if surface.stands_alone(spread) or not len(lost):
        return lag
    records = [spread.records[n] for n in lost]
    time, weight = _whole_picks(shots.without_positions(), records, wavelet, np.inf, run)
    for rows, before in zip(records, fitting[lost]):
        if np.sum(weight[rows] > LIKELY) > max(before / LOST, NEAREST):
            places = spread.receiver[rows]
            nearest = rows[scipy.spatial.KDTree(places).query(places, NEAREST)[1]]
            lag[rows] = np.median(time[nearest] - delays.usual[nearest], axis=1)
    return lag


def _whole_picks(
    shots: Shots, records: list[Array], wavelet: Wavelet, latest: float, run: Run
) -> tuple[Array, Array]:
    """The picks of those records up to `latest` seconds, NaN elsewhere; and their weights."""
    time, weight = np.full(len(shots.start), np.nan), np.zeros(len(shots.start))
    tasks = ((shots.later(rows), wavelet.period, latest, wavelet.two_sided) for rows in records)
    for rows, found in zip(records, run("Finding the moveout", in_whole, tasks, len(records))):
        picks = found.best()
        time[rows], weight[rows] = picks.time, picks.probability**2 * picks.signal_share
    return time, weight


def guide_times(spread: Spread, rows: Array, times: Array) -> Array:
    """A time for every trace from a few picks: interpolated in offset, then between shots."""
    offset, guide = spread.offset[rows], np.empty(len(spread.shot))
    picked = groups(spread.shot[rows])
    places = spread.source[rows[[own[0] for own in picked]]]
    overall = _curve(offset, times, spread.offset)
    for record in spread.records:
        distance, wanted = np.hypot(*(places - spread.source[record[0]]).T), spread.offset[record]
        nearest, curves = np.argsort(distance, kind="stable")[:2], []
        for own in (picked[n] for n in nearest):
            curve = _curve(offset[own], times[own], wanted)
            curves.append(np.where(wanted <= offset[own].max(), curve, overall[record]))
        nearness = 1 / (distance[nearest] + 1e-3 * spread.spacing)
        guide[record] = np.average(curves, axis=0, weights=nearness)
    return guide


def _curve(offset: Array, time: Array, wanted: Array) -> Array:
    label = labels(offset)
    return surface.curve_through(group_medians(offset, label), group_medians(time, label), wanted)
