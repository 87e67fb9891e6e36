"""The one way in which loops are compiled.

Compiling is what a first run waits for, so loops are kept few and plain. Their annotations give
each one signature. So it is ready once it is imported, and forked workers inherit it.
"""

import pickle
from collections.abc import Callable
from typing import Annotated, SupportsFloat, TypeAlias, TypeVar, cast, get_type_hints

import numba
import numpy as np
from numba import types
from numba.extending import register_jitable

from seisproc.arrays import Array
from seisproc.errors import InputError

F = TypeVar("F", bound=Callable[..., object])
# Contiguous arrays, with the number of their axes if it is over one.
Floats2: TypeAlias = Annotated[Array, types.float32[:, ::1]]
Doubles: TypeAlias = Annotated[Array, types.float64[::1]]
Ints: TypeAlias = Annotated[Array, types.int32[::1]]

index = np.uint64  # spares the test for a negative index, which keeps a loop from vectorising
# So that a loop works in single precision.
single = cast(Callable[[SupportsFloat], float], np.float32)

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}
_OPTIONS = {
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},  # NaN and infinity keep their meaning
}


def compiled(function: F) -> F:
    """A loop that Python calls. It is kept on disk, and lets other threads run meanwhile."""
    hints = get_type_hints(function, include_extras=True)
    del hints["return"]
    signature = tuple(_SCALARS.get(hint) or hint.__metadata__[0] for hint in hints.values())
    try:
        return cast(F, numba.njit(signature, cache=True, nogil=True, **_OPTIONS)(function))
    except (EOFError, pickle.UnpicklingError, RuntimeError) as error:
        cure = "set NUMBA_CACHE_DIR to an empty folder that can be written"
        raise InputError(f"the cache of compiled loops cannot be used ({error}); {cure}") from None


def typed(values: Array, kind: type | str) -> Array:
    """The array as a loop's signature has it; a copy only if it must be."""
    return np.require(values, kind, ("C_CONTIGUOUS", "WRITEABLE"))


def inner(function: F) -> F:
    """A step that only compiled loops call."""
    return cast(F, register_jitable(**_OPTIONS)(function))
