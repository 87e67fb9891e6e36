"""Issue a result's warnings as Python's."""

import warnings
from collections.abc import Iterable


def warn(texts: Iterable[str]) -> None:
    for text in texts:
        warnings.warn(text, stacklevel=3)  # at the line that called the adapter
