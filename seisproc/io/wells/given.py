"""What a user says about a well."""

from collections.abc import Mapping
from dataclasses import dataclass, field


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
