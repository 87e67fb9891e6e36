"""Repair bad seismic field data. The names in `__all__` are the public API; all modules are private."""

from typing import TYPE_CHECKING, Any

from seisproc.errors import InputError
from seisproc.settings import LowfreqSettings, PickSettings, ReconstructSettings, SviSettings

if TYPE_CHECKING:
    from seisproc.api import Broadband, Picks, Reconstruction, Well, lowfreq_expand, pick, reconstruct, svi

__version__ = "0.1.0"
__all__ = [
    "Broadband", "InputError", "LowfreqSettings", "PickSettings", "Picks", "ReconstructSettings", "Reconstruction",
    "SviSettings", "Well", "lowfreq_expand", "pick", "reconstruct", "svi",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """The numeric libraries load on first use, so that the command's help appears at once."""
    if name not in __all__:
        raise AttributeError(f"module 'seisproc' has no attribute {name!r}")
    from seisproc import api

    return getattr(api, name)
