"""The dominant period with the network's help, since energy can be misled by noise or air."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.air import at_speed_of_sound
from seisproc.core.arrivals.period import SHORTEST, survey_period
from seisproc.core.arrivals.records import Record, Shots, Stand
from seisproc.core.arrivals.sighting import CONVINCED, sight
from seisproc.tasks import Run

RECORDS, TRACES = 4, 96  # looked at
ROUNDS, SETTLED = 3, np.log(1.15)  # the network is trained to bear a period that is off by more
BELIEF_SCATTER = 0.1  # a shorter period makes the same belief a little harder to earn
GROUND_OVER_AIR = 4  # an air wave is about so many times as shrill as the ground's arrival
MOSTLY_AIR = 0.3  # share of the picks


class _Trial(NamedTuple):
    period: float
    belief: float
    error: float  # in the logarithm of the period, by the network
    air: float  # share of the picks that travel at the speed of sound


def checked_period(shots: Shots, run: Run) -> float:
    """From the period that energy gives, to the one at which the network sees the arrivals."""
    chosen = [rows[:TRACES] for rows in shots.some_rows(RECORDS)]
    records = [(shots.later(rows), shots.stand(rows)) for rows in chosen]

    def tried(period: float) -> _Trial:
        period = max(period, SHORTEST * shots.interval)
        tasks = [(*record, period) for record in records]
        belief, error, air = np.hstack([*run("Checking the period", _seen, tasks, len(tasks))])
        return _Trial(
            period, belief.mean(), np.average(error, weights=belief**2 + 1e-9), air.mean()
        )

    best = tried(survey_period(shots, run))
    if best.air > MOSTLY_AIR:
        slower = tried(GROUND_OVER_AIR * best.period)
        best = slower if slower.belief > CONVINCED and slower.air < best.air - MOSTLY_AIR else best
    for _ in range(ROUNDS):
        if abs(best.error) < SETTLED:
            break
        other = tried(best.period * np.exp(best.error))
        if other.belief < best.belief - BELIEF_SCATTER:
            break
        best = other
    return float(best.period)


def _seen(record: Record, stand: Stand, period: float) -> Array:
    seen = sight(record, stand, period, latest=record.start.min())
    time, belief = seen.likeliest
    air = stand.in_metres & at_speed_of_sound(time, record.offset, period)
    return np.array([belief * record.samples.any(axis=1), seen.log_period, air])
