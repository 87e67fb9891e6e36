"""Text files in any usual encoding and with any line ending."""

import re
import unicodedata

import charset_normalizer

from seisproc.errors import InputError
from seisproc.io import limits
from seisproc.io.foreign import foreign
from seisproc.io.sources import Source, open_source

# Numbers and known names are ASCII, so any code page of one byte will do for the rest.
ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "cp1251", "latin_1"]


def read_text(path: str) -> str:
    return text_of(open_source(path))


def text_of(source: Source) -> str:
    limits.check(source.name, "bytes in a table", source.size, limits.TABLE_BYTES)
    return decoded(source.name, source.read(0, source.size))


def decoded(path: str, raw: bytes) -> str:
    if other := foreign(raw[: 1 << 10]):
        raise InputError(f"{path}: not a text file but {other}")
    text = str(charset_normalizer.from_bytes(raw, cp_isolation=ENCODINGS).best() or "\0")
    if "\0" in text:
        raise InputError(f"{path}: not a text file")
    text = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    text = re.sub("[\ufeff\u200b\x1a]", "", re.sub("\r+\n?", "\n", text))
    if not text.strip():
        raise InputError(f"{path}: empty")
    return text
