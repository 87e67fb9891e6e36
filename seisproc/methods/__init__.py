"""One function for each command that computes: a survey and settings in, a result out.

Each takes `workers`: a number of local ones, the address of a Dask scheduler, or None for all
cores.
"""

from importlib import import_module
from typing import Any

_FOLDERS = {
    "filter": "filtering",
    "lowfreq_expand": "lowfreq",
    "pick": "picking",
    "reconstruct": "reconstruction",
    "shift": "shifting",
    "stack": "stacking",
    "statics": "refraction_statics",
    "svi": "supervirtual",
}
__all__ = list(_FOLDERS)


def __getattr__(name: str) -> Any:
    """A method loads on first use, so that no command waits for the others' libraries."""
    if name not in _FOLDERS:
        raise AttributeError(f"module 'seisproc.methods' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_FOLDERS[name]}.method"), name)
