"""What a user can say about the input: which traces, and what its headers lack or get wrong."""

from dataclasses import dataclass
from typing import TypeAlias

Span: TypeAlias = tuple[float, float]  # both ends included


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
    select: tuple[tuple[str, tuple[Span, ...]], ...] = ()  # header words, and the values wanted

    @property
    def gives_positions(self) -> bool:
        return bool(self.geometry or self.source_spacing or self.receiver_spacing)
