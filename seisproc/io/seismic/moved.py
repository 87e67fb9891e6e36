"""Header words that a file keeps elsewhere than the standard says."""

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.seismic.overrides import Overrides
from seisproc.io.seismic.records import TraceFile
from seisproc.survey import headers


def move_words(raw: Array, stored: Array, file: TraceFile, overrides: Overrides) -> None:
    """Copy them from the `stored` headers to their standard places in `raw`.

    Floats are true lengths; integers go under the scalar as they are.
    """
    lengths: dict[str, dict[str, Array]] = {}
    for given, byte, kind in overrides.words:
        name = headers.short_name(given)
        values = headers.get(stored, headers.Word(byte, kind), file.order)
        if not np.isfinite(values).all():
            raise InputError(
                f"{file.source.name}: byte {byte} of the trace headers holds no {kind} number"
            )
        scalar = next((scalar for scalar, names in headers.SCALARS.items() if name in names), None)
        if scalar and kind[0] == "f":
            lengths.setdefault(scalar, {})[name] = values
        else:
            headers.put(raw, name, values)
    for scalar, words in lengths.items():
        headers.put_lengths(raw, scalar, words)
