"""Withhold recorded traces in the pattern of the real gaps, and see how well they are predicted."""

from typing import NamedTuple

import numpy as np
import scipy

from seisproc.arrays import Array, Samples, runs, spaced

SHARE = 0.06  # of the live traces: enough for a mean, and too few to harm the fit
FEWEST_HELD = 8  # where there is room
MOST_SHARE = 0.42  # of the live traces, however wide the gaps

WORST = 4.0  # error over a trace's energy; a faint trace beside loud ones counts no more
# A mask is periodic if one line of its spectrum holds this share, and this many times the mean.
LINE_SHARE, LINE_HEIGHT = 0.2, 20
FEWEST_MISSING, FEWEST_CYCLES = 8, 3  # in a pattern
LONELY = 0.1  # share of the live traces with a live one next to them, where a grid was made finer
POOR_DB = 3.0  # half of a filled trace's energy is then error
NO_SKILL_DB = 0.3  # a dead trace scores 0
DENOISING_DB = 4.0, 7.0  # from where a misfit may be noise, to where it surely is
WINDOWS = 12  # in a trace, so that loud ground roll does not speak for the quiet times
WIDE_GAP = 8  # traces, from which the middle of a gap is a guess


class Solution(NamedTuple):
    estimate: Samples
    blind: Samples  # the estimate made without the withheld traces
    edited: Array  # the share of each recorded trace's signal that was replaced by a prediction
    dropped: Array  # recorded traces of which too little is sound to keep any
    changes: list[float]  # relative change of the estimate at each step


def is_regular(live: Array) -> bool:
    """A periodic mask has a line in its spectrum, which copies every event to a false dip."""
    for axis in range(live.ndim):
        along = np.moveaxis(live, axis, 0)
        if len(along) > 2 and (along[1:] & along[:-1]).sum() < LONELY * live.sum():
            return True
    spectrum = np.abs(np.fft.fftn(live - live.mean())) ** 2
    has_line = spectrum.max() > max(LINE_SHARE, LINE_HEIGHT / live.size) * spectrum.sum()
    peak = np.unravel_index(spectrum.argmax(), live.shape)
    cycles = max(min(k, n - k) for k, n in zip(peak, live.shape))
    return bool(has_line and cycles >= FEWEST_CYCLES and (~live).sum() >= FEWEST_MISSING)


def withheld(live: Array) -> Array:
    if live.ndim == 1:
        return _on_line(live)
    for axis in (0, 1):  # whole lines are imitated by whole lines
        lines = np.asarray(live.any(axis=1 - axis))
        if (~lines).sum() * live.shape[1 - axis] > (~live).sum() / 2:
            return live & np.expand_dims(_on_line(lines, fewest=1), 1 - axis)
    return _in_plane(live)


def _on_line(live: Array, fewest: int = FEWEST_HELD) -> Array:
    """Gaps as wide as those that the missing traces lie in, and near them."""
    places, missing = np.flatnonzero(live), np.flatnonzero(~live)
    held, taken = np.zeros(len(live), bool), np.zeros(len(places), bool)
    widths = np.array([end - begin for begin, end in runs(missing) for _ in range(begin, end)])
    if not len(missing):
        missing, widths = places, np.ones(len(places), int)
    count = max(round(max(SHARE * len(places), fewest) / widths.mean()), min(fewest, 2))
    for n in ((np.arange(count) + 0.5) * len(missing) / count).astype(int):
        first, last = _imitation(places, taken, widths[n], int(missing[n]))
        if held.any() and (
            held.sum() + last - first - 1 > MOST_SHARE * len(places)
            or 2 * (places[last] - places[first]) <= widths[n]
        ):
            continue
        held[places[first + 1 : last]] = True
        taken[max(first - 1, 0) : last + 2] = True
    return held


def _imitation(places: Array, taken: Array, width: int, near: int) -> tuple[int, int]:
    """Two of the live `places` with about `width` between them, or two adjacent if none is free."""
    most = max(int(MOST_SHARE * len(places)), 1)
    first = np.arange(len(places) - 2)
    last = np.searchsorted(places, places[first] + width + 1).clip(first + 2, first + most + 1)
    last = np.minimum(last, len(places) - 1)
    used = np.r_[0, np.cumsum(taken)]
    mismatch = np.abs(np.log((places[last] - places[first] - 1) / width))
    distance = np.abs((places[first] + places[last]) / 2 - near) / places[-1]
    step = np.pad(np.diff(places), 1, constant_values=places[-1])
    cramped = np.maximum(step[first], step[last + 1]) > max(width, 2)  # by another wide gap
    cost = np.where(used[last] > used[first + 1], np.inf, 2 * mismatch + distance + cramped / 4)
    if not np.isfinite(cost).any():
        return 0, 1
    return int(cost.argmin()), int(last[cost.argmin()])


def _in_plane(live: Array) -> Array:
    """Scattered traces; or, where the missing ones lie deep in holes, one hole as deep."""
    held, places = np.zeros(live.shape, bool), np.flatnonzero(live)
    depth = scipy.ndimage.distance_transform_edt(~live)
    if not live.all() and np.median(depth[~live]) >= 2:
        room = scipy.ndimage.distance_transform_edt(np.pad(live, 1))[1:-1, 1:-1]
        from_middle = scipy.ndimage.distance_transform_edt(
            np.arange(live.size).reshape(live.shape) != room.argmax()
        )
        held = live & (from_middle < min(depth.max(), room.max() - 1))
    if not 0 < held.sum() <= MOST_SHARE * len(places):
        held[:] = False
        held.flat[places[spaced(len(places), round(SHARE * len(places)) + 3)[1:-1]]] = True
    return held


def score(data: Samples, blind: Samples, held: Array) -> float:
    """Signal-to-noise ratio in dB of the withheld traces, each at unit size; NaN if none."""
    energy = np.square(data[held], dtype=float).sum(axis=-1)
    error = np.square(data[held] - blind[held], dtype=float).sum(axis=-1)
    shares = error[energy > 0] / energy[energy > 0]
    return float(-10 * np.log10(shares.clip(1e-12, WORST).mean())) if len(shares) else np.nan


def denoising(data: Samples, blind: Samples, held: Array) -> float:
    """From 0 to 1. A misfit is random noise only where the prediction is good at most times."""
    starts = spaced(data.shape[-1], WINDOWS + 1)[:-1]
    squares = (np.square(x[held], dtype=float) for x in (data - blind, data))
    error, energy = (np.add.reduceat(x, starts, axis=-1) for x in squares)
    if not energy.any():
        return 0.0
    usual = -10 * np.log10(np.median(error[energy > 0] / energy[energy > 0]) + 1e-12)
    return float(np.interp(usual, DENOISING_DB, (0, 1)))


def guesses(live: Array, dropped: Array, score: float) -> Array:
    """The missing and the `dropped` traces that are better left dead."""
    return ~live | dropped if score < NO_SKILL_DB else in_wide_gap(live) & (score < POOR_DB)


def in_wide_gap(live: Array) -> Array:
    """The missing traces of gaps that are wide in every direction."""
    if live.ndim > 1:
        return scipy.ndimage.binary_opening(~live, np.ones((WIDE_GAP,) * live.ndim))
    gap = np.cumsum(live)
    return ~live & (np.bincount(gap, ~live)[gap] >= WIDE_GAP)
