"""What a command has done to a trace, kept in the overtravel word at bytes 179-180.

The standard gives that word only the values 1 and 2, and recorders hardly ever set it. So vendors'
bytes stay as they were, and no value here can be mistaken for the recorder's.
"""

import numpy as np

from seisproc.arrays import Array
from seisproc.survey import headers

WORD = "otrav"
REBUILT = 1000  # by `svi`, plus its quality in per cent
FILLED = 2000  # by `reconstruct`, where nothing was recorded


def quality(word: Array) -> Array:
    """From 0 to 1; a trace that was never rebuilt has 1."""
    return np.where(is_rebuilt(word), (word - REBUILT) / 100, 1.0)


def mark_rebuilt(raw: Array, rebuilt: Array, new_quality: Array) -> None:
    """A trace that is rebuilt again is no better than it was the first time."""
    word = headers.get(raw, WORD)
    per_cent = np.floor(100 * np.minimum(quality(word), new_quality) + 1e-6)
    headers.put(raw, WORD, np.where(rebuilt, REBUILT + per_cent, word))


def is_rebuilt(word: Array) -> Array:
    return (word >= REBUILT) & (word <= REBUILT + 100)


def mark_filled(raw: Array, filled: Array) -> None:
    headers.put(raw, WORD, np.where(filled, FILLED, headers.get(raw, WORD)))
