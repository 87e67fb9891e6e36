"""Refuse arguments that are likely slips."""

import numpy as np
from numpy.typing import ArrayLike

from seisproc.arrays import Array, Samples
from seisproc.errors import InputError


def checked(samples: ArrayLike, *dimensions: int) -> Samples:
    data = np.asarray(samples, np.float32)
    if data.ndim not in dimensions or not data.size or not np.isfinite(data).all():
        axes = " or ".join(map(str, dimensions))
        raise InputError(f"samples must be finite, with {axes} axes and time last")
    return data


def check_interval(interval: float) -> None:
    if not 0 < interval < 1:
        raise InputError(
            f"the sample interval must be in seconds, between 0 and 1, not {interval!r}"
        )


def in_plan(positions: ArrayLike | None, count: int) -> Array:
    """Positions as (trace, 2), from x alone or from x and y."""
    places = np.asarray(positions, float)
    if places.shape not in ((count,), (count, 2)):
        raise InputError("source and receiver must hold x, or x and y, for each trace")
    return places if places.ndim == 2 else np.outer(places, [1, 0])
