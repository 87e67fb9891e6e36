"""The first arrivals of a survey whose wavelet is known, in five stages.

1. Guide: some whole records are picked, and a surface-consistent fit carries that to the rest.
2. Window: a small network gives each trace's candidate picks, a few periods round the guide.
3. Surface-consistent fit: what the other picks predict of each trace is its prior.
4. Stacking: past the offsets at which single traces show the arrival, stacks give that prior.
5. Confidence: the probability that each pick is right.
"""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import polarity, surface
from seisproc.core.arrivals.candidates import Candidates
from seisproc.core.arrivals.confidence import Evidence, evidence_of
from seisproc.core.arrivals.guide import moveout_guide, shot_shifts
from seisproc.core.arrivals.posterior import posterior, with_polarity
from seisproc.core.arrivals.records import Shots, Wavelet
from seisproc.core.arrivals.stacking import follow_outward
from seisproc.core.arrivals.surface import Prediction
from seisproc.core.arrivals.windows import in_window
from seisproc.parallel.tasks import Run

GIVEN_ERROR, GUIDE_ERROR = 0.5, 1.0  # periods: of a user's guide, and of the network's
LOST = 0.5  # of the usual share of clear picks; a record with less is seen whole after all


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
    found, guide = _round_guide(shots, wavelet, given, run)

    initial = posterior(found, guide, period)
    shot_sign, receiver_sign = polarity.polarities(
        2 * initial.own.upward - 1, initial.weight, spread
    )
    sign = shot_sign * receiver_sign
    fitted = surface.fit(initial.own.time, spread, initial.weight).predicted
    near = posterior(with_polarity(found, sign), fitted, period)

    predicted, sign, support = follow_outward(shots, wavelet, near, fitted, sign, run)
    picks = posterior(with_polarity(found, sign), predicted, period)

    live = found.probability[:, 0] > 0
    evidence = evidence_of(picks, predicted, live, support, spread, period)
    signs = shot_sign, sign * shot_sign
    return Arrivals(picks.time, picks.deviation, live, evidence, *signs, support)


def _round_guide(
    shots: Shots, wavelet: Wavelet, given: Array | None, run: Run
) -> tuple[Candidates, Prediction]:
    """The candidates in each trace's window, and the guide at its centre."""
    guide = moveout_guide(shots, wavelet, run) if given is None else given
    found = Candidates.none(len(guide))

    def pick_windows(records: list[Array]) -> None:
        tasks = ((shots.later(rows), guide[rows], wavelet) for rows in records)
        for rows, own in zip(records, run("Picking", in_window, tasks, len(records)), strict=True):
            found.put(rows, own)

    pick_windows(shots.spread.records)
    if given is None and (lost := _lost_records(found, shots)):
        guide = guide + shot_shifts(guide, shots, lost, wavelet, run)
        pick_windows(lost)
    error = wavelet.period * (GUIDE_ERROR if given is None else GIVEN_ERROR)
    return found, Prediction(guide, np.full(len(guide), error))


def _lost_records(found: Candidates, shots: Shots) -> list[Array]:
    """Those whose windows show little, as when a trigger fired far too early."""
    shot = shots.spread.shot
    share = np.bincount(shot, found.clear[:, 0]) / np.bincount(shot)
    return [shots.spread.records[n] for n in np.flatnonzero(share < LOST * np.median(share))]
