"""The package's log, and a way to keep its messages for a result or a worker to pass on."""

import logging
from collections.abc import Iterable, Sequence
from typing import Self

log = logging.getLogger("seisproc")


class Listener(logging.Handler):
    """It hears while it is entered. `earlier` are warnings that were heard before."""

    def __init__(self, earlier: Iterable[str] = ()) -> None:
        super().__init__()
        self.messages = dict.fromkeys((logging.WARNING, text) for text in earlier)

    def emit(self, record: logging.LogRecord) -> None:
        self.messages[record.levelno, record.getMessage()] = None

    @property
    def warnings(self) -> list[str]:
        return [text for level, text in self.messages if level >= logging.WARNING]

    def __enter__(self) -> Self:
        log.addHandler(self)
        return self

    def __exit__(self, *_: object) -> None:
        log.removeHandler(self)


def listed(names: Sequence[object], most: int = 8) -> str:
    """The first few, for a message; a report has them all."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more
