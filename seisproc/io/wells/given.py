"""What a user says about a well."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

PLACES = ("trace", "cdp", "inline", "crossline", "x", "y")
_CURVES, _UNITS = ("sonic", "density"), ("depth", "sonic", "density")


@dataclass(frozen=True)
class GivenWell:
    path: str
    place: Mapping[str, float] = field(default_factory=dict)  # trace, cdp, inline, crossline, x, y
    start: float | None = None  # two-way seconds at the first sonic sample
    checkshots: str | None = None
    curves: Mapping[str, str] = field(default_factory=dict)  # names of the sonic and the density
    units: Mapping[str, str] = field(default_factory=dict)  # of depth, sonic and density
    deviation: str | None = None
    bushing: float | None = None  # metres above the sea

    @classmethod
    def of(cls, path: str, **given: Any) -> "GivenWell":
        """From the details that `seisproc.read_well` takes."""
        place = {key: given.pop(key) for key in PLACES if key in given}
        curves = {key: given.pop(key) for key in _CURVES if key in given}
        units = {key: given.pop(f"{key}_unit") for key in _UNITS if f"{key}_unit" in given}
        files = {key: str(given.pop(key)) for key in ("checkshots", "deviation") if key in given}
        start, bushing = given.pop("start", None), given.pop("kb", None)
        if given:
            raise ValueError(f"{path}: a well has no detail called {', '.join(given)}")
        if not place or ("x" in place) != ("y" in place):
            raise ValueError(f"{path}: give its trace, cdp, inline and crossline, or x and y")
        checkshots, deviation = files.get("checkshots"), files.get("deviation")
        return cls(path, place, start, checkshots, curves, units, deviation, bushing)
