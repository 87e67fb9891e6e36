"""Text files in any usual encoding and with any line ending."""

import codecs
import re
import unicodedata

from seisproc.errors import InputError
from seisproc.io import limits
from seisproc.io.foreign import foreign
from seisproc.io.sources import Source, open_source


def read_text(path: str) -> str:
    return text_of(open_source(path))


def text_of(source: Source) -> str:
    limits.check(source.name, "bytes in a table", source.size, limits.TABLE_BYTES)
    return decoded(source.name, source.read(0, source.size))


def decoded(path: str, raw: bytes) -> str:
    if other := foreign(raw[: 1 << 10]):
        raise InputError(f"{path}: not a text file but {other}")
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in raw[:2]:
        encoding = "utf-16-le" if raw[0] else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        text = raw.decode("latin-1")  # numbers and known names are ASCII in every code page
    if "\0" in text:
        raise InputError(f"{path}: not a text file")
    text = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    text = re.sub("[\ufeff\u200b\x1a]", "", re.sub("\r+\n?", "\n", text))
    if not text.strip():
        raise InputError(f"{path}: empty")
    return text
