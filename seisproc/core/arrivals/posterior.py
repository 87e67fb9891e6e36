"""Choose among each trace's candidate picks by Bayes' rule, with a predicted time as the prior."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals.candidates import Candidates
from seisproc.core.arrivals.network_input import CELLS, WINDOW_CELLS
from seisproc.core.arrivals.surface import Prediction

TAILS = 3  # degrees of freedom of the prior: few, so that a clear trace can overrule it
NARROWEST = 1 / 8  # periods: in the choice of a lobe, no prediction counts as better
MISSED = 0.005  # the chance, for each period, that the arrival is at none of the candidates
TIMING_ERROR = 1 / 12  # periods, of a pick whose signal equals its noise
HALF_WEIGHT = 3.0  # signal over noise, at which a pick has half its weight in a fit
MISJUDGED = 0.05  # the chance that the network is wrong about a polarity


class Posterior(NamedTuple):
    """For each trace."""

    time: Array
    deviation: Array
    probability: Array  # of the chosen candidate
    own: Candidates  # that candidate, as the network gave it

    @property
    def weight(self) -> Array:
        """In a fit: how likely the pick is, and how far its trace alone can time it."""
        timed = self.own.snr**2 / (self.own.snr**2 + HALF_WEIGHT**2)
        return np.asarray(self.probability * np.sqrt(self.own.probability) * timed)


def with_polarity(found: Candidates, sign: Array) -> Candidates:
    """Favour the candidates that have the polarity of their shot and receiver."""
    odds = found.probability * (0.5 + sign[:, None] * (found.upward - 0.5) + MISJUDGED)
    scale = found.probability.sum(axis=1) / (odds.sum(axis=1) + 1e-30)
    return found._replace(probability=odds * scale[:, None])


def posterior(found: Candidates, predicted: Prediction, period: float) -> Posterior:
    """Where no candidate is likelier than none of them, the time is the predicted one."""
    width = np.clip(predicted.scatter / period, NARROWEST, 1)[:, None]
    away = (found.time - predicted.time[:, None]) / (period * width)
    likelihood = found.probability * found.signal_share
    odds = likelihood * _student(away) / width
    neither = MISSED + (1 - likelihood.sum(axis=1)) * CELLS / WINDOW_CELLS
    own, likeliest = found.best(odds), odds.max(axis=1)
    share = (likeliest > neither) * _own_share(own, predicted, period)
    time = predicted.time + share * (own.time - predicted.time)
    deviation = np.hypot(own.deviation * share, np.minimum(predicted.scatter, period) * (1 - share))
    return Posterior(time, deviation, likeliest / (odds.sum(axis=1) + neither), own)


def _own_share(own: Candidates, predicted: Prediction, period: float) -> Array:
    """By inverse variance: the noisier the trace, the nearer its time is to the prediction."""
    noise = 1 / (own.snr**2 + 1e-9)
    of_pick = (TIMING_ERROR * period) ** 2 * noise * (1 + noise)
    scatter = np.minimum(predicted.scatter, period)
    of_prediction = (TAILS * scatter**2 + (own.time - predicted.time) ** 2) / (TAILS + 1)
    return np.asarray(of_prediction / (of_prediction + of_pick))


def _student(x: Array) -> Array:
    """The density of Student's distribution."""
    return np.asarray(0.37 / (1 + x * x / TAILS) ** ((TAILS + 1) // 2))
