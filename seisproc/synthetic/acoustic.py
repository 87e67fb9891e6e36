"""A shot over flat layers, by acoustic finite differences."""

import numpy as np
from scipy import ndimage

from seisproc.arrays import Array, Samples

CELL, STEP = 2.0, 2.5e-4  # metres and seconds: stable up to 4,800 m/s
BORDER, ABSORPTION = 60, 0.003  # cells of sponge, and its growth a cell: weak enough not to reflect
DEPTH_CELLS = 40
STENCIL = np.array([-1, 16, -30, 16, -1]) / 12  # the second derivative, to fourth order


def surface_traces(
    velocities: Array, bases: Array, force: Array, offset: Array, every: int
) -> Samples:
    """The pressure at each offset and every `every`th step, with `force` given for each step."""
    depth = CELL * (np.arange(2 * BORDER + DEPTH_CELLS) - BORDER + 0.5)
    velocity = velocities[np.searchsorted(bases, depth)]
    courant = ((velocity * STEP / CELL) ** 2).astype(np.float32)[:, None]
    width = int(offset.max() / CELL) + 2 * BORDER + 1
    sponge = np.exp(-_damping(len(depth))[:, None] - _damping(width)).astype(np.float32)
    now, before, surface = np.zeros_like(sponge), np.zeros_like(sponge), []
    for step, push in enumerate(force):
        if step % every == 0:
            surface.append(now[BORDER].copy())
        laplacian = ndimage.correlate1d(now, STENCIL, 0) + ndimage.correlate1d(now, STENCIL, 1)
        now, before = sponge * (2 * now - before + courant * laplacian), sponge * now
        now[BORDER, BORDER] += push
    return np.array(surface).T[BORDER + (offset / CELL).round().astype(int)]


def _damping(cells: int) -> Array:
    from_edge = np.minimum(np.arange(cells), np.arange(cells)[::-1])
    return (ABSORPTION * np.maximum(BORDER - from_edge, 0)) ** 2
