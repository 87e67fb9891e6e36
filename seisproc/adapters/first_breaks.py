"""First arrivals: `svi`, `pick`, and the statics that follow from them."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from seisproc import methods
from seisproc.adapters import warn
from seisproc.arrays import Array, Samples
from seisproc.core.numerics.sinc import delay
from seisproc.errors import InputError
from seisproc.io.seismic.arrays import check_interval, checked
from seisproc.io.seismic.reader import Survey
from seisproc.methods.picking.picks import Picks
from seisproc.methods.refraction_statics.corrections import Statics, Stations
from seisproc.methods.refraction_statics.traveltimes import GivenPicks
from seisproc.settings import (
    PickSettings,
    StaticsSettings,
    SviSettings,
)

AT_STATION = 0.15  # of the distance between stations, as in the command


def pick(
    samples: ArrayLike,
    interval: float,
    source: ArrayLike,
    receiver: ArrayLike,
    *,
    start: float = 0.0,
    settings: PickSettings | None = None,
) -> Picks:
    """First breaks of (trace, sample) data, in seconds after the shot.

    The arguments are those of `Survey.from_arrays`.
    """
    survey = Survey.from_arrays(checked(samples, 2), interval, source, receiver, start)
    result = methods.pick(survey, settings, workers=1)
    warn(result.warnings)
    return result.picks


def svi(
    samples: ArrayLike,
    interval: float,
    source: ArrayLike,
    receiver: ArrayLike,
    *,
    start: float = 0.0,
    settings: SviSettings | None = None,
) -> Samples:
    """The same traces with their head waves lifted out of noise.

    The arguments are those of `Survey.from_arrays`.
    """
    survey = Survey.from_arrays(checked(samples, 2), interval, source, receiver, start)
    result = methods.svi(survey, settings, workers=1)
    warn(result.warnings)
    return result.survey.samples


def statics(
    time: ArrayLike,
    source: ArrayLike,
    receiver: ArrayLike,
    *,
    uncertainty: ArrayLike = np.nan,
    source_depth: ArrayLike = np.nan,
    uphole: ArrayLike = np.nan,
    settings: StaticsSettings | None = None,
) -> Statics:
    """Refraction statics from first breaks, in seconds and metres.

    time, uncertainty, uphole : seconds; NaN where there is none
    source, receiver : x; x and z; or x, y and z for each time, in metres
    source_depth : metres below the ground
    """
    times = np.asarray(time, float)
    ends = _in_space(source, times), _in_space(receiver, times)
    extras = (np.broadcast_to(one, times.shape) for one in (uncertainty, 0, source_depth, uphole))
    result = methods.statics(GivenPicks(*ends, times, *extras), settings, workers=1)
    warn(result.warnings)
    return result.statics


def _in_space(positions: ArrayLike | None, times: Array) -> Array:
    given, axes = np.asarray(positions, float), {(): [0], (2,): [0, 2], (3,): [0, 1, 2]}
    if given.shape[:1] != times.shape or given.shape[1:] not in axes or np.isnan(given).any():
        raise InputError("source and receiver must hold x; x and z; or x, y and z for each time")
    places = np.zeros((len(times), 3))
    places[:, axes[given.shape[1:]]] = given.reshape(len(times), -1)
    return places


def shift(
    samples: ArrayLike,
    interval: float,
    statics: ArrayLike | Statics,
    source: ArrayLike | None = None,
    receiver: ArrayLike | None = None,
) -> Samples:
    """Each trace moved by its static in seconds; negative is earlier.

    With the result of `statics`, give each trace's `source` and `receiver` as they were to that.
    """
    check_interval(interval)
    data = checked(samples, 2).copy()
    if isinstance(statics, Statics):
        ends = zip((statics.sources, statics.receivers), (source, receiver))
        statics = sum(_static_at(stations, _in_space(end, data[:, 0])) for stations, end in ends)
    lag = np.asarray(statics, float) / interval
    if lag.shape != data.shape[:1] or not (np.abs(lag) < data.shape[1]).all():
        raise InputError("each trace needs a static in seconds that is shorter than the trace")
    delay(data, lag)
    return data


def _static_at(stations: Stations, places: Array) -> Array:
    tree = scipy.spatial.KDTree(stations.position)
    distance, nearest = tree.query(places)
    spacing = np.median(tree.query(stations.position, [2])[0])
    if (distance > AT_STATION * spacing).any():
        raise InputError(f"the statics have no station at {places[distance.argmax()]}")
    return np.asarray(stations.static[nearest])
