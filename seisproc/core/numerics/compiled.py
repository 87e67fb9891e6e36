"""The one way in which loops are compiled."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np

from seisproc.arrays import Array

F = TypeVar("F", bound=Callable[..., object])
index = np.uint64  # spares the test for a negative index, which keeps a loop from vectorising
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


def compiled(function: F) -> F:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile.

    Sums may be reordered for speed, but NaN and infinity keep their meaning.
    """
    options = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # nowhere to keep the cache
        return cast(F, numba.njit(**options)(function))


@compiled
def copy(source: Array, target: Array) -> None:
    """A plain loop, which vectorises where assigning to a slice does not."""
    for n in range(len(target)):
        target[n] = source[n]
