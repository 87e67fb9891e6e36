"""The first arrivals of a survey whose wavelet is known, in five stages.

1. Guide: some whole records are picked, and a surface-consistent fit carries that to the rest.
2. Window: a small network gives each trace's candidate picks, a few periods round the guide.
3. Surface-consistent fit: what the other picks predict of each trace is its prior.
   A record that is mistimed or misplaced is picked whole, and moved in time to fit the rest.
4. Stacking: past the offsets at which single traces show the arrival, stacks give that prior.
5. Confidence: the probability that each pick is right.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, put_rows
from seisproc.core.arrivals import surface
from seisproc.core.arrivals.candidates import Candidates
from seisproc.core.arrivals.confidence import Evidence, evidence_of
from seisproc.core.arrivals.guide import lags_of_lost_records, moveout_guide
from seisproc.core.arrivals.polarity import polarities
from seisproc.core.arrivals.posterior import posterior, with_polarity
from seisproc.core.arrivals.records import Shots, Wavelet
from seisproc.core.arrivals.stacking import follow_outward
from seisproc.core.arrivals.surface import Prediction
from seisproc.core.arrivals.windows import in_window
from seisproc.parallel.tasks import Run

GIVEN_ERROR, GUIDE_ERROR = 0.5, 1.0  # periods: of a user's guide, and of the network's


class Arrivals(NamedTuple):
    """For each trace."""

    time: Array  # as predicted, if it is dead
    deviation: Array
    live: Array
    evidence: Evidence
    shot_sign: Array  # -1 where the polarity of its shot is not the survey's
    receiver_sign: Array
    support: Array  # as in `Followed`


def first_arrivals(shots: Shots, wavelet: Wavelet, given: Array | None, run: Run) -> Arrivals:
    spread, period = shots.spread, wavelet.period
    time = moveout_guide(shots, wavelet, run) if given is None else given
    error = GUIDE_ERROR if given is None else GIVEN_ERROR
    guide = Prediction(time, np.full(len(time), period * error))
    found = Candidates.none(len(time))
    _pick_windows(found, shots, spread.records, guide.time, wavelet, run)
    initial = posterior(found, guide, period)
    fit, lag = surface.fit(initial.own.time, spread, initial.weight), np.zeros(len(time))
    if given is None:
        lag = lags_of_lost_records(initial.own, fit.delays, shots, wavelet, run)
    if lag.any():  # from here on, such a record is timed as if it were where and when it is booked
        shots = replace(shots, start=shots.start - lag)
        guide = guide._replace(time=np.where(lag != 0, fit.delays.usual, guide.time))
        moved = [rows for rows in spread.records if lag[rows].any()]
        _pick_windows(found, shots.without_positions(), moved, guide.time, wavelet, run)
        initial = posterior(found, guide, period)
        fit = surface.fit(initial.own.time, spread, initial.weight)

    shot_sign, receiver_sign = polarities(2 * initial.own.upward - 1, initial.weight, spread)
    sign = shot_sign * receiver_sign
    near = posterior(with_polarity(found, sign), fit.predicted, period)
    predicted, sign, support = follow_outward(shots, wavelet, near, fit.predicted, sign, run)
    picks = posterior(with_polarity(found, sign), predicted, period)

    live = found.probability[:, 0] > 0
    evidence = evidence_of(picks, predicted, live, support, spread, period)
    signs = shot_sign, sign * shot_sign
    return Arrivals(picks.time + lag, picks.deviation, live, evidence, *signs, support)


def _pick_windows(
    found: Candidates, shots: Shots, records: list[Array], guide: Array, wavelet: Wavelet, run: Run
) -> None:
    tasks = ((shots.later(rows), guide[rows], wavelet) for rows in records)
    for rows, own in zip(records, run("Picking", in_window, tasks, len(records)), strict=True):
        put_rows(found, rows, own)
