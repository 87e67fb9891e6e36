"""What a user can say about the input: which traces, and what its headers lack or get wrong."""

import os
import re
from dataclasses import dataclass
from typing import Any, TypeAlias

Span: TypeAlias = tuple[float, float]  # both ends included
BYTE_ORDERS = {"big": ">", "little": "<"}
_END = r"\s*([-+]?\d+(?:\.\d*)?)?\s*"  # of a span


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
    gather_by: str | None = None  # the header word that numbers the gathers
    topography: str | None = None  # a file of levels
    salvage: bool = False
    select: tuple[tuple[str, tuple[Span, ...]], ...] = ()  # header words, and the values wanted

    @property
    def gives_positions(self) -> bool:
        return bool(self.geometry or self.source_spacing or self.receiver_spacing)

    @classmethod
    def of(
        cls, header: Any = (), select: Any = (), geometry: Any = (), **given: Any
    ) -> "Overrides":
        """From the values that `seisproc.read` takes."""
        for name, value in given.items():
            if name.endswith("_spacing") and isinstance(value, int | float):
                given[name] = value, 0.0
        if given.get("byte_order"):
            given["byte_order"] = BYTE_ORDERS[given["byte_order"]]
        if given.get("gather_by"):
            given["gather_by"] = header_key(given["gather_by"])
        return cls(
            words=tuple(map(moved_word, _several(header))),
            select=tuple(map(selection, _several(select))),
            geometry=_several(geometry),
            **given,
        )


def _several(value: Any) -> tuple[str, ...]:
    return tuple(map(str, [value] if isinstance(value, str | os.PathLike) else value))


def header_key(text: str) -> str:
    """A trace header word's Seismic Unix name."""
    from seisproc.survey.headers import short_name

    return short_name(text.strip())


def moved_word(text: str) -> tuple[str, int, str]:
    from seisproc.survey.headers import SIZE, WORDS, Word

    if not (parts := re.fullmatch(r"(\w+)=(\d{1,3})(?::([iu][1248]|f[48]|ibm))?", text)):
        kinds = "types are i1-i8, u1-u8, f4, f8 and ibm"
        raise ValueError(f"{text!r} is not like iline=221 or sx=181:f4; {kinds}")
    name = header_key(parts[1])
    word = Word(int(parts[2]), parts[3] or WORDS[name].kind)
    if word.byte < 1 or word.span.stop > SIZE:
        raise ValueError(f"{text!r} lies outside the 240-byte trace header")
    return name, word.byte, word.kind


def selection(text: str) -> tuple[str, tuple[Span, ...]]:
    key, equals, ranges = text.partition("=")
    if not equals:
        raise ValueError(f"{text!r} is not like fldr=101-110,115 or offset=-500:500")
    return header_key(key), spans(ranges)


def spans(text: str) -> tuple[Span, ...]:
    """Each is one value, or two about a dash or a colon. Beside a colon, either may be left out."""
    found = []
    for part in text.split(","):
        one, two = re.fullmatch(_END, part), re.fullmatch(f"{_END}([-:]){_END}", part)
        if one and one[1]:
            found.append((float(one[1]), float(one[1])))
        elif two and (two[2] == ":" or (two[1] and two[3])):
            low, high = sorted([float(two[1] or "-inf"), float(two[3] or "inf")])
            found.append((low, high))
        else:
            raise ValueError(f"{text!r} is not like 101-110,115 or -500:500")
    return tuple(found)
