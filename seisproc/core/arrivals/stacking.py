"""Follow the first arrival out past the offsets at which single traces show it.

Band by band, the surface-consistent fit predicts the times. The network picks the stack of each
offset. Correlations with that stack, summed over neighbours, receivers and shots, give the delays.
If a faster wave turns out to have run ahead, that one is followed instead. A quarter of the traces
have no say, and test the result.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array
from seisproc.core.arrivals import surface
from seisproc.core.arrivals.crossover import faster_wave
from seisproc.core.arrivals.pilots import LAGS, WITHHELD, Pilots
from seisproc.core.arrivals.posterior import Posterior
from seisproc.core.arrivals.records import Shots, Wavelet
from seisproc.core.arrivals.surface import Prediction
from seisproc.core.numerics.sums import sums_by
from seisproc.parallel.tasks import Run
from seisproc.survey.spread import Spread

PLAIN = 0.25  # mean weight of an offset's picks, under which stacks take over
BAND = 1.15  # ratio of a band's farthest offset to its nearest
# In periods: how far the fit is likely to be off for a neighbourhood, a receiver and a shot.
LOCAL, RECEIVER, SHOT = 0.2, 0.12, 0.07
TAILS = 4  # degrees of freedom of those errors
REVERSED = 0.03  # the chance that a receiver's polarity is not as it was taken to be
ROUNDS, FIRST_ROUNDS = 2, 4  # of aligning those three in turn: in a band, and on a new wave
STACKED, STACKED_ERROR = 0.3, 1 / 16  # a stacked time's weight in a fit; its error in periods
DOUBT = 3.0  # log odds against an arrival at an offset, since many offsets are tried


class Followed(NamedTuple):
    """For each trace."""

    predicted: Prediction
    sign: Array  # -1 where its polarity is not the survey's
    support: Array  # the probability that the arrival is there; NaN where no stack was needed


def follow_outward(
    shots: Shots, wavelet: Wavelet, picks: Posterior, fitted: Prediction, sign: Array, run: Run
) -> Followed:
    """At the offsets where single traces are clear, the `fitted` prediction stays."""
    spread, reach = shots.spread, surface.reach(picks.weight, PLAIN, shots.spread)
    far = spread.offset > reach
    if not far.any() or surface.stands_alone(spread):
        return Followed(fitted, sign, np.full(len(far), np.nan))
    sign = wavelet.polarity * sign
    pilots = Pilots(shots, wavelet, sign, run)
    aligned = _band_by_band(pilots, picks, far, reach)
    if (lead := faster_wave(pilots, far)) is not None:
        far, start = far | (lead > 0), pilots.time - lead
        pilots = Pilots(shots, wavelet, sign, run)
        pilots.place(np.isfinite(start), start)
        for _ in range(FIRST_ROUNDS):
            _align(pilots, spread)
        aligned = _band_by_band(pilots, picks, far, spread.offset[pilots.rows].max())
    time = np.where(far, pilots.time, fitted.time)
    scatter = np.where(far, STACKED_ERROR * wavelet.period, fitted.scatter)
    support = np.where(far, aligned * _support(pilots, spread, far), np.nan)
    return Followed(Prediction(time, scatter), wavelet.polarity * pilots.sign, support)


def _band_by_band(pilots: Pilots, picks: Posterior, far: Array, reach: float) -> Array:
    """Place the `far` traces from that `reach` on. Gives the probability that each is aligned.

    A near trace keeps what its receiver has moved by, or one change of polarity would repeat.
    """
    spread, weight = pilots.spread, np.where(far, STACKED, picks.weight)
    for end in _band_ends(reach, spread.offset):
        time = np.where(far | np.isfinite(pilots.time), pilots.time, picks.time)
        ahead = surface.fit(time, spread, weight).predicted
        pilots.place(spread.offset <= end, np.where(far, ahead.time, time))
        pilots.tie(far)
        for _ in range(ROUNDS):
            aligned = _align(pilots, spread)
    pilots.tie(far)
    return aligned


def _band_ends(reach: float, offset: Array) -> list[float]:
    """The last comes twice, so that every band has had a say in each delay."""
    count = int(np.log(offset.max() / max(reach, offset[offset > 0].min())) / np.log(BAND))
    return [*(offset.max() / BAND ** np.arange(count, -1, -1)), offset.max()]


def _around(spread: Spread) -> Callable[[Array], Array]:
    """Sums over the traces near each in both source and receiver."""

    def summed(values: Array) -> Array:
        values = values + spread.along_receiver @ values
        return np.asarray(values + spread.along_shot @ values)

    return summed


def _align(pilots: Pilots, spread: Spread) -> Array:
    """Move each group of traces to its likeliest lag. Gives the probability of all three."""
    local = _moved(pilots, _log_odds(_around(spread)(pilots.likelihood()), LOCAL), slice(None))
    likelihood = sums_by(spread.station, pilots.likelihood())
    upright, turned = (_log_odds(sign * likelihood, RECEIVER) for sign in (1, -1))
    turned += np.log(REVERSED)
    is_turned = turned.max(axis=1) > upright.max(axis=1)
    pilots.sign = pilots.sign * np.where(is_turned, -1, 1)[spread.station]
    receiver = _moved(pilots, np.where(is_turned[:, None], turned, upright), spread.station)
    shot = _moved(pilots, _log_odds(sums_by(spread.shot, pilots.likelihood()), SHOT), spread.shot)
    return np.asarray(local * receiver * shot)


def _log_odds(likelihood: Array, error: float) -> Array:
    """Of each lag, with Student's distribution as the prior."""
    prior = -(TAILS + 1) / 2 * np.log1p((LAGS / error) ** 2 / TAILS)
    return likelihood + prior.astype(np.float32)


def _moved(pilots: Pilots, log_odds: Array, group: Array | slice) -> Array:
    """By the mean of the lags near the likeliest. Gives their probability, for each trace."""
    odds = scipy.special.softmax(log_odds, axis=1)
    odds *= np.abs(LAGS - LAGS[odds.argmax(axis=1), None]) <= 0.25
    pilots.time += pilots.period * (odds @ LAGS / odds.sum(axis=1))[group]
    return np.asarray(odds.sum(axis=1)[group])


def _support(pilots: Pilots, spread: Spread, far: Array) -> Array:
    """By the likelihood ratio on withheld traces: those nearby, and those at each offset.

    It never rises with offset, since an arrival that is found again may be on another cycle.
    """
    ratio, around = pilots.withheld_ratio(), _around(spread)
    by_offset = np.convolve(np.bincount(spread.offset_bin, ratio), [1, 1, 1])[1:-1]
    first = spread.offset_bin[far].min()
    by_offset[first:] = np.minimum.accumulate(by_offset[first:])
    nearby = WITHHELD * around(around(ratio)) / around(np.ones(len(ratio)))
    log_odds = np.minimum(nearby, by_offset[spread.offset_bin] - DOUBT)
    return np.asarray(scipy.special.expit(log_odds))
