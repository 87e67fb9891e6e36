"""Withhold some recorded traces, and see how well a solver predicts them."""

from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.robust import snr_db

SHARE = 0.06  # of the live traces: enough for a median, and too few to harm the fit
FEWEST_HELD, FEWEST_LIVE = 2, 12


class Solution(NamedTuple):
    estimate: Samples
    blind: Samples  # the estimate made without the withheld traces
    erratic: Array
    changes: list[float]  # relative change of the estimate at each step


def withheld(live: Array) -> Array:
    """A few evenly spread live traces."""
    held, places = np.zeros(live.size, bool), np.flatnonzero(live)
    if len(places) >= FEWEST_LIVE:
        count = max(round(SHARE * len(places)), FEWEST_HELD)
        middles = (np.arange(count) + 0.5) * len(places) / count
        held[places[middles.astype(int)]] = True
    return held.reshape(live.shape)


def score(data: Samples, blind: Samples, held: Array) -> float:
    """The median signal-to-noise ratio of the withheld traces, in dB; NaN if there are none."""
    pairs = zip(data[held], blind[held])
    scores = [snr_db(recorded, guess) for recorded, guess in pairs if recorded.any()]
    return float(np.median(scores)) if scores else np.nan
