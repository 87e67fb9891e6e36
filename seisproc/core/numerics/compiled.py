"""The one way in which loops are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache

from seisproc.arrays import Array

F = TypeVar("F", bound=Callable[..., object])
index = np.uint64  # spares the test for a negative index, which keeps a loop from vectorising
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


class _Cache(FunctionCache):
    """A cache that is damaged, or cannot be written, only costs the time to compile."""

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling raises many kinds
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, result: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, result)


def compiled(function: F) -> F:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile.

    Sums may be reordered for speed, but NaN and infinity keep their meaning.
    """
    loop = numba.njit(nogil=True, error_model="numpy", fastmath=_FAST_MATH)(function)
    with suppress(RuntimeError):  # nowhere to keep a cache
        loop._cache = _Cache(function)
    return cast(F, loop)


@compiled
def copy(source: Array, target: Array) -> None:
    """A plain loop, which vectorises where assigning to a slice does not."""
    for n in range(len(target)):
        target[n] = source[n]
