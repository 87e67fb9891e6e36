"""Enhance the windowed head waves of a block of neighbouring shots."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples, groups, labels, occurrence
from seisproc.core.arrivals.alignment import FINE
from seisproc.core.arrivals.records import Record
from seisproc.core.numerics.filters import ramp
from seisproc.core.svi import checks
from seisproc.core.svi.adaptive import adaptive
from seisproc.core.svi.causal import made_causal
from seisproc.core.svi.panel import BAND, Enhanced, Panel
from seisproc.core.svi.published import published
from seisproc.settings import SviSettings
from seisproc.survey.spread import Spread

TAPER_PARTS = 3  # the outer third of each side of a window is tapered


@dataclass(frozen=True)
class Arrivals:
    windows: Samples
    interval: float
    start: Array  # of each window
    arrival: Array
    heard: Array  # the onset that the trace shows by itself; NaN where noise hides it
    plain: Array  # whether that is beyond doubt, so that the trace needs no help
    noise: Array  # mean square of what precedes each arrival
    spread: Spread
    place: Array  # of each trace's shot along the line


class Rebuilt(NamedTuple):
    """The result for each trace of a block."""

    windows: Samples
    kept: Array  # the recorded trace's share of the output: 1 if unchanged
    fold: Array
    likeness: Array
    contradicted: Array  # left unchanged because the rebuilt arrival is not the recorded one
    quality: Array


def enhance_block(
    block: Arrivals, period: float, window: tuple[float, float], settings: SviSettings
) -> Rebuilt:
    spread, count = block.spread, len(block.start)
    taper = _taper(block, window)
    result = Enhanced(np.zeros_like(block.windows), np.ones(count), *np.zeros((3, count)))
    for rows, panel in _sides(block, taper, period):
        if settings.method == "adaptive":
            side = adaptive(panel, settings.iterations + 1)  # the first round only weighs
        else:
            side = published(panel, settings.method == "similarity", settings.iterations)
        for whole, part in zip(result, side):
            whole[rows] = part
    windows, refused, kept = result.windows, np.zeros(count, bool), result.kept
    quality = checks.quality(result.likeness, np.asarray(block.windows.any(axis=1)), spread)
    if settings.method == "adaptive" and result.fold.any():
        windows, against = _causal_and_checked(block, result, taper, period)
        quality *= np.maximum(1 - against / checks.OUTVOTED, 0)
        plain = block.plain & (kept > 0)  # it was judged without its hum
        refused = (quality < checks.NO_SUPPORT) & (kept < 1) & ~plain
        kept = np.where(refused | plain, 1.0, kept)
    return Rebuilt(windows, kept, result.fold, result.likeness, refused, quality)


def _causal_and_checked(
    block: Arrivals, result: Enhanced, taper: Samples, period: float
) -> tuple[Samples, Array]:
    """The causal windows, and how far the recorded traces contradict each."""
    spread = block.spread
    recorded = Record(block.windows, block.interval, block.start, spread.offset, spread.branch)
    windows, onset = made_causal(
        recorded, result.windows, block.arrival, result.weight, taper, period
    )
    lobe = replace(recorded, samples=windows).cut(onset, period / FINE, FINE // 2, BAND / period)
    snr = np.mean(np.square(lobe, dtype=float), axis=1) / np.maximum(block.noise, 1e-100)
    return windows, checks.contradiction(onset, block.heard, result.likeness, snr, spread, period)


def _taper(block: Arrivals, window: tuple[float, float]) -> Samples:
    time = block.interval * np.arange(block.windows.shape[1])
    rising = ramp(time / (window[0] / TAPER_PARTS))
    falling = ramp((time[-1] - time) / (window[1] / TAPER_PARTS))
    return (rising * falling).astype(np.float32)


def _sides(block: Arrivals, taper: Samples, period: float) -> Iterator[tuple[Array, Panel]]:
    """The rows and the panel of either side of the shots, with one trace a station."""
    spread, offset = block.spread, block.spread.offset
    # With moveout taken out along true offsets, stations off the straight line still add in phase.
    moment = np.sum((offset - offset.mean()) * block.arrival)
    slowness = moment / (len(offset) * offset.var() + 1e-30)
    single = np.flatnonzero(occurrence(labels(spread.shot, spread.station)) == 0)
    for side in groups(spread.forward[single]):
        rows = single[side]
        outward = 1 if spread.forward[rows[0]] else -1
        panel = Panel(
            windows=block.windows[rows],
            taper=taper,
            interval=block.interval,
            period=period,
            delay=block.start[rows] - slowness * offset[rows],
            noise=block.noise[rows],
            shot=block.place[rows],
            station=spread.station[rows] * outward,
            offset=offset[rows],
        )
        yield rows, panel
