"""Header words that a file keeps elsewhere than the standard says."""

from collections import defaultdict

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.seismic import samples
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.records import TraceFile
from seisproc.messages import log
from seisproc.survey import headers
from seisproc.survey.headers import Word


def move_words(raw: Array, stored: Array, file: TraceFile, overrides: Overrides) -> None:
    """Copy them from the `stored` headers to their standard places in `raw`.

    Floats are true lengths; integers go under their scalars as they are.
    """
    moved = {headers.short_name(name): Word(byte, kind) for name, byte, kind in overrides.words}
    floats = {name: word for name, word in moved.items() if word.kind in ("f4", "f8", headers.IBM)}
    for name in (*headers.COORDINATES, *headers.ELEVATIONS):
        if any(word.overlaps(headers.WORDS[name]) for word in floats.values()):
            headers.put(raw, name, 0)  # a float's bytes are no length
    lengths: dict[str, dict[str, Array]] = defaultdict(dict)
    for name, word in moved.items():
        values = _values(stored, word, file)
        if name in floats and headers.scalar_of(name):
            lengths[headers.scalar_of(name)][name] = values
            continue
        if not headers.is_whole(values).all():
            log.warning(f"{file.source.name}: {name} holds whole numbers, so fractions are rounded")
        headers.put(raw, name, values)
    for scalar, words in lengths.items():
        headers.put_lengths(raw, scalar, words, file.header.revision)


def _values(stored: Array, word: Word, file: TraceFile) -> Array:
    if word.kind == headers.IBM:
        bits = headers.get(stored, word._replace(kind="u4"), file.order)
        values = samples.from_ibm(bits.astype(np.uint32), float)
    else:
        values = headers.get(stored, word, file.order)
    if not np.isfinite(values).all():
        place = f"byte {word.byte} of the trace headers"
        raise InputError(f"{file.source.name}: {place} holds no {word.kind} number")
    return values
