"""Picks kept in a word of the trace headers. A word of 0 is no pick."""

import os
import re
from typing import NamedTuple

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.seismic import fileheader, segy
from seisproc.io.seismic.formats import open_file
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.reader import Survey
from seisproc.io.sources import Source
from seisproc.survey import gathers, headers
from seisproc.survey.headers import Table, Word

SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
COARSEST = 1e-3  # seconds, as the unit of a whole number
NOTE = "picks="  # in the text header, before the word
_WORD = r"(\d{1,3}):([iu][24]|f[48]):(s|ms|us)"
_NEEDED = (*gathers.WORDS, "ns", "dt", "delrt", "sctrh")  # to read the file again


class PickWord(NamedTuple):
    word: Word
    unit: str

    def __str__(self) -> str:
        return f"{self.word.byte}:{self.word.kind}:{self.unit}"

    def put(self, raw: Array, times: Array) -> None:
        values, kind = times / SECONDS[self.unit], np.dtype(self.word.kind)
        if kind.kind != "f":
            values, limits = np.rint(values), np.iinfo(kind)
            if len(beyond := times[(values < limits.min) | (values > limits.max)]):
                raise InputError(f"a pick of {1e3 * beyond[0]:g} ms does not fit the word {self}")
            if SECONDS[self.unit] > COARSEST:
                raise InputError(
                    f"the word {self} would round picks to whole seconds; use ms or us"
                )
        least = np.finfo(np.float32).tiny if kind.kind == "f" else 1  # for a pick at 0
        stored = np.nan_to_num(np.where(values == 0, least, values))
        raw[:, self.word.span] = stored.astype(kind.newbyteorder(">"))[:, None].view(np.uint8)


def parse(text: str) -> PickWord:
    if not (parts := re.fullmatch(_WORD, text)):
        kinds = "types are i2, i4, u2, u4, f4 and f8, and units s, ms and us"
        raise InputError(f"{text!r} is not like 237:i4:us; {kinds}")
    word = Word(int(parts[1]), parts[2])
    if word.byte < 1 or word.span.stop > headers.SIZE:
        raise InputError(f"{text!r} lies outside the 240-byte trace header")
    return PickWord(word, parts[3])


def for_writing(text: str) -> PickWord:
    chosen = parse(text)
    if taken := [name for name in _NEEDED if chosen.word.overlaps(headers.WORDS[name])]:
        raise InputError(f"{text!r} would overwrite the header word {taken[0]}")
    return chosen


def split_path(given: str) -> tuple[str, PickWord | None]:
    path, _, word = given.rpartition("@")
    has_word = os.path.exists(path) and not os.path.exists(given)
    return (path, parse(word)) if has_word else (given, None)


def holds_traces(source: Source) -> bool:
    head = source.read(0, fileheader.SIZE)
    return b"\0\0" in head[fileheader.TEXT :] and bool(segy.byte_order(head, Overrides()))


def read(source: Source, given: PickWord | None) -> tuple[Array, Table, bool]:
    """The times, the survey's table, and whether that is in feet."""
    file = open_file(source, Overrides())
    survey, text = Survey([file], Overrides()), " ".join(fileheader.cards(file.header.raw))
    noted = [parse(one[1]) for one in re.finditer(f"{NOTE}({_WORD})", text)]
    if not (chosen := given or (noted[-1] if noted else None)):
        cause = f"its text header names no word for picks; write {source.name}@BYTE:TYPE:UNIT"
        raise InputError(f"{source.name}: {cause}")
    blocks = (file.raw_headers(rows) for rows in survey.blocks())
    values = np.concatenate([headers.get(raw, chosen.word, file.order) for raw in blocks])
    times = np.where((values != 0) & np.isfinite(values), values * SECONDS[chosen.unit], np.nan)
    return times, survey.table, survey.header.in_feet
