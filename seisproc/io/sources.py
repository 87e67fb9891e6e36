"""Bytes at any offset, from a file, from memory or from a pipe."""

import hashlib
import os
import select
import stat
import sys
import tempfile
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from io import BufferedIOBase, BufferedReader, BytesIO, FileIO
from typing import IO

import numpy as np

from seisproc.arrays import Array
from seisproc.errors import InputError
from seisproc.io.output import STANDARD
from seisproc.parallel.tasks import Unreachable

BUFFER_BYTES = 256  # so that reading a header does not read its trace
PIPE_BYTES = 1 << 20  # read at a time
PIPE_WAIT = 0.2  # seconds at a time, since one long read can sleep through a signal
TOLD_BY = 1 << 13  # bytes from each end, which with its size and date tell a file from another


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

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Another process gets the way to the file, and not its bytes."""
        return _Distant, (self.name, self.size, *self._address)

    @cached_property
    def _address(self) -> tuple[str, bytes]:
        """A path, and the fingerprint of what must be there."""
        try:
            held = self._held and f"/proc/{os.getpid()}/fd/{self._held.fileno()}"
            path = held or os.path.abspath(self.name)
            with open(path, "rb") as file:
                return path, _fingerprint(file)
        except OSError:  # it is in memory
            return "", b""

    @contextmanager
    def opened(self) -> Iterator[BufferedIOBase]:
        if self._held:
            with self._lock:
                yield self._held
        else:
            with _open(self.name) as file:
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


class _Distant(Source):
    """Another process's source. The same path may lead to another file here, or to none."""

    def __init__(self, name: str, size: int, path: str, fingerprint: bytes) -> None:
        self.name, self.size, self.complete, self._checked = name, size, True, False
        self._address = path, fingerprint

    @contextmanager
    def opened(self) -> Iterator[BufferedIOBase]:
        path, fingerprint = self._address
        if not (os.path.isfile(path) and os.access(path, os.R_OK)):
            raise Unreachable
        with _open(path) as file:
            if not self._checked and _fingerprint(file) != fingerprint:
                raise Unreachable
            self._checked = True
            yield file


def _open(path: str) -> BufferedReader:
    return BufferedReader(FileIO(path), BUFFER_BYTES)


def _fingerprint(file: BufferedIOBase) -> bytes:
    status = os.fstat(file.fileno())
    digest = hashlib.sha256(f"{status.st_size} {status.st_mtime_ns}".encode())
    for offset in (0, max(status.st_size - TOLD_BY, 0)):
        file.seek(offset)
        digest.update(file.read(TOLD_BY))
    return digest.digest()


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
