"""Two small U-Nets that say where the first arrival is, run with numpy. `training/` makes them.

Pictures are (trace, cell, channel). Each level halves both axes of the one above.
"""

from functools import cache
from importlib import resources
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array

Layers = dict[str, Array]


class Network(NamedTuple):
    weights: str  # the name of their file
    widths: tuple[int, ...]  # channels at each level

    @property
    def cell_multiple(self) -> int:
        return FOLD * self.trace_multiple

    @property
    def trace_multiple(self) -> int:
        return int(2 ** (len(self.widths) - 1))


class Outputs(NamedTuple):
    """For each trace and cell. All but the first two hold if the arrival is there."""

    onset: Array  # evidence that a wavelet begins there
    centre: Array  # evidence that a two-sided wavelet is centred there
    log_period: Array  # over the period that the image assumed
    two_sided: Array  # log odds
    upward: Array  # log odds that the first lobe, or the centre, is positive
    log_snr: Array  # of the trace's own arrival, in amplitude


WHOLE = Network("whole.npz", (32, 48, 64, 96))  # for whole records
WINDOW = Network("window.npz", (16, 32, 64))  # for a few periods round a guide
FOLD = 4  # cells that the first level takes as one
CACHED = 32_000  # values convolved at a time, so that their patches stay in the cache


@cache
def stored(name: str) -> Layers:
    with resources.files(__package__).joinpath(name).open("rb") as file, np.load(file) as stored:
        return {name: stored[name].astype(np.float32) for name in stored}


def infer(network: Network, image: Array) -> Array:
    """(trace, cell, output). The image's cells must be a multiple of the network's."""
    (traces, cells, _), layers = image.shape, stored(network.weights)
    if short_by := -traces % network.trace_multiple:
        image = np.pad(image, ((0, short_by), (0, 0), (0, 0)))
    x = _relu(_convolved(image.reshape(len(image), cells // FOLD, -1), layers, "enter"))
    skipped, levels = [], range(1, len(network.widths))
    for level in levels:
        skipped.append(x)
        x = _block(_relu(_mixed(_folded(x), layers, f"down{level}")), layers, f"encode{level}")
    x = _with_context(x, layers)
    for level in reversed(levels):
        x = _unfolded(_mixed(x, layers, f"up{level}"))
        x = _block(x + skipped.pop(), layers, f"decode{level}")
    return _mixed(x, layers, "leave").reshape(len(image), cells, -1)[:traces]


def _relu(x: Array) -> Array:
    return np.maximum(x, 0, out=x)


def _mixed(x: Array, layers: Layers, name: str) -> Array:
    """The same linear mix of channels at every place."""
    mixed = x.reshape(-1, x.shape[-1]) @ layers[f"{name}.weight"]
    mixed += layers[f"{name}.bias"]
    return mixed.reshape(*x.shape[:2], -1)


def _convolved(x: Array, layers: Layers, name: str) -> Array:
    """Three traces by three cells: each place's patch is a row of a matrix product."""
    traces, cells, channels = x.shape
    padded = np.zeros((traces + 2, cells + 2, channels), np.float32)
    padded[1:-1, 1:-1] = x
    patches = sliding_window_view(padded.reshape(traces + 2, -1), (3, 3 * channels))[:, ::channels]
    weight, at_once = layers[f"{name}.weight"], CACHED // x[0].size + 1
    total = np.empty((traces, cells * weight.shape[1]), np.float32)
    for first in range(0, traces, at_once):
        some = slice(first, first + at_once)
        rows = patches[some].reshape(-1, len(weight))
        np.matmul(rows, weight, out=total[some].reshape(len(rows), -1))
    total += np.tile(layers[f"{name}.bias"], cells)
    return total.reshape(traces, cells, -1)


def _block(x: Array, layers: Layers, name: str) -> Array:
    return x + _convolved(_relu(_convolved(x, layers, f"{name}a")), layers, f"{name}b")


def _with_context(x: Array, layers: Layers) -> Array:
    """Add what each place cannot see: the most that came earlier, and the whole gather's most."""
    earlier = np.maximum.accumulate(x, axis=1)
    whole = np.broadcast_to(earlier[:, -1].mean(axis=0), x.shape)
    context = _relu(_mixed(np.concatenate([x, earlier, whole], -1), layers, "recall"))
    return x + _mixed(context, layers, "advise")


def _folded(x: Array) -> Array:
    blocks = x.reshape(len(x) // 2, 2, x.shape[1] // 2, -1).swapaxes(1, 2)
    return blocks.reshape(*blocks.shape[:2], -1)


def _unfolded(x: Array) -> Array:
    blocks = x.reshape(*x.shape[:2], 2, -1).swapaxes(1, 2)
    return blocks.reshape(2 * len(x), 2 * x.shape[1], -1)
