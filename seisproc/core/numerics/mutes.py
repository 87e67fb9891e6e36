"""Top and bottom mutes: the zeros before a trace's first sample of data, and after its last."""

import numpy as np
import scipy

from seisproc.arrays import Array, Samples


def mute_edges(samples: Samples) -> tuple[Array, Array]:
    """The first sample of data, and the one past the last. Both are 0 on a dead trace."""
    nonzero = samples != 0
    top = nonzero.argmax(axis=-1)
    bottom = samples.shape[-1] - nonzero[..., ::-1].argmax(axis=-1)
    return top, bottom * nonzero.any(axis=-1)


def between(top: Array, bottom: Array, count: int) -> Array:
    """For traces of `count` samples, which of those lie between the edges."""
    place = np.arange(count, dtype=np.int32)
    return (place >= top.astype(np.int32)[..., None]) & (place < bottom.astype(np.int32)[..., None])


def unmuted(samples: Samples) -> Array:
    """False on dead traces and in mutes."""
    return between(*mute_edges(samples), samples.shape[-1])


def unmuted_when_filled(samples: Samples) -> Array:
    """False in mutes, with each dead trace taking its edges from its neighbours."""
    edges = mute_edges(samples)
    live = edges[1] > 0
    if live.ndim == 1:
        place = np.arange(len(live))
        top, bottom = (np.interp(place, place[live], edge[live]).round() for edge in edges)
    else:
        _, nearest = scipy.ndimage.distance_transform_edt(~live, return_indices=True)
        top, bottom = (edge[tuple(nearest)] for edge in edges)
    return between(top, bottom, samples.shape[-1])
