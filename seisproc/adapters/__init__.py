"""The methods on plain arrays, in seconds and metres, with zeros for dead traces."""

import warnings
from collections.abc import Iterable


def warn(texts: Iterable[str]) -> None:
    """Issue a result's warnings as Python's."""
    for text in texts:
        warnings.warn(text, stacklevel=3)  # at the line that called the adapter
