"""Turn failures into a message and a status, and tidy up before a signal ends the process."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import NoReturn

import click

from seisproc.errors import InputError, UsageError
from seisproc.messages import log

KILLED = 128  # plus the signal's number, as shells report it
BROKEN_PIPE = KILLED + 13  # as if by SIGPIPE, like other filters
_STOPPING = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


@contextmanager
def failing_cleanly() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        sys.exit(BROKEN_PIPE)
    except UsageError as error:
        raise click.UsageError(str(error)) from None
    except (InputError, OSError, MemoryError) as error:
        log.error(_describe(error))
        sys.exit(1)


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or 'a temporary file (see TMPDIR)'}: {error.strerror}"
    return "out of memory; try fewer --jobs" if isinstance(error, MemoryError) else str(error)


@contextmanager
def tidying_on_signals(*chores: Callable[[], None]) -> Iterator[None]:
    """The handler does the chores itself and never returns, so later signals cannot undo them."""
    received: list[int] = []

    def stop(number: int, _: FrameType | None) -> None:
        received.append(number)
        if len(received) > 1:
            return
        try:
            for chore in chores:
                chore()
        finally:
            _die(number)

    heeded = [number for number in _STOPPING if signal.getsignal(number) != signal.SIG_IGN]
    before = {number: signal.signal(number, stop) for number in heeded}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _die(number: int) -> NoReturn:
    """A shell's loop stops only if its command died by Ctrl-C itself, whatever the status."""
    if number == signal.SIGINT:
        sys.unraisablehook = lambda _: None  # of a second Ctrl-C that finds its handler gone
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
    os._exit(KILLED + number)
