"""Distance along a line that may be crooked."""

import numpy as np
from scipy.spatial import KDTree

from seisproc.arrays import Array
from seisproc.methods.refraction_statics.traveltimes import Traveltimes
from seisproc.survey.stations import principal_axes

DETOUR = 0.2  # share by which the way along a line may differ from the offset
MOST_PICKS = 0.8  # the share of the picks for which that must hold


def chainage(times: Traveltimes) -> Array | None:
    """Metres along the receivers for each site, or None if the layout is no line.

    It is x itself on a straight line that runs east, and otherwise starts at 0.
    """
    plan = times.sites[:, :2]
    direction = principal_axes(plan)[:, 0]
    pegs = np.unique(plan[np.unique(times.receiver)], axis=0)
    pegs = pegs[np.argsort(pegs @ direction)]
    travelled = np.r_[0, np.cumsum(np.linalg.norm(np.diff(pegs, axis=0), axis=1))]
    heading = np.gradient(pegs, axis=0) if len(pegs) > 2 else np.tile(direction, (len(pegs), 1))
    heading /= np.linalg.norm(heading, axis=1, keepdims=True)
    nearest = KDTree(pegs).query(plan)[1]
    along = travelled[nearest] + np.sum((plan - pegs[nearest]) * heading[nearest], axis=1)
    detour = np.abs(np.abs(along[times.receiver] - along[times.source]) - times.offset)
    if np.mean(detour <= DETOUR * times.offset + times.spacing) < MOST_PICKS:
        return None
    return along - along.min() + (0 if np.ptp(plan[:, 1]) else plan[:, 0].min())
