"""The textual and binary headers at the start of a SEG-Y file."""

import logging
import re
import struct
import textwrap
from dataclasses import dataclass, field, replace
from typing import Any

log = logging.getLogger(__name__)

TEXT, CARD, SIZE = 3200, 80, 3600
BYTE_ORDER_MARK = 0x01020304
WORDS = {
    "interval": (3217, "H"), "count": (3221, "H"), "format": (3225, "h"), "units": (3255, "h"),
    "long_count": (3269, "I"), "fine_interval": (3273, "d"), "byte_order": (3297, "I"), "revision": (3501, "H"),
    "fixed_length": (3503, "h"), "extended": (3505, "h"), "extra": (3507, "I"), "short_extra": (3507, "H"),
    "traces": (3513, "Q"), "first_trace": (3521, "Q"), "trailers": (3529, "i"),
}  # fmt: skip
_REVISION_1_LAYOUT = {3201: "3I24H", 3503: "2H"}
_REVISION_2_LAYOUT = {3261: "3I2Q4I", 3507: "IH2QI"}


def word(header: bytes, name: str, order: str = ">") -> Any:
    byte, kind = WORDS[name]
    return struct.unpack_from(order + kind, header, byte - 1)[0]


def revision(header: bytes) -> int:
    """The major revision. Writers disagree on which of its two bytes comes first."""
    major = header[3500] or header[3501]
    return major if major in (1, 2) else 0


def encoding(text: bytes) -> str:
    """EBCDIC or ASCII, whichever gives more letters, digits and spaces."""
    return max(("cp037", "latin-1"), key=lambda name: len(re.findall("[A-Za-z0-9 ]", text.decode(name))))


def cards(text: bytes) -> list[str]:
    decoded = text.decode(encoding(text)).replace("\0", " ")
    return [decoded[i : i + CARD].rstrip() for i in range(0, len(decoded), CARD)]


def _blank() -> bytes:
    lines = [f"C{n:2d}" for n in range(1, 39)] + ["C39 SEG Y REV1", "C40 END TEXTUAL HEADER"]
    return "".join(line.ljust(CARD) for line in lines).encode("cp037") + bytes(SIZE - TEXT)


@dataclass(frozen=True)
class FileHeader:
    raw: bytes = field(default_factory=_blank)  # 3600 bytes, big-endian
    extended: bytes = b""
    revision: int = 1

    @classmethod
    def parse(cls, raw: bytes, order: str, extended: bytes) -> "FileHeader":
        turned, major = bytearray(raw), revision(raw)
        for byte, kinds in (_REVISION_1_LAYOUT | (_REVISION_2_LAYOUT if major == 2 else {})).items():
            struct.pack_into(">" + kinds, turned, byte - 1, *struct.unpack_from(order + kinds, raw, byte - 1))
        return cls(bytes(turned), extended, major)

    @property
    def in_feet(self) -> bool:
        return bool(word(self.raw, "units") == 2)

    def with_words(self, **values: float) -> "FileHeader":
        raw = bytearray(self.raw)
        for name, value in values.items():
            byte, kind = WORDS[name]
            struct.pack_into(">" + kind, raw, byte - 1, value)
        return replace(self, raw=bytes(raw))

    def noting(self, note: str) -> "FileHeader":
        """Add `note` on the free cards after the last one in use, or else on any free ones."""
        text = self.raw[:TEXT]
        lines = textwrap.wrap(re.sub("[^ -~]", "?", note), CARD - 4)
        free = [n for n, card in enumerate(cards(text)) if re.fullmatch(r"\s*(C\s*\d*)?", card)]
        last_used = max(set(range(38)) - set(free), default=-1)
        after = [n for n in free if n > last_used]
        places = after if len(after) >= len(lines) else free[-len(lines) :]
        if len(places) < len(lines):
            log.warning("the text header is too full to note the command and its settings")
        raw = bytearray(self.raw)
        for n, line in zip(places, lines):
            raw[n * CARD : (n + 1) * CARD] = f"C{n + 1:2d} {line}".ljust(CARD).encode(encoding(text))
        return replace(self, raw=bytes(raw))

    def describing(self, count: int, interval: float) -> "FileHeader":
        """This header as it must stand before big-endian IEEE traces of that length and interval."""
        micros = interval * 1e6
        exotic = count > 0xFFFF or micros > 0xFFFF or abs(micros - round(micros)) > 1e-6
        header = replace(self, revision=2 if exotic else self.revision)
        if header.revision == 2:
            header = header.with_words(long_count=count, fine_interval=micros, byte_order=BYTE_ORDER_MARK)
            header = header.with_words(extra=0, traces=0, first_trace=0, trailers=0)
        elif word(self.raw, "byte_order", "<") == BYTE_ORDER_MARK:
            header = header.with_words(byte_order=BYTE_ORDER_MARK)
        if header.revision:
            header = header.with_words(revision=header.revision << 8, fixed_length=1)
        return header.with_words(
            count=short(count), interval=short(micros), format=5, extended=len(self.extended) // TEXT
        )


def short(value: float) -> int:
    """A count or interval for a two-byte word: 0 where only revision 2's longer word can hold it."""
    return round(value) if value <= 0xFFFF else 0
