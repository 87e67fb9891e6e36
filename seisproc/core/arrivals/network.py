"""A small U-Net that says where the first arrival is, run with numpy. `training/` makes it.

Pictures are (trace, cell, channel). Each level halves both axes of the one above.
"""

from functools import cache
from importlib import resources

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisproc.arrays import Array

WIDTHS = (16, 32, 48, 64, 64)  # channels at each level
FOLD = 2  # cells that the first level takes as one
OUTPUTS = 3  # for each cell: evidence of the onset, log period in cells, evidence of two sides
TRACE_MULTIPLE = 2 ** (len(WIDTHS) - 2)  # the last level halves time alone
CELL_MULTIPLE = FOLD * 2 ** (len(WIDTHS) - 1)
WEIGHTS = "network.npz"
CACHED = 32_000  # values convolved at a time, so that their patches stay in the cache


@cache
def _weights() -> dict[str, Array]:
    with resources.files(__package__).joinpath(WEIGHTS).open("rb") as file, np.load(file) as stored:
        return {name: stored[name].astype(np.float32) for name in stored}


def shrinkage(level: int) -> tuple[int, int]:
    """How many traces and cells of the level above make one of this level."""
    return 2 if level < len(WIDTHS) - 1 else 1, 2


def infer(picture: Array) -> Array:
    """(trace, cell, output). The picture's cells must be a multiple of `CELL_MULTIPLE`."""
    traces, cells, _ = picture.shape
    padded = np.pad(picture, ((0, -traces % TRACE_MULTIPLE), (0, 0), (0, 0)))
    x = _relu(_convolved(padded.reshape(len(padded), cells // FOLD, -1), "enter"))
    skipped = []
    for level in range(1, len(WIDTHS)):
        skipped.append(x)
        x = _block(_relu(_mixed(_folded(x, *shrinkage(level)), f"down{level}")), f"encode{level}")
    x = _with_context(x)
    for level in range(len(WIDTHS) - 1, 0, -1):
        x = _unfolded(_mixed(x, f"up{level}"), *shrinkage(level))
        x = _block(x + skipped.pop(), f"decode{level}")
    return _mixed(x, "leave").reshape(len(padded), cells, OUTPUTS)[:traces]


def _relu(x: Array) -> Array:
    return np.maximum(x, 0, out=x)


def _mixed(x: Array, name: str) -> Array:
    """The same linear mix of channels at every place."""
    mixed = x.reshape(-1, x.shape[-1]) @ _weights()[f"{name}.weight"]
    mixed += _weights()[f"{name}.bias"]
    return mixed.reshape(*x.shape[:2], -1)


def _convolved(x: Array, name: str) -> Array:
    """Three traces by three cells: each place's patch is a row of a matrix product."""
    traces, cells, channels = x.shape
    padded = np.zeros((traces + 2, cells + 2, channels), np.float32)
    padded[1:-1, 1:-1] = x
    patches = sliding_window_view(padded.reshape(traces + 2, -1), (3, 3 * channels))[:, ::channels]
    weight, at_once = _weights()[f"{name}.weight"], CACHED // x[0].size + 1
    total = np.empty((traces, cells * weight.shape[1]), np.float32)
    for first in range(0, traces, at_once):
        some = slice(first, first + at_once)
        rows = patches[some].reshape(-1, len(weight))
        np.matmul(rows, weight, out=total[some].reshape(len(rows), -1))
    total += np.tile(_weights()[f"{name}.bias"], cells)
    return total.reshape(traces, cells, -1)


def _block(x: Array, name: str) -> Array:
    return x + _convolved(_relu(_convolved(x, f"{name}a")), f"{name}b")


def _with_context(x: Array) -> Array:
    """Add what each place cannot see: the most that came earlier, and the whole gather's most."""
    earlier = np.maximum.accumulate(x, axis=1)
    whole = np.broadcast_to(earlier[:, -1].mean(axis=0), x.shape)
    return x + _mixed(_relu(_mixed(np.concatenate([x, earlier, whole], -1), "recall")), "advise")


def _folded(x: Array, traces: int, cells: int) -> Array:
    blocks = x.reshape(len(x) // traces, traces, x.shape[1] // cells, -1).swapaxes(1, 2)
    return blocks.reshape(*blocks.shape[:2], -1)


def _unfolded(x: Array, traces: int, cells: int) -> Array:
    blocks = x.reshape(*x.shape[:2], traces, -1).swapaxes(1, 2)
    return blocks.reshape(len(x) * traces, x.shape[1] * cells, -1)
