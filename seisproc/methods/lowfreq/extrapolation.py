"""Log impedance between the wells: their logs, carried along the reflectors and blended.

A well's own trace is carried with its log. Where that trace still looks like the data, the beds
have not changed, and the log holds.
"""

from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array, Samples
from seisproc.methods.lowfreq.impedance import trend
from seisproc.methods.lowfreq.model import Guide, Known, Logs, gain, odds
from seisproc.methods.lowfreq.reflectors import Dips, local_match
from seisproc.methods.lowfreq.tracking import carried
from seisproc.methods.lowfreq.wavelet import Wavelet, whitening

MATCH_PERIODS, MATCH_TRACES = 12, 5  # over which a carried trace is compared with the data
NEAR = 100  # traces; nearer than this to a well, a cycle has hardly had room to slip
LEAST_WEIGHT = 0.02  # even where a log does not match, or it would come and go along the line
STIFFNESS = 8.0  # along the reflectors, so that a slipped cycle leaves no step
UNLOGGED = 1e-6  # the weight of a log beyond its ends


class Extrapolation(NamedTuple):
    trend: Samples  # of log impedance, from the logs and the velocities
    detail: Samples  # the rest, scaled by its trust
    weight: Samples  # against other predictions
    share: Samples  # of the full level that the detail has; 0 beyond the logs
    covered: Samples  # 1 where any log reaches


def extrapolate(data: Samples, wavelet: Wavelet, known: Known) -> Extrapolation:
    white = wavelet.axis.filter(data, whitening(wavelet.spectrum))
    trends, closeness, details, weights, shares, logged = np.zeros((6, *data.shape), np.float32)
    for well in known.wells:
        logs = Logs(*carried(well.knots, *well.logs))
        covered = logs.covered.clip(0, 1)
        trust = _trust(well, logs.trace, white, wavelet.period)
        weight = (odds(trust) + LEAST_WEIGHT) * covered + UNLOGGED
        details += weight * gain(trust) * covered * logs.detail
        shares += weight * gain(trust) * covered
        weights += weight
        logged = np.maximum(logged, covered)
        close = (covered + UNLOGGED) / np.square(1 + well.distance)
        trends += close * logs.trend
        closeness += close
    trends /= closeness
    if known.from_velocity is not None:
        trends += trend(known.from_velocity, wavelet.axis.interval)
    dips = Dips(white, wavelet.period)
    trends, details = (dips.smooth(one, STIFFNESS) for one in (trends, details / weights))
    return Extrapolation(trends, details, weights, shares / weights, logged)


def _trust(well: Guide, trace: Samples, white: Samples, period: float) -> Array:
    """The correlation that is expected of the carried log with the truth.

    It is 1 at the well. Far away it is the share of the data that the well's trace explains.
    """
    likeness = local_match(trace, white, MATCH_PERIODS * period)
    likeness = scipy.ndimage.uniform_filter(likeness, [MATCH_TRACES] * (white.ndim - 1) + [1])
    far = well.distance / (well.distance + NEAR)
    return well.nearness * np.square(likeness) ** far
