"""Find the spacing, the direction, the lines and the stations of receivers from their positions."""

import numpy as np

from seisproc.arrays import Array, groups, labels, spaced

RECORDS_MEASURED, RECEIVERS_MEASURED = 8, 200  # enough for a median, at any size of survey
DIRECTIONS_TRIED = 100
# Distances between doubled angles on the unit circle: steps within 20 and 49 degrees of each other.
ALIKE, NOT_ACROSS = 0.7, 1.5
# In station spacings:
SAME_PLACE = 0.25  # how far a position may wander between shots
WIDEST_STATION = 0.8
BETWEEN_LINES = 0.6  # the least gap across the lines that parts two of them
WIDEST_LINE = 2.0  # receivers that spread further across one are scattered nodes
FULL_STEP = 0.9
SIDEWAYS_SHARE = 0.1  # of the steps between receivers abreast, from which a layout is areal


def nearest_steps(shot: Array, receiver: Array) -> Array:
    """The vector from some receivers to the nearest other one of the same record."""
    records = groups(shot)
    steps = [np.zeros((0, 2))]
    for n in spaced(len(records), RECORDS_MEASURED):
        places = np.unique(receiver[records[n]], axis=0)
        apart = places[spaced(len(places), RECEIVERS_MEASURED), None] - places
        distance = np.hypot(apart[..., 0], apart[..., 1])
        nearest = np.where(distance > 0, distance, np.inf).argmin(axis=1)
        steps.append(apart[np.arange(len(apart)), nearest][: len(places) - 1])
    return np.concatenate(steps)


def commonest_direction(steps: Array) -> Array:
    """A unit vector along most of the steps. Angles are doubled so that opposite steps agree."""
    if not len(steps):
        return np.array([1.0, 0.0])
    turns = np.exp(2j * np.arctan2(steps[:, 1], steps[:, 0]))
    tried = turns[spaced(len(turns), DIRECTIONS_TRIED)]
    votes = (np.abs(tried[:, None] - turns) < ALIKE).sum(axis=1)
    along = np.abs(turns - tried[votes.argmax()]) < NOT_ACROSS
    angle = np.angle(turns[along].sum()) / 2
    return np.array([np.cos(angle), np.sin(angle)])


def main_direction(vectors: Array) -> Array:
    """The unit vector in plan along which `vectors` mostly lie, eastward or else northward."""
    direction = np.linalg.eigh(vectors[:, :2].T @ vectors[:, :2])[1][:, -1]
    return direction * (np.sign(direction[0].round(9)) or np.sign(direction[1]))


def principal_axes(plan: Array) -> Array:
    """Columns along and across the longest extent of some places."""
    east, north = main_direction(plan - plan.mean(axis=0))
    return np.array([[east, -north], [north, east]])


def is_areal(along: Array, across: Array, spacing: float) -> bool:
    """Whether a record's receivers stand side by side, too close together to be one line."""
    abreast = np.round(along / spacing / 2)
    sideways = np.abs(np.diff(across[np.lexsort((across, abreast))]))
    as_one_line = FULL_STEP * spacing * (len(along) - 1)
    folded = len(along) > 3 and np.ptp(along) + np.ptp(across) < as_one_line
    return bool(folded and np.mean(sideways > FULL_STEP * spacing) > SIDEWAYS_SHARE)


def clusters(values: Array, gap: float, widest: float = np.inf) -> Array:
    """Number values that lie within `gap` of the next, in clusters no wider than `widest`."""
    distinct, rank = np.unique(values, return_inverse=True)
    begins = np.diff(distinct, prepend=-np.inf) > gap
    cluster = np.cumsum(begins) - 1
    from_first = distinct - distinct[begins][cluster]
    return labels(cluster, from_first // widest)[rank]
