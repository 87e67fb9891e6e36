"""What the residuals say of the survey itself: wrong positions, and parts that stand apart."""

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import connected_components

from seisproc.arrays import Array
from seisproc.core.numerics.robust import robust_scale
from seisproc.methods.refraction_statics.section import in_boreholes
from seisproc.methods.refraction_statics.selection import Outcome
from seisproc.methods.refraction_statics.traveltimes import Traveltimes
from seisproc.survey.stations import principal_axes

FEWEST_A_SIDE = 9  # picks
FACING = 0.7  # cosine within which a ray runs along an axis
OUTSTANDING = 6.0  # times what the other stations show
LEAST_MOVE = 0.4  # station spacings
REVERSED = 0.25  # share of the receivers that must be shot from both sides


def moves(outcome: Outcome, of_sources: bool, velocity: float) -> Array:
    """(site, 2): metres from each stated place to the likelier one; 0 where nothing is amiss.

    Times on one side of a misplaced station are late, and on the other early.
    """
    times = outcome.times
    own, other = (times.source, times.receiver)[:: 1 if of_sources else -1]
    plan = times.sites[:, :2]
    towards = (plan[other] - plan[own]) / np.maximum(times.offset, times.spacing)[:, None]
    found = np.zeros_like(plan)
    for axis in principal_axes(plan).T:
        ahead, behind = (
            _medians(outcome.residual[side], own[side], len(plan))
            for side in (towards @ axis > FACING, towards @ axis < -FACING)
        )
        move = velocity * (behind - ahead) / 2
        bar = max(OUTSTANDING * robust_scale(move), LEAST_MOVE * times.spacing)
        found += np.outer(np.where(np.abs(move) > bar, move, 0), axis)
    return found


def _medians(values: Array, site: Array, count: int) -> Array:
    medians = np.full(count, np.nan)
    if len(enough := np.flatnonzero(np.bincount(site, minlength=count) >= FEWEST_A_SIDE)):
        medians[enough] = ndimage.median(values, site, enough)
    return medians


def pick_scatter(times: Traveltimes) -> float:
    """The picks' standard deviation, with no model: about the line through their neighbours."""
    order = np.lexsort((times.receiver, times.shot))
    time, distance, shot = times.time[order], times.distance[order], times.shot[order]
    before, after = np.diff(distance)[:-1], np.diff(distance)[1:]
    usable = (shot[2:] == shot[:-2]) & (before * after > 0)
    share = before[usable] / (before + after)[usable]
    line = (1 - share) * time[:-2][usable] + share * time[2:][usable]
    return robust_scale(time[1:-1][usable] - line) / np.sqrt(1.5) if usable.any() else np.inf


def separate_parts(times: Traveltimes) -> int:
    """How many groups of sites there are that no pick joins to one another."""
    shape = len(times.sites), len(times.sites)
    joined = sparse.coo_array((np.ones(len(times)), (times.source, times.receiver)), shape)
    return len(np.unique(connected_components(joined, directed=False)[1][times.source]))


def is_reversed(outcome: Outcome) -> bool:
    """From one side alone, a refractor's dip cannot be told from its velocity."""
    times, along = outcome.times, outcome.along
    if along is None or in_boreholes(times):
        return True
    ahead = along[times.receiver] > along[times.source]
    both = np.intersect1d(times.receiver[ahead], times.receiver[~ahead])
    return len(both) > REVERSED * len(np.unique(times.receiver))
