"""The one rule for erratic noise, on cells (trace..., frame, frequency).

    weight = usual / (usual + noise)

`usual` is the misfit of the neighbouring traces, each predicted from the others. `noise` is a
trace's own misfit, where that is far above what is expected: at one frequency at all times (hum,
swell, a swamped trace), or at one time across a band (a burst or spike). Where nothing can be
predicted the misfit is the trace itself, so the same rule then compares energies.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array
from seisproc.core.numerics.filters import power, running_mean, smooth

NEIGHBOURS = {1: 21, 2: 7}  # traces along each axis that say what is usual
FLOOR_NEIGHBOURS, FLOOR_QUANTILE = 25, 0.3  # low, since swell can cover half of a cable's length
# Times the usual misfit at which a patch begins to count as noise. At twice that it counts in full.
STEADY, BURST = 4.0, 3.0
BURST_BAND = 17  # frequencies, over which chance averages out
SAFETY = 2.0  # noise is taken at twice its estimate: leaving it in costs more than overdoing it
ADJACENT = 2.0  # a misfit up to this many times that of both adjacent traces is a steep event
MISPREDICTED = 0.3  # share of the predicted energy that even a sound trace may miss by
FAINT = 0.015  # share of a frame's strongest misfits; no fainter cell proves a burst
# A trace is edited only if its noise outweighs these shares of its neighbours' misfit and energy.
TOLERATED_MISFIT, TOLERATED_ENERGY = 0.4, 0.25
LEAST_SOUND = 0.2  # share of its signal; a trace that keeps less counts as replaced whole
LAST_FRAMES = np.s_[..., -2:, :]  # those that reach past the end of the trace
TINY = 1e-20  # for data scaled to peaks near 1


class Record(NamedTuple):
    cells: Array
    coverage: Array  # (trace..., frame, 1): the share of each frame that is recorded, and not muted
    at_source: Array  # for each trace


def signal_shares(record: Record, model: Array, misfit: Array, live: Array, before: Array) -> Array:
    """Each cell's weight, ``usual / (usual + noise)``: 1 if it is sound, and 0 if it is dead.

    `misfit` is the energy that the `model` misses without the cell's own help, and `before` the
    weights so far, which keep erratic neighbours from counting as usual.
    """
    usual = among_neighbours(misfit, before**2)
    usual = 0.5 * (usual + smooth(usual, -1, -2)) + TINY
    steady = steady_noise(misfit, live, record.coverage)
    return live * _shares(record, model, misfit, usual, steady, before)


def _shares(
    record: Record, model: Array, misfit: Array, usual: Array, steady: Array, before: Array
) -> Array:
    noise = steady + _bursts(record, model, misfit, usual, steady, before)
    noise *= _worth_editing(record.cells, misfit * noise / (usual + noise), usual, before)
    return usual / (usual + noise)


def first_shares(record: Record, live: Array) -> Array:
    """Weights to start from, where there is no model yet and no cell is known to be sound."""
    energy = misfit_of(record.cells)
    steady = steady_noise(energy, live, record.coverage)
    quiet = live * record.coverage * (steady.sum(axis=-2, keepdims=True) == 0)
    typical = np.exp(among_neighbours(np.log(energy), quiet + 1e-6 * live))
    return live * _shares(record, np.zeros_like(energy), energy, SAFETY * typical, steady, live)


def sound_share(estimate: Array, weights: Array) -> Array:
    """For each trace, the share of its signal that is still as recorded."""
    signal = among_neighbours(power(estimate), weights) + 1e-30
    return np.asarray(by_trace(weights * signal) / by_trace(signal))[..., 0, 0]


def misfit_of(residual: Array) -> Array:
    return smooth(power(residual), -1) + TINY


def among_neighbours(values: Array, weights: Array) -> Array:
    """Weighted mean over nearby traces."""
    space_axes = values.ndim - 2
    total = values * weights
    for axis in range(space_axes):
        total = running_mean(total, NEIGHBOURS[space_axes], axis)
        weights = running_mean(weights, NEIGHBOURS[space_axes], axis)
    return total / np.maximum(weights, 1e-12)


def by_trace(values: Array) -> Array:
    return values.sum(axis=(-2, -1), keepdims=True)


def steady_noise(misfit: Array, live: Array, coverage: Array) -> Array:
    """Energy that lasts the whole trace, where its quietest times are far above its neighbours'."""
    floor = _low_mean(misfit / (coverage + 1e-9), coverage**2 + 1e-9)
    noise = _beyond(floor / _usual_floor(floor, live), STEADY) * SAFETY * floor
    smeared = running_mean(noise, BURST_BAND, -1)  # as it is in a frame that cuts it off
    return coverage * (noise + np.maximum(1 - coverage, 0) * smeared)


def _low_mean(values: Array, weights: Array) -> Array:
    """The mean of order -1/2 over time, which loud moments hardly raise."""
    inverse = weights.swapaxes(-1, -2) @ (1 / np.sqrt(values))
    return np.square(weights.sum(axis=-2, keepdims=True) / inverse)


def _usual_floor(floor: Array, live: Array) -> Array:
    known = np.flatnonzero(live)
    count = min(FLOOR_NEIGHBOURS, len(known))
    nearby = sliding_window_view(floor.reshape(live.size, -1)[known], count, axis=0)
    low = np.sort(nearby)[..., int(FLOOR_QUANTILE * count)]
    first = np.searchsorted(known, np.arange(live.size)) - count // 2
    return low[first.clip(0, len(low) - 1)].reshape(floor.shape)


def _beyond(ratio: Array, bar: float) -> Array:
    """0 up to the bar, and 1 from twice the bar."""
    return np.clip(ratio / bar - 1, 0, 1)


def _bursts(
    record: Record, model: Array, misfit: Array, usual: Array, steady: Array, before: Array
) -> Array:
    """Energy that is brief, and that neither a steep event nor a loud geophone explains."""
    predicted, sound, neighbours = power(model), misfit * before, _live_neighbours(before)
    modelled = _by_frame(predicted) + TINY
    no_burst = np.minimum(before * (1 + steady / usual), 1)
    own = modelled + _by_frame(np.maximum(misfit - steady, 0) * no_burst)
    beside = modelled + _in_both(_by_frame(sound), *neighbours[1:3])
    gain = np.maximum(_low_mean(own / beside, np.sqrt(beside)) / ADJACENT, 1)
    explained = gain * np.maximum(usual, ADJACENT * _passing(sound, neighbours)) + steady
    explained += MISPREDICTED * among_neighbours(predicted, before)
    explained += FAINT * np.sqrt(_by_frame(usual**2))
    ratio = running_mean(misfit / explained, BURST_BAND, -1)
    suspect = ~_source_pulse(record.at_source, modelled + _by_frame(usual))
    return _beyond(ratio, BURST) * (np.float32(SAFETY) * suspect) * smooth(misfit, -1)


def _passing(energy: Array, neighbours: Array) -> Array:
    """The energy that both sides of a trace have at about the same time, as a steep event does.

    It leaves the record on one side, so in the last frames two traces on either side will do.
    """
    energy = smooth(energy, -2)
    shared = _in_both(energy, *neighbours[1:3])
    for one_side in neighbours[:2], neighbours[2:]:
        leaving = _in_both(energy[LAST_FRAMES], *one_side)
        shared[LAST_FRAMES] = np.maximum(shared[LAST_FRAMES], leaving)
    return shared


def _by_frame(values: Array) -> Array:
    return np.asarray(np.einsum("...f->...", values))[..., None]  # five times faster than a sum


def _live_neighbours(weights: Array) -> Array:
    """For each trace, the two nearest live ones before it and the two after."""
    live = by_trace(weights).ravel() > 0
    known, place = np.flatnonzero(live), np.arange(len(live))
    before, after = np.searchsorted(known, place) + 1, np.searchsorted(known, place, "right") + 2
    return np.pad(known, 2, "reflect")[[before - 1, before, after, after + 1]]


def _in_both(energy: Array, one: Array, other: Array) -> Array:
    """The lesser energy of two neighbours of each trace."""
    flat = energy.reshape(len(one), -1)
    return np.minimum(flat[one], flat[other]).reshape(energy.shape)


def _source_pulse(at_source: Array, expected: Array) -> Array:
    """The frames that hold the shot itself. It is a burst that no other trace shares."""
    arrived = np.cumsum(expected, axis=-2) - expected
    return at_source[..., None, None] & (arrived < by_trace(expected) / 2)


def _worth_editing(cells: Array, removed: Array, usual: Array, before: Array) -> Array:
    """For each trace, from 0 to 1. Good traces differ, and a prediction would be no better."""
    sound = before.mean(axis=(-2, -1), keepdims=True) ** 8  # so that a burst disqualifies a trace
    energy = among_neighbours(by_trace(power(cells)), sound)
    tolerated = TOLERATED_MISFIT * by_trace(usual) + TOLERATED_ENERGY * energy
    return _beyond(by_trace(removed) / tolerated, 1)
