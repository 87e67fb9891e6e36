"""The moveout guide: roughly when each first arrival comes, from whole records or a few picks."""

import math
from dataclasses import replace

import numpy as np

from seisproc.arrays import Array, groups, labels
from seisproc.core.arrivals.network import CELL_MULTIPLE, WHOLE
from seisproc.core.arrivals.path import best_path
from seisproc.core.arrivals.picture import CELLS
from seisproc.core.arrivals.probability import Peak, View, view
from seisproc.core.arrivals.records import Record, Wavelet
from seisproc.core.arrivals.surface import curve_through
from seisproc.core.numerics.medians import group_medians
from seisproc.survey.spread import Spread

BEFORE_SHOT = 4  # periods shown, to tell the noise, and for a trigger that fired late
AFTER_ARRIVALS = 6  # periods shown, for slow ground, and for a trigger that fired early
MOST_CELLS = 2048


def whole_view(record: Record, period: float, latest: float, centre: bool) -> View:
    """Up to `latest` seconds. The record is given one polarity, so that polarity is moot."""
    first = max(record.start.min(), -BEFORE_SHOT * period)
    length = min((min(latest, record.end.max()) - first) * CELLS / period, MOST_CELLS)
    cells = max(math.ceil(length / CELL_MULTIPLE), 1) * CELL_MULTIPLE
    sign = np.float32(np.sign(np.sum(record.samples.max(axis=1) + record.samples.min(axis=1))) or 1)
    turned = replace(record, samples=sign * record.samples)
    return view(WHOLE, turned, np.full(len(record.start), first), period, cells, centre)


def initial_picks(record: Record, wavelet: Wavelet, to_the_end: bool) -> Peak:
    """Along the best path through the record."""
    # Time over offset only falls with offset, which bounds the last arrival.
    bound = wavelet.time * max(record.offset.max() / max(wavelet.offset, 1e-9), 1)
    latest = np.inf if to_the_end else max(bound, 0) + AFTER_ARRIVALS * wavelet.period
    seen = whole_view(record, wavelet.period, latest, wavelet.two_sided).map
    return seen.near(best_path(seen, record))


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
    return curve_through(group_medians(offset, label), group_medians(time, label), wanted)
