"""The textual and binary headers at the start of a SEG-Y file."""

import re
import struct
import textwrap
from dataclasses import dataclass, field, replace

from seisproc.io.seismic import samples
from seisproc.messages import log
from seisproc.survey import headers

TEXT, CARD, SIZE = 3200, 80, 3600  # bytes of text, of one line of it, and of the whole header
FREE_CARDS = 38  # the last two name the revision and end the text
CARD_LABEL = 4  # columns, as in "C 1 "
METRES, FEET = 1, 2  # at bytes 3255-3256
LARGEST_SHORT = 0xFFFF
_REVISION_BYTES = slice(3500, 3502)
BYTE_ORDER_MARK = 0x01020304
WORDS = {
    "interval": (3217, "H"),
    "count": (3221, "H"),
    "format": (3225, "h"),
    "sfs": (3233, "h"),  # the sweep, as in a trace header
    "sfe": (3235, "h"),
    "slen": (3237, "H"),
    "styp": (3239, "h"),
    "stat": (3243, "h"),
    "stae": (3245, "h"),
    "corr": (3249, "h"),
    "units": (3255, "h"),
    "long_count": (3269, "I"),
    "fine_interval": (3273, "d"),
    "byte_order": (3297, "I"),
    "revision": (3501, "H"),
    "fixed_length": (3503, "h"),
    "extended": (3505, "H"),
    "extra": (3507, "I"),
    "short_extra": (3507, "H"),
    "traces": (3513, "Q"),
    "first_trace": (3521, "Q"),
    "trailers": (3529, "i"),
}
_REVISION_1_LAYOUT = {3201: "3I24H", 3503: "2H"}
_REVISION_2_LAYOUT = {3261: "3I2Q4I", 3507: "IH2QI"}

PAIRS_SWAPPED = (0x02010403, 0x03040102)  # the mark in a byte order that hardly any program writes


def stated_revision(header: bytes) -> int:
    """The major revision. Writers disagree on which of its two bytes comes first."""
    first, second = header[_REVISION_BYTES]
    return major if (major := first or second) in (1, 2) else 0


def word(header: bytes, name: str, order: str = ">") -> int:
    byte, kind = WORDS[name]
    return struct.unpack_from(order + kind, header, byte - 1)[0]


def revision(header: bytes) -> int:
    """Revision 2 counts as 1 if its byte-order word holds junk, as its other new words then do."""
    marks = {word(header, "byte_order", order) for order in "<>"}
    return min(stated_revision(header), 2 if marks & {0, BYTE_ORDER_MARK} else 1)


def encoding(text: bytes) -> str:
    """EBCDIC or ASCII, whichever gives more letters, digits and spaces."""
    return max(ENCODINGS, key=lambda name: len(re.findall("[A-Za-z0-9 ]", text.decode(name))))


ENCODINGS = ("cp037", "latin-1")


def cards(text: bytes) -> list[str]:
    decoded = text.decode(encoding(text)).replace("\0", " ")
    return [decoded[i : i + CARD].rstrip() for i in range(0, len(decoded), CARD)]


def _blank() -> bytes:
    lines = [f"C{n + 1:2d}" for n in range(FREE_CARDS)]
    lines += ["C39 SEG Y REV1", "C40 END TEXTUAL HEADER"]
    return "".join(line.ljust(CARD) for line in lines).encode("cp037") + bytes(SIZE - TEXT)


@dataclass(frozen=True)
class FileHeader:
    raw: bytes = field(default_factory=_blank)  # 3600 bytes, big-endian
    extended: bytes = b""
    revision: int = 1

    @classmethod
    def parse(cls, raw: bytes, order: str, extended: bytes) -> "FileHeader":
        turned, major = bytearray(raw), revision(raw)
        layout = _REVISION_1_LAYOUT | (_REVISION_2_LAYOUT if major == 2 else {})
        for byte, kinds in layout.items():
            values = struct.unpack_from(order + kinds, raw, byte - 1)
            struct.pack_into(">" + kinds, turned, byte - 1, *values)
        return cls(bytes(turned), extended, major)

    @property
    def in_feet(self) -> bool:
        return word(self.raw, "units") == FEET

    def with_words(self, **values: float) -> "FileHeader":
        raw = bytearray(self.raw)
        for name, value in values.items():
            byte, kind = WORDS[name]
            struct.pack_into(">" + kind, raw, byte - 1, value)
        return replace(self, raw=bytes(raw))

    def with_time_scalar(self) -> "FileHeader":
        """Revision 0 knows whole milliseconds only."""
        return replace(self, revision=max(self.revision, 1))

    def noting(self, note: str) -> "FileHeader":
        """Add `note` on the free cards after the last one in use, or else on any free ones."""
        text = self.raw[:TEXT]
        lines = textwrap.wrap(re.sub("[^ -~]", "?", note), CARD - CARD_LABEL)
        free = [n for n, card in enumerate(cards(text)) if re.fullmatch(r"\s*(C\s*\d*)?", card)]
        last_used = max(set(range(FREE_CARDS)) - set(free), default=-1)
        after = [n for n in free if n > last_used]
        places = after if len(after) >= len(lines) else free[-len(lines) :]
        if len(places) < len(lines):
            log.warning("the text header is too full to note the command and its settings")
        raw = bytearray(self.raw)
        for n, line in zip(places, lines):
            card = f"C{n + 1:2d} {line}".ljust(CARD)
            raw[n * CARD : (n + 1) * CARD] = card.encode(encoding(text))
        return replace(self, raw=bytes(raw))

    def describing(self, count: int, interval: float) -> "FileHeader":
        """This header as it must stand before big-endian IEEE traces of that shape."""
        micros = interval * 1e6
        exotic = max(count, micros) > LARGEST_SHORT or not headers.is_whole(micros)
        header = replace(self, revision=2 if exotic else self.revision)
        if header.revision == 2:
            header = header.with_words(long_count=count, fine_interval=micros)
            header = header.with_words(extra=0, traces=0, first_trace=0, trailers=0)
        if header.revision == 2 or word(self.raw, "byte_order", "<") == BYTE_ORDER_MARK:
            header = header.with_words(byte_order=BYTE_ORDER_MARK)
        if header.revision:
            header = header.with_words(revision=header.revision << 8, fixed_length=1)
        header = header.with_words(count=short(count), interval=short(micros))
        return header.with_words(format=samples.IEEE, extended=len(self.extended) // TEXT)


def short(value: float) -> int:
    """A count or interval for a two-byte word: 0 where only revision 2's longer one holds it."""
    return round(value) if value <= LARGEST_SHORT else 0
