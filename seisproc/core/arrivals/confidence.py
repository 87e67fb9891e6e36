"""The probability that a pick is within a quarter period, by logistic regression.

`training/calibrate.py` fits the weights to generated surveys and to analysts' picks.
"""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.core.arrivals import surface
from seisproc.core.arrivals.network import stored
from seisproc.core.arrivals.posterior import Posterior
from seisproc.survey.spread import Spread

STORED = "confidence.npz"
OK = 0.6  # confidence from which a pick is `ok`; a wrong one costs more than a weak one
SUREST = 0.995  # no probability counts as more, or as less than 1 minus this


class Evidence(NamedTuple):
    """For each pick. The first four are log odds; three of them are 0 where stacks found it."""

    posterior: Array  # given the rest of the survey
    own: Array  # by the network alone
    neighbours: Array  # the network's, for the picks beside it in its shot
    support: Array  # of withheld traces, where stacks found it
    scatter: Array  # of the picks at its offset about what the others predict: periods, up to 1
    stacked: Array  # 1 or 0
    receiver: Array  # log odds: how often the network bears out a stacked pick's receiver


def evidence_of(
    picks: Posterior,
    predicted: surface.Prediction,
    live: Array,
    support: Array,
    spread: Spread,
    period: float,
) -> Evidence:
    own, alone = picks.own.probability, np.isnan(support)
    borne_out = own * (np.abs(picks.own.time - picks.time) < period / 4)
    by_receiver = np.bincount(spread.station, borne_out) / np.bincount(spread.station)
    return Evidence(
        posterior=alone * _log_odds(picks.probability),
        own=alone * _log_odds(own),
        neighbours=alone * _log_odds(surface.mean_along_shot(own, live, spread)),
        support=np.nan_to_num(_log_odds(support)),
        scatter=np.minimum(predicted.scatter / period, 1),
        stacked=1.0 - alone,
        receiver=~alone * _log_odds(by_receiver[spread.station]),
    )


def confidence(evidence: Evidence) -> Array:
    bias, *weights = stored(STORED)["weights"]
    return 1 / (1 + np.exp(-bias - np.dot(weights, evidence)))


def delay() -> float:
    """Periods by which analysts pick a clear onset later than the network does."""
    return float(stored(STORED)["delay"])


def _log_odds(probability: Array) -> Array:
    limited = np.clip(probability, 1 - SUREST, SUREST)
    return np.log(limited / (1 - limited))
