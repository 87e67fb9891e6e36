"""Keep compiled loops on disk, where any number of processes can share them."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import resources
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

METHODS = ("numerics", "arrivals", "lowfreq")  # the packages that have loops


@cache
def _source_digest() -> str:
    """A loop holds constants and steps from other files, so a change to any makes it stale."""
    core, digest = resources.files("seisproc.core"), hashlib.sha256()
    files = [file for name in METHODS for file in core.joinpath(name).iterdir()]
    for file in sorted(files, key=str):
        if file.name.endswith(".py"):
            digest.update(file.read_bytes())
    return digest.hexdigest()


class LoopCache(FunctionCache):
    """A cache that is stale, damaged or cannot be written only costs the time to compile."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        self.name = self._impl.filename_base
        self._cache_file = IndexDataCacheFile(self.cache_path, self.name, _source_digest())

    def load_overload(self, signature: object, context: object) -> Any:
        """Without numba's half second of preparing to compile, which plain loops do not need."""
        try:
            return self._load_overload(signature, context)
        except Exception:  # unpickling raises many kinds
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, result: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, result)
