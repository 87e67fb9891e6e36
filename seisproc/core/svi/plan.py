"""Which traces hold head waves, where in time, and which shots are enhanced together."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, groups
from seisproc.core.medians import group_medians
from seisproc.core.picking import consistency
from seisproc.core.picking.rough import Shots, expectation
from seisproc.core.picking.survey import first_look
from seisproc.core.spread import Spread
from seisproc.core.tasks import Run
from seisproc.settings import SviSettings

WINDOW = (1.0, 1.5)  # periods before and after the first arrival
BLOCK, HALO = 48, 12  # shots enhanced at a time, and those on either side that help
IN_LINE, CROOKED = np.cos(np.radians(12)), np.cos(np.radians(50))  # in a 3-D layout, and along one line


@dataclass(frozen=True)
class Plan:
    period: float
    window: tuple[float, float]
    arrival: Array  # the expected time of each first arrival
    min_offset: float
    refracted: bool  # whether the arrivals bend from a direct wave to a faster one
    in_line: Array
    eligible: Array
    sign: Array  # makes every first motion upward: it undoes reversed channels and shots


class Block(NamedTuple):
    shots: Array  # those whose output this block gives
    helpers: Array  # those and their neighbours, in order along the line


def make_plan(shots: Shots, settings: SviSettings, guide: Array | None, run: Run) -> Plan:
    spread, period = shots.spread, settings.period or shots.period(run)
    expected = expectation(shots, period, guide, run)
    first = first_look(shots, period, expected, run)
    # Where few traces are clear, those that seem so are more likely later and stronger events.
    bins = spread.offset_bin
    common = (np.bincount(bins, first.clear) >= 0.15 * np.bincount(bins))[bins]
    delays = consistency.decompose(np.where(common & first.clear, first.time - expected.time, np.nan), spread)
    arrival = expected.time + delays.time - delays.trend * ~common
    found = crossover(spread, arrival)
    min_offset = settings.min_offset if settings.min_offset is not None else found or spread.offset.max() / 3
    window, in_line = settings.window or (WINDOW[0] * period, WINDOW[1] * period), _in_line(spread)
    eligible = in_line & (spread.offset >= min_offset) & (spread.offset > 0)
    sign = first.sign * first.shot_sign * first.wavelet.polarity
    return Plan(period, window, arrival, min_offset, found is not None, in_line, eligible, sign)


def crossover(spread: Spread, trend: Array) -> float | None:
    """A little past the first offset beyond which arrivals run much faster than they did up to it."""
    bins = spread.offset_bin
    x, t = group_medians(spread.offset, bins), group_medians(trend, bins)
    ahead = np.minimum(2 * x + 2 * spread.spacing, x[-1])
    slope = (np.interp(ahead, x, t) - t) / np.maximum(ahead - x, 1e-9)
    faster = (x > 0) & (ahead > 1.2 * x) & (slope * x < 0.6 * t)
    if not faster.any():
        return None
    # That test looks ahead, so the bend itself is where the curve stands farthest above its chord.
    reach = 4 * x[faster.argmax()] + 4 * spread.spacing
    bulge = np.where(x < reach, t - x * np.interp(reach, x, t) / min(reach, x[-1]), -np.inf)
    return float(1.25 * x[bulge.argmax()])


def _in_line(spread: Spread) -> Array:
    """Traces on the receiver line nearest their shot, and nearly along it."""
    apart = spread.receiver - spread.source
    along = np.abs(apart @ spread.direction)
    if not spread.line.any():
        return along >= CROOKED * spread.offset
    across = np.abs(apart @ (spread.direction[::-1] * [-1, 1]))
    nearest = np.array([spread.line[rows[across[rows].argmin()]] for rows in spread.records])
    return (spread.line == nearest[spread.shot]) & (along >= IN_LINE * spread.offset)


def blocks(spread: Spread, eligible: Array) -> list[Block]:
    used = [rows[eligible[rows]] for rows in spread.records]
    first = np.array([rows[0] for rows in used if len(rows)], int)
    found = []
    for same in groups(spread.line[first]):
        line = spread.shot[first[same][np.argsort(spread.source[first[same]] @ spread.direction, kind="stable")]]
        for places in np.array_split(np.arange(len(line)), -(-len(line) // BLOCK)):
            found.append(Block(line[places], line[max(places[0] - HALO, 0) : places[-1] + 1 + HALO]))
    return found
