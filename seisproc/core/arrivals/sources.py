"""Find where each shot stood among its channels, when nothing in the headers says."""

from dataclasses import replace

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.first_look import by_trace
from seisproc.core.arrivals.records import Record, Shots, Stand
from seisproc.core.arrivals.sighting import CONVINCED, sight
from seisproc.tasks import Run

LONGEST_STEP = 0.5  # periods: one wild pick must not outweigh the trend of the rest


def with_sources_found(shots: Shots, period: float, run: Run) -> Shots:
    """Each source moved to the apex of the network's picks, where the network is convinced."""
    spread = shots.spread
    if spread.in_metres:
        return shots
    tasks = ((shots.later(rows), shots.stand(rows), period) for rows in spread.records)
    (place,) = by_trace(spread, run, "Finding the sources", _places, tasks)
    return replace(shots, spread=replace(spread, receiver=np.outer(place, [1.0, 0.0])))


def _places(record: Record, stand: Stand, period: float) -> list[Array]:
    order = np.argsort(stand.place)
    order = order[record.samples[order].any(axis=1)]
    time, belief = (column[order] for column in sight(record, stand, period, 0.0).likeliest)
    if len(order) < 2 or belief.mean() < CONVINCED:
        return [stand.place]
    steps = np.clip(np.diff(time) / period, -LONGEST_STEP, LONGEST_STEP)
    cleaned = np.r_[0, np.cumsum(steps * np.minimum(belief[1:], belief[:-1]))]
    return [stand.place - stand.place[order[cleaned.argmin()]] + 0.5]
