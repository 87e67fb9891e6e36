"""Fill gaps by plane waves or by kriging, in the proportion that the withheld traces choose."""

import numpy as np

from seisproc.arrays import Array, Samples
from seisproc.methods.reconstruction.holdout import Solution, is_regular
from seisproc.methods.reconstruction.kriging import kriged
from seisproc.methods.reconstruction.scales import mean_period

# Kriging's usual share on field records, and how hard the unpredicted energy draws it to that.
USUAL_SHARE, PULL = 0.6, 0.3
WORTHWHILE = 0.25, 0.5  # kriging is slow, so it fades out where its best share is so small
FEWEST_KNOWN = 3
SLIGHTLY_EDITED = 0.1  # share of its signal; such a withheld trace can still judge


def with_kriging(
    data: Samples, waves: Solution, live: Array, held: Array, places: Array | None
) -> Solution:
    """The plane waves' solution, with better predictions of the missing and withheld traces."""
    known, regular = live & ~waves.dropped, is_regular(live)
    period = mean_period(waves.estimate[known])
    if live.ndim > 1:
        return _in_cube(waves, known, held, period) if regular else waves
    if known.all():
        return waves
    places = np.arange(len(live), dtype=float) if places is None else places
    sound = live & (waves.edited <= SLIGHTLY_EDITED)
    judges, unseen = held & sound, np.where(sound[:, None], data, waves.blind)
    guess = _kriged(unseen, known & ~held, judges, places, period)
    # Plane waves fit the live traces of a regular mask at a false dip too, and no holdout shows it.
    share = 1.0 if regular else _kriging_share(data[judges], waves.blind[judges], guess)
    blind, estimate = waves.blind.copy(), waves.estimate.copy()
    blind[judges] += share * (guess - blind[judges])
    if share > 0:
        guess = _kriged(estimate, known, ~known, places, period)
        estimate[~known] += share * (guess - estimate[~known])
    return waves._replace(estimate=estimate, blind=blind)


def _kriging_share(recorded: Samples, waves: Samples, kriging: Samples) -> float:
    """By least squares on the withheld traces, each at unit size."""
    size = np.maximum(recorded.std(axis=1), kriging.std(axis=1))[:, None]
    difference, missed = (kriging - waves) / size, (recorded - waves) / size
    apart = np.sum(difference**2) + 1e-30
    best = np.sum(difference * missed) / apart
    doubt = PULL * np.sum((missed - best * difference) ** 2)
    share = min((apart * best + doubt * USUAL_SHARE) / (apart + doubt), 1)
    return float(share * np.interp(best, WORTHWHILE, (0, 1)))


def _kriged(samples: Samples, known: Array, wanted: Array, places: Array, period: float) -> Samples:
    """Geophones differ in their coupling, so shapes and sizes are interpolated apart."""
    size = samples.std(axis=1)
    known = known & (size > 0)
    if known.sum() < 2 or not wanted.any():
        return samples[wanted]
    shapes = kriged(samples[known] / size[known, None], places[known], places[wanted], period)
    sizes = np.exp(np.interp(places[wanted], places[known], np.log(size[known])))
    return shapes * sizes[:, None].astype(np.float32)


def _in_cube(waves: Solution, known: Array, held: Array, period: float) -> Solution:
    """Regular gaps are filled along inlines and crosslines."""
    blind = _along_both(waves.blind, known & ~held, held, period)
    return waves._replace(estimate=_along_both(waves.estimate, known, ~known, period), blind=blind)


def _along_both(samples: Samples, known: Array, wanted: Array, period: float) -> Samples:
    """The second pass reaches the traces that have no recorded one in either direction."""
    samples = samples.copy()
    for _ in range(2):
        total, count = np.zeros_like(samples), np.zeros(known.shape, np.float32)
        for line in [*np.ndindex(len(known)), *(np.s_[:, n] for n in range(known.shape[1]))]:
            own = (wanted & ~known)[line]
            if own.any() and known[line].sum() >= FEWEST_KNOWN:
                places = np.arange(len(own), dtype=float)
                total[line][own] += _kriged(samples[line], known[line], own, places, period)
                count[line][own] += 1
        samples[count > 0] = total[count > 0] / count[count > 0, None]
        known = known | (count > 0)
    return samples
