"""Which traces hold head waves, where in time, and which shots are enhanced together."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, groups
from seisproc.core.arrivals import consistency
from seisproc.core.arrivals.learned import Habits, LearnedLook, learned_look, survey_habits
from seisproc.core.arrivals.records import Shots
from seisproc.core.arrivals.rough import expectation
from seisproc.core.arrivals.scale import checked_period
from seisproc.core.numerics.medians import group_medians
from seisproc.core.svi.checks import is_head_wave
from seisproc.settings import SviSettings
from seisproc.survey.spread import Spread
from seisproc.tasks import Run

WINDOW = (1.0, 1.5)  # periods before and after the first arrival
BLOCK, HALO = 48, 12  # shots enhanced at a time, and those on either side that help
IN_LINE, CROOKED = np.cos(np.radians(12)), np.cos(np.radians(50))  # in 3-D, and along one line
LARGE = 20_000  # traces, from which the network on every noisy record would take most of the time
COMMONLY_CLEAR = 0.15  # share of an offset's traces; where fewer are, those are later events
FALLBACK_PARTS = 3  # with no crossover in sight, the nearest third of the offsets is left alone
LOOK_AHEAD, LEAST_AHEAD = 2, 1.2  # times an offset: how far beyond it a slope is measured
MUCH_FASTER = 0.6  # slope beyond an offset over the mean slope up to it, for a refractor
CHORD = 4  # times the first fast offset: the bend lies well within that
PAST_THE_BEND = 1.25  # a head wave has parted from the direct wave by then


@dataclass(frozen=True)
class Plan:
    period: float
    habits: Habits
    window: tuple[float, float]
    arrival: Array  # the expected time of each first arrival
    heard: Array  # the onset that each trace shows by itself; NaN where noise hides it
    plain: Array  # whether that onset is beyond doubt
    min_offset: float
    refracted: bool  # whether the arrivals bend from a direct wave to a faster one
    in_line: Array
    no_head_wave: Array  # in line and past the crossover, but on the line of a slower wave
    eligible: Array
    sign: Array  # makes every first motion upward: it undoes reversed channels and shots


class Block(NamedTuple):
    shots: Array  # those whose output this block gives
    helpers: Array  # those and their neighbours, in order along the line


def make_plan(
    shots: Shots,
    settings: SviSettings,
    guide: Array | None,
    run: Run,
    pilot: Plan | None = None,
    traces: int = 0,
) -> Plan:
    """A `pilot`, of other shots of the same survey, gives the period, wavelet and crossover.

    `traces` is the size of that survey, if these shots are only a part of it.
    """
    spread, shots = shots.spread, shots.without_hum()
    period = pilot.period if pilot else settings.period or checked_period(shots, run)
    expected, large = expectation(shots, period, guide, run), (traces or len(spread.shot)) > LARGE
    habits = pilot.habits if pilot else survey_habits(shots, period, expected, run, large)
    look = learned_look(shots, period, expected, habits, run)
    first, arrival = look.first, _arrivals(spread, expected.time, look, period)
    bend = crossover(spread, arrival)
    min_offset = pilot.min_offset if pilot else settings.min_offset
    if min_offset is None:
        min_offset = bend or spread.offset.max() / FALLBACK_PARTS
    in_line = _in_line(spread)
    eligible = in_line & (spread.offset >= min_offset) & (spread.offset > 0)
    checked = settings.method == "adaptive" and guide is None
    no_head_wave = eligible & checked & ~is_head_wave(spread, arrival, period)
    return Plan(
        period=period,
        habits=habits,
        window=settings.window or (WINDOW[0] * period, WINDOW[1] * period),
        arrival=arrival,
        heard=first.time,
        plain=look.agreed(period) & (np.abs(first.time - arrival) < period / 2),
        min_offset=min_offset,
        refracted=bend is not None,
        in_line=in_line,
        no_head_wave=no_head_wave,
        eligible=eligible & ~no_head_wave,
        sign=first.sign * first.shot_sign * first.wavelet.polarity,
    )


def _arrivals(spread: Spread, expected: Array, look: LearnedLook, period: float) -> Array:
    """The expected times, moved by the station delays that the sure traces show."""
    first, bins = look.first, spread.offset_bin
    sure = first.clear | look.agreed(period)
    common = (np.bincount(bins, sure) >= COMMONLY_CLEAR * np.bincount(bins))[bins]
    lateness = np.where(common & sure, first.time - expected, np.nan)
    delays = consistency.decompose(lateness, spread)
    local = np.nan_to_num(consistency.along_shot(lateness - delays.time, spread))
    return expected + delays.time - delays.trend * ~common + local


def crossover(spread: Spread, trend: Array) -> float | None:
    """A little past the first offset beyond which arrivals run much faster than up to it."""
    offset = group_medians(spread.offset, spread.offset_bin)
    time = group_medians(trend, spread.offset_bin)
    ahead = np.minimum(LOOK_AHEAD * (offset + spread.spacing), offset[-1])
    slope = (np.interp(ahead, offset, time) - time) / np.maximum(ahead - offset, 1e-9)
    faster = (offset > 0) & (ahead > LEAST_AHEAD * offset) & (slope * offset < MUCH_FASTER * time)
    if not faster.any():
        return None
    # That test looks ahead, so the bend itself is where the curve stands farthest above its chord.
    reach = CHORD * (offset[faster.argmax()] + spread.spacing)
    chord = offset * np.interp(reach, offset, time) / min(reach, offset[-1])
    bulge = np.where(offset < reach, time - chord, -np.inf)
    return float(PAST_THE_BEND * offset[bulge.argmax()])


def _in_line(spread: Spread) -> Array:
    """Traces on the receiver line nearest their shot, and nearly along it."""
    apart = spread.receiver - spread.source
    along = np.abs(apart @ spread.direction)
    if not spread.line.any():
        return along >= CROOKED * spread.offset
    across = np.abs(apart @ spread.sideways)
    nearest = np.array([spread.line[rows[across[rows].argmin()]] for rows in spread.records])
    return (spread.line == nearest[spread.shot]) & (along >= IN_LINE * spread.offset)


def blocks(spread: Spread, eligible: Array) -> list[Block]:
    """The shots of each receiver line in order, cut into blocks that overlap by their helpers."""
    used = [rows[eligible[rows]] for rows in spread.records]
    leading = np.array([rows[0] for rows in used if len(rows)], int)  # one trace of each shot
    found = []
    for same_line in groups(spread.line[leading]):
        rows = leading[same_line]
        order = np.argsort(spread.source[rows] @ spread.direction, kind="stable")
        shots = spread.shot[rows[order]]
        for places in np.array_split(np.arange(len(shots)), math.ceil(len(shots) / BLOCK)):
            helpers = shots[max(places[0] - HALO, 0) : places[-1] + 1 + HALO]
            found.append(Block(shots[places], helpers))
    return found
