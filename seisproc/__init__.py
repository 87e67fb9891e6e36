"""Repair bad seismic field data. The names in `__all__` are public; all modules are private."""

from typing import TYPE_CHECKING

from seisproc.errors import InputError
from seisproc.settings import (
    FilterSettings,
    LowfreqSettings,
    PickSettings,
    ReconstructSettings,
    StaticsSettings,
    SviSettings,
)

if TYPE_CHECKING:
    from seisproc.api import (
        Broadband,
        Filtered,
        Picks,
        Reconstruction,
        Stacked,
        Statics,
        Well,
        filter_traces,
        lowfreq_expand,
        pick,
        reconstruct,
        shift,
        stack,
        statics,
        svi,
    )

__version__ = "0.1.0"
__all__ = [
    "Broadband",
    "FilterSettings",
    "Filtered",
    "InputError",
    "LowfreqSettings",
    "PickSettings",
    "Picks",
    "ReconstructSettings",
    "Reconstruction",
    "Stacked",
    "Statics",
    "StaticsSettings",
    "SviSettings",
    "Well",
    "filter_traces",
    "lowfreq_expand",
    "pick",
    "reconstruct",
    "shift",
    "stack",
    "statics",
    "svi",
]


def __getattr__(name: str) -> object:
    """The numeric libraries load on first use, so that the command's help appears at once."""
    if name not in __all__:
        raise AttributeError(f"module 'seisproc' has no attribute {name!r}")
    from seisproc import api

    return getattr(api, name)
