"""The methods on arrays. Times are in seconds and lengths in metres; dead traces are zeros."""

from seisproc.api.conditioning import Filtered, Stacked, filter_traces, stack
from seisproc.api.reflection import Broadband, Reconstruction, Well, lowfreq_expand, reconstruct
from seisproc.api.refraction import Picks, Statics, pick, shift, statics, svi

__all__ = [
    "Broadband",
    "Filtered",
    "Picks",
    "Reconstruction",
    "Stacked",
    "Statics",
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
