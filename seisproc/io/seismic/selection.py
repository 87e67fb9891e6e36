"""Take some of a survey's traces by their header words."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.seismic.overrides import Span
from seisproc.survey import headers, positions
from seisproc.survey.headers import Table


def selected(
    name: str, table: Table, select: Iterable[tuple[str, tuple[Span, ...]]], among: Array
) -> Array:
    """Those `among` the traces that every word allows. The ranges given for one word add up."""
    wanted: dict[str, list[Span]] = defaultdict(list)
    for word, spans in select:
        wanted[word] += spans
    for word, ranges in wanted.items():
        values = positions.length(table, word) if headers.scalar_of(word) else table[word]
        allowed = np.any([(values >= low) & (values <= high) for low, high in ranges], axis=0)
        if not (among & allowed).any():
            span = f"from {values[among].min():.12g} to {values[among].max():.12g}"
            others = "" if among.all() else " among the traces selected so far"
            raise InputError(f"{name}: --select takes no trace; {word} runs {span}{others}")
        among = among & allowed
    return among
