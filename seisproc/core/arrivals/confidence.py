"""The probability that a pick is within a quarter period, by logistic regression.

`training/calibrate.py` fits the weights on generated surveys that the networks have not seen.
"""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import surface
from seisproc.core.arrivals.posterior import Posterior
from seisproc.survey.spread import Spread

OK = 0.7  # confidence from which a pick is `ok`
SUREST = 0.995  # no probability counts as more, or as less than 1 minus this


class Evidence(NamedTuple):
    """For each pick. The first four are log odds, and the last is a logarithm."""

    posterior: Array  # given the rest of the survey
    own: Array  # by the network alone
    neighbours: Array  # the network's, for the picks beside it in its shot
    support: Array  # of withheld traces, where the arrival was found by stacking
    scatter: Array  # of the picks at its offset about what the others predict: periods, up to 1
    snr: Array


BIAS, WEIGHTS = 0.5, (0.23, 0.13, 0.14, 0.3, -1.37, 0.2)


def evidence_of(
    picks: Posterior,
    predicted: surface.Prediction,
    live: Array,
    support: Array,
    spread: Spread,
    period: float,
) -> Evidence:
    own = picks.own.probability
    return Evidence(
        posterior=_log_odds(picks.probability),
        own=_log_odds(own),
        neighbours=_log_odds(surface.mean_along_shot(own, live, spread)),
        support=np.nan_to_num(_log_odds(support)),
        scatter=np.minimum(predicted.scatter / period, 1),
        snr=np.log(picks.own.snr + 1e-9),
    )


def confidence(evidence: Evidence) -> Array:
    return 1 / (1 + np.exp(-BIAS - np.dot(WEIGHTS, evidence)))


def _log_odds(probability: Array) -> Array:
    limited = np.clip(probability, 1 - SUREST, SUREST)
    return np.log(limited / (1 - limited))
