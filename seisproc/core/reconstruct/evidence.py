"""Which traces are shown to hold erratic noise. A misfit alone does not show it.

Ground roll, aliased events and the traces beside a source fit no few plane waves, yet their energy
lies at the times and frequencies of their neighbours'. So does a loud geophone's. Noise does not.
"""

import numpy as np
import scipy

from seisproc.arrays import Array, Samples
from seisproc.core.numerics.filters import power, smooth
from seisproc.core.reconstruct.erratic import among_neighbours, on_both_sides
from seisproc.core.reconstruct.solver import PlaneWaves

REJECTED = 0.2  # a cell of lower weight is suspect
FOREIGN = 10.0  # times the energy that the neighbours and the trace's own gain explain
FOREIGN_SHARE = 0.1  # of a trace's energy, in such cells
PREDICTABLE = 0.25  # share of the neighbours' energy that the model may miss, and still be a judge
STRANGER = 0.5  # share of a trace's energy that is unlike such a model, at any gain
SUSPECT_SHARE = 0.25  # of a trace's energy, rejected
ROUGH = 0.25  # share of the withheld traces' sound energy that is missed, in a rough record
NEAR = 1.5  # times the usual level, from which a trace is near the source
AT_SOURCE = 2  # traces on either side of the loudest place
VOUCHED = 2  # times an adjacent trace's energy
MOST_CHANGE, UNUSUAL = 0.25, 3  # share of a trace's energy; and times the usual trace's share


def verdicts(waves: PlaneWaves, blind: Array, held: Array, level: Array) -> tuple[Array, Array]:
    """The traces that hold erratic noise, and those that misfit badly.

    `blind` is the model made without the `held` traces, and `level` the fall of amplitude.
    """
    rejected = (waves.weights < REJECTED) & (waves.live > 0)
    energy, misfit = power(waves.cells), power(waves.cells - waves.model)
    total = _sum(energy) + 1e-30
    rough = (level > NEAR) | _is_rough(waves, blind, held)
    suspect = _sum(misfit * rejected) > SUSPECT_SHARE * total
    foreign = _sum(misfit * (rejected & _is_foreign(waves, energy, rough))) > FOREIGN_SHARE * total
    stranger = suspect & ~rough & _is_stranger(waves, energy, misfit)
    return (foreign | stranger) & ~_at_source(level), suspect


def _sum(cells: Array) -> Array:
    return cells.sum(axis=(-2, -1))


def _is_foreign(waves: PlaneWaves, energy: Array, rough: Array) -> Array:
    own = smooth(energy, -1)
    expected = smooth(among_neighbours(own, waves.weights**2), -2) + smooth(power(waves.model), -1)
    if rough.any():  # there one adjacent trace is enough to vouch for an event
        beside = smooth(on_both_sides(own, waves.live, np.maximum), -2, -1)
        expected += VOUCHED * rough[..., None, None] * beside
    say = np.sqrt(expected) + 1e-30
    gain = np.exp(_sum(say * np.log((own + 1e-30) / (expected + 1e-30))) / _sum(say))
    gain = np.maximum(gain, rough * _sum(own) / (_sum(expected) + 1e-30))
    return own > FOREIGN * np.maximum(gain, 1)[..., None, None] * expected


def _is_stranger(waves: PlaneWaves, energy: Array, misfit: Array) -> Array:
    """Unlike the model, where the neighbours are like it."""
    share = np.minimum(_sum(misfit) / (_sum(energy) + 1e-30), 1)[..., None, None]
    sound = np.mean(waves.weights, axis=(-2, -1), keepdims=True) ** 4
    around = among_neighbours(share, sound)[..., 0, 0]
    common = _sum(waves.cells * waves.model.conj()).real ** 2
    unlike = 1 - common / (_sum(energy) * _sum(power(waves.model)) + 1e-30)
    return (around < PREDICTABLE) & (unlike > STRANGER)


def _is_rough(waves: PlaneWaves, blind: Array, held: Array) -> bool:
    """Whether the record changes so fast that even its sound traces cannot be foretold."""
    sound = waves.weights[held] ** 2
    missed = _sum(power(waves.cells[held] - blind[held]) * sound)
    shares = missed / (_sum(power(waves.cells[held]) * sound) + 1e-30)
    return bool(len(shares) and np.quantile(shares, 0.25) > ROUGH)


def _at_source(level: Array) -> Array:
    """No other trace is like these, so nothing can be shown against them."""
    loudest = (level == level.max()) & (level > NEAR)
    return (
        scipy.ndimage.binary_dilation(loudest, iterations=AT_SOURCE) if loudest.any() else loudest
    )


def overridden(data: Samples, estimate: Samples, live: Array) -> Array:
    """Traces that the estimate changes far more than the rest, as it does a faint geophone's."""
    share = power(estimate - data).sum(axis=-1) / (power(data).sum(axis=-1) + 1e-30)
    return live & (share > max(MOST_CHANGE, UNUSUAL * float(np.median(share[live]))))
