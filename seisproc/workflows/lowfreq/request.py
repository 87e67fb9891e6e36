"""What `lowfreq-expand` is asked for, beyond its settings."""

from collections.abc import Sequence
from dataclasses import dataclass

from seisproc.io.wells.given import GivenWell


@dataclass(frozen=True)
class Request:
    wells: Sequence[GivenWell]
    horizons: Sequence[str]  # files
    velocity: str | None
    wavelet: str | float | None  # a file, or a Ricker's peak frequency
    tie_window: tuple[float, float] | None
    reflectivity: str | None  # files to write
    impedance: str | None
    background: str | None
    save_wavelet: str | None
    save_time_depth: Sequence[str]  # one for each well
