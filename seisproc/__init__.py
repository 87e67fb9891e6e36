"""Repair bad seismic field data. The names in `__all__` are public; all modules are private."""

from typing import TYPE_CHECKING

from seisproc.errors import InputError
from seisproc.settings import (
    LowfreqSettings,
    PickSettings,
    ReconstructSettings,
    StaticsSettings,
    SviSettings,
)

if TYPE_CHECKING:
    from seisproc.api import Broadband, lowfreq_expand, pick, reconstruct, statics, svi
    from seisproc.core.lowfreq.wells import Well
    from seisproc.core.picking.picks import Picks
    from seisproc.core.reconstruct.panel import Reconstruction
    from seisproc.core.statics.corrections import Statics

__version__ = "0.1.0"
__all__ = [
    "Broadband",
    "InputError",
    "LowfreqSettings",
    "PickSettings",
    "Picks",
    "ReconstructSettings",
    "Reconstruction",
    "Statics",
    "StaticsSettings",
    "SviSettings",
    "Well",
    "lowfreq_expand",
    "pick",
    "reconstruct",
    "statics",
    "svi",
]


def __getattr__(name: str) -> object:
    """The numeric libraries load on first use, so that the command's help appears at once."""
    if name not in __all__:
        raise AttributeError(f"module 'seisproc' has no attribute {name!r}")
    from seisproc import api

    return getattr(api, name)
