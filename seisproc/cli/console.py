"""Messages and progress on standard error."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from seisproc.messages import log

if TYPE_CHECKING:
    from rich.progress import Progress

REDRAW_SECONDS = 0.1


def printable(text: str) -> str:
    """Text from files and file names, with anything that a terminal would act on spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


class Console(logging.Handler):
    def __init__(self, command: str, bars: bool) -> None:
        super().__init__()
        self._command, self._wanted, self._began = command, bars, time.monotonic()
        self._said: set[str] = set()
        self._bar: Progress | None = None
        self._label, self._drawn = "", 0.0

    def emit(self, record: logging.LogRecord) -> None:
        level = f"{record.levelname.lower()}: " if record.levelno >= logging.WARNING else ""
        text = f"seisproc {self._command}: {level}{printable(record.getMessage())}"
        if text not in self._said:  # a trace may be read more than once
            self._said.add(text)
            self.end_bar()
            with suppress(OSError):  # a log that is full or gone must not lose the result
                print(text, file=sys.stderr, flush=True)

    def progress(self, label: str, done: int, total: int) -> None:
        if label != self._label:
            log.debug(f"{label} ({time.monotonic() - self._began:.1f} s)")
            self._label = label
        if self._wanted:
            self._bar = self._bar or _start_bar()
            self._bar.update(self._bar.task_ids[0], description=label, completed=done, total=total)
            if time.monotonic() > self._drawn + REDRAW_SECONDS or not done:
                self._bar.refresh()
                self._drawn = time.monotonic()
            if done == total:
                self.end_bar()

    def end_bar(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None


def _start_bar() -> "Progress":
    """It has no thread to redraw it, since workers may be forked after it appears."""
    from rich import console, progress

    terminal = console.Console(stderr=True)
    bar = progress.Progress(
        console=terminal, transient=True, redirect_stdout=False, auto_refresh=False
    )
    bar.add_task("")
    bar.start()
    return bar


@contextmanager
def console_for(command: str, quiet: bool, verbose: bool) -> Iterator[Console]:
    console = Console(command, bars=sys.stderr.isatty() and not quiet)
    log.setLevel(logging.WARNING if quiet else logging.DEBUG if verbose else logging.INFO)
    log.addHandler(console)
    try:
        yield console
    finally:
        console.end_bar()
        log.removeHandler(console)
