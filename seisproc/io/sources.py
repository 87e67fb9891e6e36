"""Bytes at any offset, from a file, from memory or from a pipe."""

import os
import select
import stat
import sys
import tempfile
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase, BytesIO
from typing import IO

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError

STANDARD = "-"

PIPE_BYTES = 1 << 20  # read at a time
PIPE_WAIT = 0.2  # seconds at a time, since one long read can sleep through a signal


class Source:
    """A file is reopened for each read, as a survey may have more than a process may hold open."""

    def __init__(
        self, name: str, held: BufferedIOBase | None = None, complete: bool = True
    ) -> None:
        self.name, self._held, self._lock = name, held, threading.Lock()
        self.complete = complete  # false for a stretch of a pipe that has more to come
        self.size = held.seek(0, os.SEEK_END) if held else os.path.getsize(name)
        if held:
            weakref.finalize(self, held.close)

    @contextmanager
    def opened(self) -> Iterator[BufferedIOBase]:
        if self._held:
            with self._lock:
                yield self._held
        else:
            with open(self.name, "rb") as file:
                yield file

    def read(self, offset: int, count: int) -> bytes:
        """Up to `count` bytes: fewer at the end."""
        if not 0 <= offset < self.size:
            return b""
        with self.opened() as file:
            file.seek(offset)
            return file.read(min(count, self.size - offset))

    def fill(self, pieces: list[tuple[int, Array]]) -> None:
        """Fill each array from its offset."""
        with self.opened() as file:
            for offset, target in pieces:
                file.seek(offset)
                if file.readinto(target.reshape(-1).view(np.uint8).data) != target.nbytes:
                    raise InputError(f"{self.name}: truncated while it was being read")


def display_name(path: str) -> str:
    return "standard input" if path == STANDARD else path


def is_pipe(path: str) -> bool:
    return path == STANDARD or not stat.S_ISREG(os.stat(path).st_mode)


@contextmanager
def open_pipe(path: str) -> Iterator[IO[bytes]]:
    if path != STANDARD:
        with open(path, "rb") as pipe:
            yield pipe
    elif sys.stdin is None or sys.stdin.isatty():
        raise InputError("no input: name a file, or pipe one in")
    else:
        yield sys.stdin.buffer


def read_pipe(pipe: IO[bytes], count: int) -> bytes:
    """`count` bytes, or fewer at the end."""
    pieces = []
    while count:
        if os.name == "posix" and not select.select([pipe], [], [], PIPE_WAIT)[0]:
            continue
        pieces.append(os.read(pipe.fileno(), min(count, PIPE_BYTES)))
        count = count - len(pieces[-1]) if pieces[-1] else 0
    return b"".join(pieces)


def spool(name: str, pipe: IO[bytes], head: bytes = b"") -> Source:
    """Copy a pipe to a nameless temporary file, which vanishes however the process ends."""
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the source owns it
    file.write(head)
    while piece := read_pipe(pipe, PIPE_BYTES):
        file.write(piece)
    return Source(name, file)


def in_memory(name: str, content: bytes, complete: bool = True) -> Source:
    return Source(name, BytesIO(content), complete)


def open_source(path: str) -> Source:
    if not is_pipe(path):
        return Source(path)
    with open_pipe(path) as pipe:
        return spool(display_name(path), pipe)
