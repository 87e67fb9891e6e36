"""Shots and receivers whose polarity is reversed."""

import numpy as np

from seisproc.arrays import Array
from seisproc.survey.spread import Spread

REVERSED = -0.4  # mean vote, from -1 to 1
DOUBT = 1.0  # votes for the usual polarity that any shot or station begins with


def polarities(upward: Array, confidence: Array, spread: Spread) -> tuple[Array, Array]:
    """For each trace, -1 if its shot is turned over; and the same for its receiver."""
    by_shot = _vote(upward, confidence, spread.shot)
    return by_shot, _vote(upward * by_shot, confidence, spread.station)


def _vote(ballot: Array, say: Array, label: Array) -> Array:
    mean = (np.bincount(label, ballot * say) + DOUBT) / (np.bincount(label, say) + DOUBT)
    return np.where(mean < REVERSED, np.float32(-1), np.float32(1))[label]
