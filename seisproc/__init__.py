"""Repair bad seismic field data. The names in `__all__` are public; other modules are private."""

from importlib import import_module
from typing import Any

from seisproc import methods
from seisproc.errors import InputError
from seisproc.settings import (
    FilterSettings,
    LowfreqSettings,
    PickSettings,
    ReconstructSettings,
    StaticsSettings,
    SviSettings,
)

__version__ = "0.1.0"
_MODULES = {
    "reading": ["Survey", "read", "read_picks", "read_well"],
    "adapters.conditioning": ["Filtered", "Stacked", "filter_traces", "stack"],
    "adapters.first_breaks": ["Picks", "Statics", "pick", "shift", "statics", "svi"],
    "adapters.reflection": ["Broadband", "Reconstruction", "Well", "lowfreq_expand", "reconstruct"],
}
__all__ = [
    "FilterSettings",
    "InputError",
    "LowfreqSettings",
    "PickSettings",
    "ReconstructSettings",
    "StaticsSettings",
    "SviSettings",
    "methods",
]
__all__ += [name for names in _MODULES.values() for name in names]


def __getattr__(name: str) -> Any:
    """The numeric libraries load on first use, so that the command's help appears at once."""
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"seisproc.{module}"), name)
    raise AttributeError(f"module 'seisproc' has no attribute {name!r}")
