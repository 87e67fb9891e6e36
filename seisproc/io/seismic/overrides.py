"""What a user can say about the input when its headers are missing or wrong."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Overrides:
    interval: float | None = None  # seconds
    delay: float | None = None  # seconds
    byte_order: str | None = None  # ">" or "<"
    sample_format: int | None = None
    words: tuple[tuple[str, int, str], ...] = ()  # name, byte and type of words kept elsewhere
    geometry: tuple[str, ...] = ()
    source_spacing: tuple[float, float] | None = None  # step and first position, in metres
    receiver_spacing: tuple[float, float] | None = None
    component: int | None = None  # trace identification code
    salvage: bool = False
